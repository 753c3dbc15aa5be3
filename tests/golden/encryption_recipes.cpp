// Encrypted archives, good and changed. All open with the keys of tests/format/tampering.h.
#include "tests/format/tampering.h"
#include "tests/golden/recipes.h"
#include "tests/golden/texts.h"

namespace ssmar::golden {
namespace {

format::Contents secrets() { return {{"a.txt", manual(200)}, {"long.txt", manual(1600, 200)}}; }

format::WriteOptions with_both_keys() {
  return format::encrypting(format::small_blocks(codec::Codec::kXz, 1024));
}

Golden encrypted_twice() {
  const format::Contents later = {{"later.txt", manual(100, 2000)}};
  format::WriteOptions options = with_both_keys();
  options.encryption.password.clear();
  options.time = 1'700'000'000;
  return holding(format::joined(secrets(), later),
                 format::appended(format::pack(secrets(), options), format::inputs_of(later), options));
}

Golden tampered(const std::string& reasons, const std::function<void(format::TakenApart&)>& change) {
  format::TakenApart archive(format::appended(format::pack(secrets(), with_both_keys()),
                                              {format::input_of("b", "b")}, with_both_keys()));
  change(archive);
  return {{archive.mended()}, reasons};
}

}  // namespace

void add_encryption_recipes(Recipes& recipes) {
  recipes["good-encrypted-password"] = [] {
    format::WriteOptions options = format::small_blocks(codec::Codec::kMix);
    options.encryption.password = format::kTestPassword;
    options.recovery_percent = 5;
    return holding(secrets(), format::pack(secrets(), options));
  };
  recipes["good-encrypted-recipient"] = encrypted_twice;
  // Its locks have fingerprints and a maker's tag.
  recipes["good-encrypted-tagged"] = [] {
    return holding(secrets(), format::pack(secrets(), with_both_keys()));
  };
  recipes["good-encrypted-parts"] = [] {
    return Golden{format::pack_parts(secrets(), 2, with_both_keys()),
                  listing_of(format::inputs_of(secrets()))};
  };
  recipes["bad-encrypted-cut-back"] = [] {
    return tampered("changed without the key\na tag does not hold\n", [](format::TakenApart& archive) {
      archive.header.generations = 1;
      archive.sections.resize(archive.sections.size() - 3);
    });
  };
  recipes["bad-encrypted-byte"] = [] {
    return tampered("not written with the archive's key\na tag does not hold\n",
                    [](format::TakenApart& archive) { archive.sections[1].payload[30] ^= 1; });
  };
  recipes["unsupported-encrypted-cost"] = [] {
    return tampered("passes of Argon2id\ncosts are too high\n",
                    [](format::TakenApart& archive) { archive.sections[0].payload[49] = 1; });
  };
}

}  // namespace ssmar::golden
