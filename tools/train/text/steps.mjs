// The steps that sources.txt chains to turn one packaged file into text. Each takes a buffer or a string.
import zlib from 'node:zlib';

const ENTITIES = {
  amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ', mdash: '—', ndash: '–', hellip: '…', lsquo: '‘',
  rsquo: '’', ldquo: '“', rdquo: '”', aring: 'å', auml: 'ä', ouml: 'ö', uuml: 'ü', eacute: 'é', ccedil: 'ç',
};

const SCRIPTS = {
  arabic: /\p{sc=Arabic}/gu,
  cyrillic: /\p{sc=Cyrillic}/gu,
  devanagari: /\p{sc=Devanagari}/gu,
  greek: /\p{sc=Greek}/gu,
  han: /\p{sc=Han}/gu,
  hangul: /\p{sc=Hangul}/gu,
  japanese: /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu,
};

// Short words that are common in one language of the European Parliament and rare in the others.
const COMMON_WORDS = {
  de: / (und|nicht|ist|für) /g,
  el: / (και|να|της|του) /g,
  en: / (the|and|that|this) /g,
  es: / (los|las|y|el) (?=\S*[a-zñ] )/g,
  fr: / (les|des|nous|une) /g,
  it: / (che|della|per|il) /g,
  pt: / (não|uma|os|em) /g,
  da: / (og|at|ikke|af) /g,
  fi: / (ja|ei|että|myös|ovat|mutta|joka|sen) /g,
  nl: / (het|een|van|niet) /g,
  sv: / (och|att|för|inte) /g,
};

const count = (text, pattern) => text.match(pattern)?.length ?? 0;
const lines = (data) => data.toString().split(/\r?\n/);
const captures = (data, pattern) => [...data.toString().matchAll(pattern)].map((match) => match[1]);

function entity(whole, name) {
  if (name[0] !== '#') return ENTITIES[name] ?? '';
  return String.fromCodePoint(Number(name.slice(1).replace(/^x/i, '0x')) || 32);
}

function withoutTags(data) {
  return data
    .toString()
    .replace(/<(head|script|style|pre|note)\b[^]*?<\/\1>/gi, '')
    .replace(/\s+/g, ' ')
    .replace(/<\/?(p|para|div|h\d|li|dt|dd|tr|br|title|chapter|lg)\b[^>]*>/gi, '\n')
    .replace(/<[^>]*>/g, '')
    .replace(/&(#?\w+);/g, entity)
    .replace(/ +/g, ' ')
    .replace(/ ?\n[ \n]*/g, '\n\n');
}

// Inflates zlib streams that follow one another, each behind `gap` bytes of framing.
function inflateAll(data, gap) {
  const parts = [];
  for (let at = gap; at < data.length; ) {
    if (data[at] !== 0x78 || data.readUInt16BE(at) % 31 !== 0) {
      ++at;
      continue;
    }
    try {
      const { buffer, engine } = zlib.inflateSync(data.subarray(at), { info: true });
      parts.push(buffer);
      at += engine.bytesWritten + gap;
    } catch {
      ++at;  // padding that only looked like a header
    }
  }
  return Buffer.concat(parts);
}

// The strings of R's serialisation: flags that end in type 9, a length, the bytes.
function rStrings(packed) {
  const data = inflateAll(packed, 4);
  const strings = [];
  for (let at = 0; at + 8 <= data.length; ) {
    const length = data.readUInt32BE(at + 4);
    const isString = data[at] === 0 && data[at + 3] === 9 && length < 4096;
    if (isString) strings.push(data.toString('utf8', at + 8, at + 8 + length));
    at += isString ? 8 + length : 1;
  }
  return strings.join('\n');
}

// Chromium's resource pack, version 5: a table of 16-bit ids and 32-bit offsets.
function pakStrings(data) {
  const offset = (index) => data.readUInt32LE(12 + 6 * index + 2);
  const strings = Array.from({ length: data.readUInt16LE(8) }, (_, index) =>
    data.toString('utf8', offset(index), offset(index + 1)));
  return strings.filter((text) => !/[\ufffd{<]/.test(text)).join('\n').replace(/\$\d/g, '');
}

function jsonStrings(value, keys, key) {
  if (typeof value === 'string') return keys.includes(key) ? [value] : [];
  if (Array.isArray(value)) return [value.flatMap((item) => jsonStrings(item, keys, key)).join(value[0]?.length ? '' : '\n')];
  return Object.entries(value ?? {}).flatMap(([name, item]) => jsonStrings(item, keys, name));
}

function csv(data) {
  const records = JSON.parse(data);
  const cell = (value) => (/[",]/.test(value) ? `"${String(value).replaceAll('"', '""')}"` : value);
  return [Object.keys(records[0]), ...records.map(Object.values)].map((row) => row.map(cell).join(',')).join('\n');
}

function translations(data) {
  const joined = data.toString().replace(/"\n"/g, '');
  return captures(joined, /^msgstr(?:\[0\])? "(.+)"$/gm).slice(1).join('\n').replace(/\\n/g, '\n').replace(/\\(.)/g, '$1');
}

function speeches(data, language) {
  const bodies = lines(data).map((line) => line.split('\t')[2] ?? '');
  const chosen = bodies.filter((body) => {
    const own = count(body, COMMON_WORDS[language]);
    return own > body.length / 200 && Object.values(COMMON_WORDS).every((words) => count(body, words) <= own);
  });
  return chosen.join('\n\n').replace(/ ?PARSEP ?/g, '\n\n');
}

// Text that came as one long line gets a paragraph break every few sentences.
function paragraphs(data) {
  return data.toString().replace(/(.{500,}?[a-z]{3}[.?!]) (?=[A-Z])/g, '$1\n\n');
}

function wrap(data, width) {
  const line = new RegExp(`(.{1,${width}})(?: +|$)`, 'g');
  return lines(data).map((text) => text.replace(line, '$1\n').trimEnd()).join('\n');
}

function inScript(data, script) {
  return lines(data).filter((line) => count(line, SCRIPTS[script]) > line.length * 0.4).join('\n');
}

function between(data, start, end) {
  const text = data.toString();
  const rest = text.slice(Math.max(text.search(start), 0));
  return rest.split(end)[0];
}

export const steps = {
  text: (data) => data,
  latin1: (data) => data.toString('latin1'),
  gunzip: (data) => zlib.gunzipSync(data),
  sword: (data) => inflateAll(data, 0),
  'r-strings': rStrings,
  pak: pakStrings,
  po: translations,
  speeches,
  untag: withoutTags,
  json: (data, keys) => jsonStrings(JSON.parse(data), keys.split('+')).join('\n\n'),
  minify: (data) => JSON.stringify(JSON.parse(data)).replace(/(.{20000,}?\},)/g, '$1\n'),
  csv,
  'json-lines': (data) => JSON.parse(data).map((record) => JSON.stringify(record)).join('\n'),
  heredoc: (data) => captures(data, /<<<'EOT'\r?\n([^]*?)\nEOT;/g).join('\n'),
  dialogue: (data) => captures(data, /^ +(?!old )\w+ "(.+)"$/gm).join('\n').replace(/\{[^}]*\}|\\/g, ''),
  comments: (data) => lines(data).map((line) => line.replace(/^[\s/*-]+|\*\/$|\]\([^)]*\)|[[`]/g, '')).join('\n'),
  sisu: (data) => between(data, /^:?A~/m, /End of (the )?Project Gutenberg/i).replace(/^(%.*|:?\w~\S* ?)|~\{[^]*?\}~/gm, ''),
  code: (data) => data.toString().replace(/^\s*(\/\*[^]*?\*\/\s*|(\/\/.*\n)+)+/, (top) => (/copyright|licen[sc]e/i.test(top) ? '' : top)),
  'if-bsd': (data) => (/Redistribution and use in source/.test(data) ? data : ''),
  roff: (data) => data.toString().replace(/^(\.\\".*\n)+/, ''),
  unbrace: (data) => data.toString().replace(/[{}]/g, ''),
  inline: (data) => data.toString().replace(/<[^>]*>/g, '').replace(/&(#?\w+);/g, entity),
  aozora: (data) => data.toString().replace(/《.*?》|［＃.*?］|｜/g, '').replace(/。\u3000/g, '。\n\u3000'),
  sentences: (data) => lines(data).filter((line) => count(line, /\b[a-z]+ /g) > line.length / 14).join('\n'),
  unindent: (data) => data.toString().replace(/^ +/gm, ''),
  paragraphs,
  wrap,
  script: inScript,
  longer: (data, length) => lines(data).filter((line) => line.length > length).join('\n'),
  unique: (data) => [...new Set(lines(data))].join('\n'),
};
