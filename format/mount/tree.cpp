#include "format/mount/tree.h"

#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <ctime>

#include "format/disk/acl.h"

namespace ssmar::format {
namespace {

constexpr std::uint64_t kPageBytes = 4096;

// 0 for a hard link whose target is not there.
mode_t file_type_of(EntryType type) {
  constexpr std::array<mode_t, 8> kTypes = {S_IFREG, S_IFDIR, S_IFLNK, 0, S_IFIFO, S_IFCHR, S_IFBLK, 0};
  return kTypes.at(static_cast<std::size_t>(type));
}

}  // namespace

Tree::Tree(const Listing& listing, const Observer& observer)
    : catalog_(listing.catalog()), nodes_{{.links = 2}} {
  implied_folder_.mode = 0755;
  implied_folder_.owner = {geteuid(), getegid(), {}, {}};
  implied_folder_.modified.seconds = std::time(nullptr);
  Draft draft;
  for (const RecordNumber record : listing.records()) {
    observer.tick();
    const std::string name = catalog_.entries().name(record).joined();
    if (const char* flaw = add(record, name, draft))
      observer.notify({Notice::Kind::kRemark, name, std::string("not shown, since ") + flaw});
  }
  children_.reserve(draft.names.size());
  for (const auto& [place, inode] : draft.names) children_.push_back({place.first, place.second, inode});
}

// Returns why it cannot be added, or null.
const char* Tree::add(RecordNumber record, std::string_view name, Draft& draft) {
  if (has_parent_step(name)) return "its name leads out of the folder";
  const std::string path = relative_name(name);
  if (std::ranges::any_of(split(path, '/'), [](std::string_view part) { return part.size() > NAME_MAX; }))
    return "its name is too long";
  const RecordNumber holder = catalog_.holder(record);
  const mode_t type = file_type_of(catalog_.entries().type(holder));
  if (type == 0) return "it is a hard link to no member";
  const auto folder = make_folders(type == S_IFDIR ? path : parent_of(path), draft);
  if (!folder) return "something on its path is no folder";
  if (type == S_IFDIR) {
    node(*folder).record = holder;
    return nullptr;
  }
  std::pair place(*folder, std::string(leaf_of(path)));
  if (path.empty() || draft.names.contains(place)) return "another member has its name";
  const auto [known, is_new] = draft.by_holder.try_emplace(holder, kRoot + nodes_.size());
  if (is_new) nodes_.push_back({.record = holder, .type = type});
  ++node(known->second).links;
  draft.names.emplace(std::move(place), known->second);
  return nullptr;
}

std::optional<Inode> Tree::make_folders(std::string_view path, Draft& draft) {
  Inode folder = kRoot;
  for (const std::string_view part : split(path, '/')) {
    const auto [child, is_new] = draft.names.try_emplace({folder, std::string(part)}, kRoot + nodes_.size());
    if (is_new) {
      ++node(folder).links;
      nodes_.push_back({.links = 2, .parent = folder});
    }
    folder = child->second;
    if (type(folder) != S_IFDIR) return std::nullopt;
  }
  return folder;
}

std::span<const Tree::Child> Tree::children(Inode folder) const {
  const auto first = std::ranges::lower_bound(children_, folder, {}, &Child::folder);
  return {first, std::ranges::upper_bound(children_, folder, {}, &Child::folder)};
}

std::optional<Inode> Tree::find(Inode folder, std::string_view name) const {
  const std::span<const Child> all = children(folder);
  const auto found =
      std::partition_point(all.begin(), all.end(), [&](const Child& child) { return child.name < name; });
  return found != all.end() && found->name == name ? std::optional(found->inode) : std::nullopt;
}

Entry Tree::entry(Inode inode) const {
  return record(inode) == Catalog::kNever ? implied_folder_ : catalog_.entry(record(inode));
}

FileStatus Tree::status(Inode inode) const {
  const Entry stored = entry(inode);
  const bool is_link = type(inode) == S_IFLNK;
  FileStatus status{};
  status.st_ino = inode;
  status.st_mode = type(inode) | (is_link ? 0777 : stored.mode);
  status.st_nlink = node(inode).links;
  status.st_size = static_cast<off_t>(is_link ? stored.link_target.size() : stored.size);
  status.st_blocks =
      static_cast<blkcnt_t>((data_size(stored) + kPageBytes - 1) / kPageBytes * (kPageBytes / S_BLKSIZE));
  status.st_rdev = makedev(stored.device_major, stored.device_minor);
  status.st_atim = status.st_ctim = status.st_mtim = {stored.modified.seconds, stored.modified.nanoseconds};
  status.st_uid = geteuid();
  status.st_gid = getegid();
  if (status.st_uid != 0) return status;
  const std::lock_guard lock(accounts_mutex_);
  status.st_uid = accounts_.user_id(stored.owner.user).value_or(static_cast<uid_t>(stored.owner.user_id));
  status.st_gid = accounts_.group_id(stored.owner.group).value_or(static_cast<gid_t>(stored.owner.group_id));
  return status;
}

std::vector<ExtendedAttribute> Tree::attributes(Inode inode) const {
  Entry stored = entry(inode);
  std::erase_if(stored.attributes, [](const ExtendedAttribute& attribute) {
    return attribute.name.empty() || attribute.name.find('\0') != std::string::npos;
  });
  const std::lock_guard lock(accounts_mutex_);
  const auto add_acl = [&](const char* name, const std::string& text) {
    const auto value = text.empty() ? std::nullopt : acl_from_text(text, accounts_);
    if (value) stored.attributes.push_back({name, *value});
  };
  add_acl(kAccessAclAttribute, stored.access_acl);
  add_acl(kDefaultAclAttribute, stored.default_acl);
  return std::move(stored.attributes);
}

}  // namespace ssmar::format
