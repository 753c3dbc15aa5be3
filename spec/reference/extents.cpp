#include "extents.h"

namespace reference {

void ExtentList::read(Fields& in, u64 item_length, Weight& weight) {
  enum Form { kRepeat = 1, kTakesRest = 4, kNamesBlock = 8, kStep = 16, kTimes = 32 };
  for (u64 rest = item_length; rest > 0;) {
    weight.add(16);
    const int form = in.byte();
    known((form & 3) != 2, "extent kind", 2);
    const bool repeat = (form & kRepeat) != 0;
    must((form & 2) == 0 && form < (repeat ? 64 : 16), "an extent has a wrong form");
    u64& code = last_codes_[form & kRepeat];
    if ((form & kNamesBlock) != 0) code = in.varint();
    if (!repeat && code == 2 * own_sizes.size()) {
      weight.add(128);
      own_sizes.push_back(0);
    }
    const bool own = code % 2 == 0;
    must(own ? code / 2 < own_sizes.size() : repeat, "an extent is in no block");

    u64& place = repeat ? repeated_until_[code] : own_sizes[code / 2];
    if ((form & kStep) != 0) in.step(place);
    const u64 length = (form & kTakesRest) != 0 ? rest : in.varint(1, rest);
    const u64 times = (form & kTimes) != 0 ? in.varint(1, rest / length) : 1;
    must(!repeat || !own || (place <= own_sizes[code / 2] && length <= own_sizes[code / 2] - place),
         "a repeat points forward");
    extents.push_back({code, place, length, times});
    place += length;
    rest -= length * times;
  }
}

}  // namespace reference
