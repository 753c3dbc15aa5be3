// Runs jobs side by side within a memory budget, and hands over their results in the order they came.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

#include "codec/block.h"
#include "format/base/io.h"
#include "format/base/resources.h"

namespace ssmar::format {

struct Job {
  std::uint64_t memory = 0;
  bool can_use_threads = false;                       // more than one, if there are some to spare
  std::function<void(const codec::Execution&)> work;  // on any thread; may be empty
  std::function<void()> deliver;                      // on the caller's thread
};

// A job's exception is thrown in its turn, in place of its delivery. The destructor cancels what still runs.
class OrderedPool final : public Pinned {
 public:
  explicit OrderedPool(const Resources& resources) : resources_(resources) {}
  ~OrderedPool() override;

  void check_fits(std::uint64_t memory);  // throws LimitExceeded

  // What the caller may use beside the largest job so far. As far as it says it does, fewer jobs run at once.
  std::uint64_t spare_memory() const { return resources_.memory - largest_job_; }
  void set_aside(std::uint64_t memory) { set_aside_ = memory; }

  void submit(Job job);  // waits for room
  void poll();           // delivers what is ready, and reports progress
  void drain();
  void cancel();        // ends what still runs; for an owner whose other parts go first
  void report() const;  // progress alone

  // The pool adds the work of its jobs to `done`; the rest is for the caller to keep.
  Progress& progress() { return progress_; }

 private:
  struct Slot {
    Job job;
    std::thread thread;
    std::exception_ptr failure;
    std::atomic<std::size_t> done = 0;
    std::atomic<bool> finished = false;
    bool started = false;
  };

  unsigned threads() const { return std::max(1U, resources_.threads); }
  bool has_room_for(const Job& job) const;
  void start_waiting_jobs();
  bool start_thread(Slot& slot, unsigned inner_threads);
  void run(Slot& slot, unsigned inner_threads, bool on_callers_thread);
  bool deliver_next();
  void advance();

  const Resources& resources_;
  Progress progress_;
  std::list<Slot> slots_;
  std::uint64_t memory_in_use_ = 0;
  std::uint64_t largest_job_ = 0;
  std::uint64_t set_aside_ = 0;
  unsigned waiting_ = 0;
  bool any_started_ = false;
  std::atomic<unsigned> unfinished_ = 0;
  std::atomic<bool> cancelled_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool news_ = false;  // guarded by mutex_
};

}  // namespace ssmar::format
