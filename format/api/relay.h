// Turns work that pushes its results into work that a caller pulls them from. The work has a thread for the
// sake of its stack alone: it runs only while the caller waits in resume().
#pragma once

#include <unistd.h>

#include <condition_variable>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "format/base/io.h"

namespace ssmar::api {

class Relay final : public format::Pinned {
 public:
  // For the caller.
  void start(std::function<void()> work) { work_ = std::move(work); }
  void resume();  // until the work pauses or ends; throws what it throws
  void stop();    // unwinds the work from where it paused
  ~Relay() override;

  // For the work.
  void pause();
  void on_callers_thread(const std::function<void()>& errand);

 private:
  struct Stopped {};

  struct Worker {
    pid_t process = getpid();
    std::mutex mutex;
    std::condition_variable changed;
    bool has_turn = false;
    std::thread thread;
  };

  void run();
  void give_turn(bool to_worker);
  void await_turn(bool of_worker);

  std::function<void()> work_;
  std::unique_ptr<Worker> worker_;
  const std::function<void()>* errand_ = nullptr;
  std::exception_ptr failure_;
  bool is_stopping_ = false;
  bool has_ended_ = false;
};

}  // namespace ssmar::api
