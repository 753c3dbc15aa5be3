// The public interface's options, members and failures <-> the container's.
#pragma once

#include "format/api/reporter.h"
#include "format/read/reader.h"
#include "format/write/writer.h"
#include "ssmar/ssmar.h"

namespace ssmar::api {

format::WriteOptions write_options(const PackOptions& options, Reporter& reporter);
format::ReadOptions read_options(const UnpackOptions& options, Reporter& reporter);

format::Entry entry_of(const MemberInfo& member, bool has_content);
MemberInfo info_of(const format::Entry& entry);

template <class Action>
auto translating_errors(Action action) {
  try {
    return action();
  } catch (const DamagedArchive& error) {
    throw Failure(Failure::Kind::kDamaged, error.what());
  } catch (const UnsupportedArchive& error) {
    throw Failure(Failure::Kind::kUnsupported, error.what());
  } catch (const format::LimitExceeded& error) {
    throw Failure(Failure::Kind::kLimitExceeded, error.what());
  } catch (const format::Locked& error) {
    throw Failure(Failure::Kind::kLocked, error.what());
  } catch (const format::IoError& error) {
    throw Failure(Failure::Kind::kInputOutput, error.what(), error.code());
  } catch (const Error& error) {
    throw Failure(Failure::Kind::kOther, error.what());
  }
}

}  // namespace ssmar::api
