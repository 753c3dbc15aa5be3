// What the interface does with the members that a reader hands over.
#pragma once

#include <functional>
#include <utility>

#include "format/api/translation.h"

namespace ssmar::api {

class CallbackOutput final : public format::FileOutput {
 public:
  CallbackOutput(std::function<void(ByteView)> write, std::function<void()> finish)
      : write_(std::move(write)), finish_(std::move(finish)) {}

  void write(ByteView bytes) override { write_(bytes); }
  void finish() override { finish_(); }

 private:
  std::function<void(ByteView)> write_;
  std::function<void()> finish_;
};

class SingleFile final : public format::Consumer {
 public:
  SingleFile(std::function<void(ByteView)> write, std::string if_more)
      : write_(std::move(write)), if_more_(std::move(if_more)) {}

  std::unique_ptr<format::FileOutput> open(const format::Entry& /*entry*/, bool /*again*/) override {
    if (std::exchange(opened_, true)) throw Error(if_more_);
    return std::make_unique<CallbackOutput>(write_, [this] { finished_ = true; });
  }
  void create(const format::Entry& entry, bool /*again*/) override {
    throw Error(opened_ ? if_more_ : "'" + entry.name + "' is not a file");
  }

  void remove(const std::string& name) override {
    throw Error("'" + name + "' is gone in a later generation");
  }

  bool finished() const { return finished_; }

 private:
  std::function<void(ByteView)> write_;
  std::string if_more_;
  bool opened_ = false;
  bool finished_ = false;
};

class EveryMember final : public format::Consumer {
 public:
  using Visit = std::function<void(const MemberInfo&, std::string_view)>;

  explicit EveryMember(const Visit& visit) : visit_(visit) {}

  std::unique_ptr<format::FileOutput> open(const format::Entry& entry, bool /*again*/) override {
    const auto content = std::make_shared<std::string>();
    return std::make_unique<CallbackOutput>([content](ByteView bytes) { *content += as_text(bytes); },
                                            [this, content, member = info_of(entry)]() mutable {
                                              member.size = content->size();
                                              visit_(member, *content);
                                            });
  }
  void create(const format::Entry& entry, bool /*again*/) override { visit_(info_of(entry), {}); }
  void remove(const std::string& /*name*/) override {}  // from a pipe, every version is visited

 private:
  const Visit& visit_;
};

}  // namespace ssmar::api
