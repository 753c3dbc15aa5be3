#pragma once

#include <algorithm>
#include <cstdint>

#include "codec/table.h"
#include "codec/token.h"

namespace ssmar::codec::mix {

// Most of a record is as it always was at that place. A habit is a token that has come there many times in a
// row.
class Habits {
 public:
  struct Habit {
    Token token;
    std::uint16_t streak;

    void note(Token next) {
      streak = next == token ? static_cast<std::uint16_t>(std::min(streak + 1, 0xffff)) : 0;
      token = next;
    }
  };

  Habit& at(std::uint64_t place) const { return habits_[place >> 48]; }

 private:
  Table<Habit> habits_{std::size_t{1} << 16};
};

}  // namespace ssmar::codec::mix
