#include "codec/models/built_in.h"

// The assembler copies the file into read-only data, which the system pages in as it is touched.
#define SSMAR_EMBED(name, file)                                                                  \
  asm(".pushsection .rodata\n.balign 64\nssmar_" #name ":\n.incbin \"" SSMAR_MODELS_DIR "/" file \
      "\"\nssmar_" #name "_end:\n.popsection");                                                  \
  extern "C" __attribute__((visibility("hidden"))) const std::uint8_t ssmar_##name[], ssmar_##name##_end[]

SSMAR_EMBED(vocabulary_1, "vocabulary-1.bin");
SSMAR_EMBED(prior_fast_1, "prior-fast-1.bin");
SSMAR_EMBED(prior_default_1, "prior-default-1.bin");
SSMAR_EMBED(prior_max_1, "prior-max-1.bin");
SSMAR_EMBED(letters_1, "letters-1.bin");
SSMAR_EMBED(prior_fast_2, "prior-fast-2.bin");
SSMAR_EMBED(prior_default_2, "prior-default-2.bin");
SSMAR_EMBED(prior_fast_letters_1, "prior-fast-letters-1.bin");
SSMAR_EMBED(prior_default_letters_1, "prior-default-letters-1.bin");
SSMAR_EMBED(prior_max_letters_1, "prior-max-letters-1.bin");
SSMAR_EMBED(code_pages_1, "code-pages-1.bin");

namespace ssmar::codec::built_in {

const text::Vocabulary& vocabulary_1() {
  static const text::Vocabulary vocabulary(ByteView(ssmar_vocabulary_1, ssmar_vocabulary_1_end));
  return vocabulary;
}

const text::Vocabulary& letters_1() {
  static const text::Vocabulary vocabulary(ByteView(ssmar_letters_1, ssmar_letters_1_end));
  return vocabulary;
}

ByteView prior_fast_1() { return {ssmar_prior_fast_1, ssmar_prior_fast_1_end}; }
ByteView prior_default_1() { return {ssmar_prior_default_1, ssmar_prior_default_1_end}; }
ByteView prior_max_1() { return {ssmar_prior_max_1, ssmar_prior_max_1_end}; }
ByteView prior_fast_2() { return {ssmar_prior_fast_2, ssmar_prior_fast_2_end}; }
ByteView prior_default_2() { return {ssmar_prior_default_2, ssmar_prior_default_2_end}; }
ByteView prior_fast_letters_1() { return {ssmar_prior_fast_letters_1, ssmar_prior_fast_letters_1_end}; }
ByteView prior_default_letters_1() {
  return {ssmar_prior_default_letters_1, ssmar_prior_default_letters_1_end};
}
ByteView prior_max_letters_1() { return {ssmar_prior_max_letters_1, ssmar_prior_max_letters_1_end}; }
ByteView code_pages_1() { return {ssmar_code_pages_1, ssmar_code_pages_1_end}; }

}  // namespace ssmar::codec::built_in
