#include "tools/foreign/importer.h"

#include <map>

#include "format/disk/accounts.h"
#include "format/disk/node.h"
#include "tools/foreign/foreign_reader.h"
#include "tools/foreign/safe_name.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

using format::Entry;
using format::EntryType;

// Holds content against the limit on size as it comes, since not every format says the size first.
class CountedSource final : public format::Source {
 public:
  CountedSource(format::Source& source, const format::Limits& limits, std::uint64_t& total)
      : source_(source), limits_(limits), total_(total) {}

  std::size_t read(format::Buffer buffer) override {
    const std::size_t got = source_.read(buffer);
    limits_.check_total_size(total_ += got);
    return got;
  }

 private:
  format::Source& source_;
  const format::Limits& limits_;
  std::uint64_t& total_;
};

class Importer {
 public:
  Importer(format::Writer& writer, const format::Limits& limits, Console& console)
      : writer_(writer), limits_(limits), console_(console) {}

  void add_all(ForeignReader& reader) {
    for (std::uint64_t count = 1; std::optional<ForeignMember> member = reader.next(); ++count) {
      limits_.check_entries(count);
      limits_.check_name(member->entry.name);
      const auto name = safe_name(member->entry.name, console_);
      if (!name) continue;
      member->entry.name = *name;
      has_versions_ = reader.has_versions();
      add(*member, reader);
    }
    while (!waiting_.empty()) release(std::string(waiting_.begin()->first), std::nullopt, nullptr);
  }

  void store(const Entry& entry, format::Source* content) {
    if (entry.size != format::kUnknownSize) {
      limits_.check_total_size(bytes_ += entry.size);
      writer_.add(entry, content);
    } else {
      CountedSource counted(*content, limits_, bytes_);
      writer_.add(entry, &counted);
    }
  }

 private:
  struct Known {
    EntryType type;
    std::string stored_name;  // empty if it is the name
  };

  void add(ForeignMember& member, format::Source& content) {
    Entry& entry = member.entry;
    if (entry.type == EntryType::kHardLink) {
      add_link(member, content);
    } else if (entry.type == EntryType::kFile && entry.size == 0 && member.link_count > 1 &&
               !waiting_.contains(entry.name)) {
      waiting_[entry.name].push_back(member);  // a cpio has the content with the last name of a file
    } else {
      add_named(member, entry.type == EntryType::kFile ? &content : nullptr);
    }
  }

  void add_link(ForeignMember& member, format::Source& content) {
    Entry& entry = member.entry;
    const std::string target = has_parent_step(entry.link_target) ? "" : relative_name(entry.link_target);
    if (const auto group = waiting_.find(target); group != waiting_.end()) {
      group->second.push_back(member);
      if (member.brings_data) release(target, entry.size, &content);
      return;
    }
    const auto known = names_.find(target);
    if (known == names_.end() || known->second.type == EntryType::kDirectory) {
      if (!member.brings_data) {
        console_.skipped(entry.name + " is left out: it is a link to " + entry.link_target +
                         ", which is not there");
        return;
      }
      entry.type = EntryType::kFile;
    } else if (target == entry.name) {
      return;  // tar stores a file that was named twice as a link to itself
    } else if (format::has_content(known->second.type)) {
      entry.link_target = target;
      entry.size = 0;
    } else {  // only files have hard links in our archives; a link to anything else becomes a copy of it
      std::string name = std::move(entry.name);
      entry = others_.at(target);
      entry.name = std::move(name);
    }
    add_named(member, entry.type == EntryType::kFile ? &content : nullptr);
  }

  void release(const std::string& target, std::optional<std::uint64_t> size, format::Source* content) {
    std::vector<ForeignMember> group = std::move(waiting_.extract(target).mapped());
    group.front().entry.size = size.value_or(0);
    for (ForeignMember& member : group) {
      const bool first = &member == &group.front();
      if (!first) member.entry.link_target = target;
      if (!first) member.entry.size = 0;
      if (first || member.entry.name != target) add_named(member, first ? content : nullptr);
    }
  }

  void add_named(const ForeignMember& member, format::Source* content) {
    const Entry& entry = member.entry;
    const Known fresh{entry.type, member.stored_name == entry.name ? "" : member.stored_name};
    const auto [at, is_new] = names_.try_emplace(entry.name, fresh);
    if (!is_new && (entry.type != EntryType::kDirectory || at->second.type != EntryType::kDirectory)) {
      report_replacement(member.stored_name,
                         at->second.stored_name.empty() ? entry.name : at->second.stored_name);
    }
    at->second = fresh;
    for (auto inside = std::next(at); entry.type != EntryType::kDirectory && inside != names_.end() &&
                                      format::is_inside(inside->first, entry.name);) {
      report_replacement(member.stored_name, inside->first);
      inside = names_.erase(inside);
    }
    if (entry.type != EntryType::kDirectory && !format::has_content(entry.type))
      others_.insert_or_assign(entry.name, entry);
    store(entry, content);
  }

  void report_replacement(const std::string& later, const std::string& earlier) {
    if (later != earlier) {
      console_.skipped(earlier + " is lost: the later member " + later + " takes its name");
    } else if (has_versions_) {
      console_.notice(later + " comes more than once; the last version counts");
    } else {
      console_.skipped("two members have the name " + later + "; only the later one is kept");
    }
  }

  format::Writer& writer_;
  const format::Limits& limits_;
  Console& console_;
  bool has_versions_ = false;
  std::uint64_t bytes_ = 0;
  std::map<std::string, Known, format::PathOrder> names_;
  std::map<std::string, Entry> others_;
  std::map<std::string, std::vector<ForeignMember>> waiting_;
};

// As gunzip would leave it.
Entry bare_entry(const InputFile& file, const std::string& name) {
  Entry entry;
  entry.name = name;
  entry.size = format::kUnknownSize;
  entry.mode = S_ISREG(file.status().st_mode) ? file.status().st_mode & 0777 : 0644;
  entry.owner = format::Accounts().owner(file.status().st_uid, file.status().st_gid);
  entry.modified = format::modification_time(file.status());
  return entry;
}

}  // namespace

void import_archive(InputFile& file, format::Writer& writer, const ImportOptions& options,
                    Console& console) try {
  ForeignInput input(file.source(), file.leaf(), options.memory);
  Importer importer(writer, options.limits, console);
  std::uint64_t stray = 0;
  if (input.kind() == ForeignInput::Kind::kBareFile) {
    importer.store(bare_entry(file, input.bare_name()), &input.content());
  } else {
    ForeignReader reader(input, options.name_encoding, console);
    importer.add_all(reader);
    stray = reader.stray_bytes();
  }
  stray += input.finish();
  if (stray > 0)
    console.notice(file.name() + ": " + counted(stray, "byte") +
                   " after its end belong to no member, and are left out");
} catch (const DamagedArchive&) {
  if (is_named_as_volume(file.name())) refuse_volume();
  throw;
}

}  // namespace ssmar::tools
