#include "format/crypto/archive_key.h"

#include "codec/block.h"
#include "format/base/errors.h"
#include "format/crypto/sodium.h"

namespace ssmar::format {
namespace {

static_assert(ArchiveKey::kNonceBytes == crypto_aead_xchacha20poly1305_ietf_NPUBBYTES &&
              ArchiveKey::kTagBytes == crypto_aead_xchacha20poly1305_ietf_ABYTES &&
              ArchiveKey::kBlockStartBytes ==
                  ArchiveKey::kNonceBytes + codec::BlockHeader::kBytes + ArchiveKey::kTagBytes);

constexpr std::size_t kRandomNonceBytes = 16;
constexpr const char* kNotAuthentic = "it was not written with the archive's key";

Bytes new_nonce(std::uint64_t link) {
  Bytes nonce(kRandomNonceBytes);
  randombytes_buf(nonce.data(), nonce.size());
  append_fixed(nonce, link);
  return nonce;
}

Bytes nonce_for_block_header(ByteView nonce) {
  Bytes other(nonce.begin(), nonce.end());
  other.at(0) ^= 1;
  return other;
}

Bytes context_of(SectionType type, std::uint64_t position, std::size_t length) {
  Bytes context = {static_cast<std::uint8_t>(type)};
  append_fixed(context, position);
  append_fixed(context, static_cast<std::uint32_t>(length));
  return context;
}

Bytes context_of(const FileHeader& header, ByteView locks) {
  Bytes context = header.write();
  append(context, locks);
  return context;
}

}  // namespace

ArchiveKey::~ArchiveKey() { sodium_memzero(secret_.data(), secret_.size()); }

SharedKey ArchiveKey::make(const Encryption& encryption) {
  if (!encryption.is_wanted()) return nullptr;
  start_sodium();
  KeyBytes secret{};
  randombytes_buf(secret.data(), secret.size());
  return std::make_shared<const ArchiveKey>(secret, Locks::write(secret, encryption));
}

std::uint64_t ArchiveKey::link_in(ByteView nonce) {
  ByteReader in(nonce);
  in.take(kRandomNonceBytes);
  return in.fixed<std::uint64_t>();
}

ByteView ArchiveKey::locks_in(ByteView key_section) {
  ByteReader in(key_section);
  in.take(kNonceBytes + kTagBytes);
  return in.rest();
}

void ArchiveKey::add_sealed(Bytes& out, ByteView plain, ByteView nonce, ByteView context) const {
  const std::size_t start = out.size();
  out.resize(start + plain.size() + kTagBytes);
  crypto_aead_xchacha20poly1305_ietf_encrypt(&out[start], nullptr, plain.empty() ? &out[start] : plain.data(),
                                             plain.size(), context.data(), context.size(), nullptr,
                                             nonce.data(), secret_.data());
}

bool ArchiveKey::add_opened(Bytes& out, ByteView sealed, ByteView nonce, ByteView context) const {
  if (sealed.size() < kTagBytes) return false;
  const std::size_t start = out.size();
  out.resize(start + sealed.size() - kTagBytes);
  return crypto_aead_xchacha20poly1305_ietf_decrypt(out.data() + start, nullptr, nullptr, sealed.data(),
                                                    sealed.size(), context.data(), context.size(),
                                                    nonce.data(), secret_.data()) == 0;
}

Section ArchiveKey::key_section(const FileHeader& header) const {
  const Bytes nonce = new_nonce(0);
  Bytes payload = nonce;
  add_sealed(payload, {}, nonce, context_of(header, locks_));
  append(payload, locks_);
  return Section::of(SectionType::kKeys, std::move(payload));
}

bool ArchiveKey::vouches_for(const FileHeader& header, ByteView key_section) const {
  ByteReader in(key_section);
  const ByteView nonce = in.take(kNonceBytes);
  const ByteView tag = in.take(kTagBytes);
  Bytes nothing;
  return add_opened(nothing, tag, nonce, context_of(header, in.rest()));
}

// A block's header has a tag of its own, so that a listing need not read the block.
Section ArchiveKey::encrypt(const Section& plain, std::uint64_t position, std::uint64_t link) const {
  const SectionType type = plain.header.type;
  const std::size_t length = plain.payload.size() + overhead(type);
  const Bytes context = context_of(type, position, length);
  const Bytes nonce = new_nonce(link);
  Bytes payload = nonce;
  payload.reserve(length);
  ByteReader in(plain.payload);
  if (type == SectionType::kBlock)
    add_sealed(payload, in.take(codec::BlockHeader::kBytes), nonce_for_block_header(nonce), context);
  add_sealed(payload, in.rest(), nonce, context);
  Section section = Section::of(type, std::move(payload));
  section.header.encrypted = true;
  return section;
}

Bytes ArchiveKey::decrypt_block_header(const SectionHeader& header, ByteView start) const {
  ByteReader in(start);
  const Bytes nonce = nonce_for_block_header(in.take(kNonceBytes));
  Bytes plain;
  require(add_opened(plain, in.take(kBlockStartBytes - kNonceBytes), nonce,
                     context_of(header.type, header.position, header.length)),
          kNotAuthentic);
  return plain;
}

Bytes ArchiveKey::decrypt(const SectionHeader& header, ByteView payload) const {
  const bool is_block = header.type == SectionType::kBlock;
  Bytes plain = is_block ? decrypt_block_header(header, payload) : Bytes();
  ByteReader in(payload);
  const ByteView nonce = in.take(is_block ? kBlockStartBytes : kNonceBytes).first(kNonceBytes);
  require(add_opened(plain, in.rest(), nonce, context_of(header.type, header.position, header.length)) &&
              (!header.masked || find_section_header(payload)),
          kNotAuthentic);
  return plain;
}

Bytes start_of_archive(FileHeader header, const ArchiveKey* key) {
  header.encrypted = key != nullptr;
  Bytes start = header.write();
  if (key == nullptr) return start;
  Section keys = key->key_section(header);
  keys.header.position = start.size();
  keys.header.toggle_mask(keys.payload);
  append(start, keys.header.write());
  append(start, keys.payload);
  return start;
}

}  // namespace ssmar::format
