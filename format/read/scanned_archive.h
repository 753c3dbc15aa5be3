// What a scan has learned of an archive.
#pragma once

#include "format/read/catalog.h"
#include "format/scan/scan.h"

namespace ssmar::format {

struct ScannedArchive {
  // Runs `options`, whose hooks are called after the catalog has taken what they get.
  void scan_from(Source& source, ScanOptions options);

  // With the members that the damage in `found` touches.
  Report report(const DamageLog& found);

  Catalog catalog;
  BlockTable blocks;
  DamageLog log;
  ScanResult result;
  RecordNumber records_before_damage = 0;
};

}  // namespace ssmar::format
