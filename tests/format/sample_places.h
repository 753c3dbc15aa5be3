// One place of each kind, for the golden archive and the fuzzers' seeds.
#pragma once

#include "format/layout/place.h"

namespace ssmar::format {

inline std::vector<Place> sample_places() {
  return {{Place::Kind::kPath, "d", "/home/d", "/home", 0x0102'0304'0506'0708, 0xf1f2'f3f4'f5f6'f7f8},
          {Place::Kind::kListBase, "", "/srv", "/", 1, 2},
          {Place::Kind::kListVolume, "e", "/srv/e", "/srv/e", 3, 4},
          {Place::Kind::kStream, "a"}};
}

}  // namespace ssmar::format
