#include "format/api/relay.h"

#include <system_error>
#include <utility>

#include "format/base/errors.h"

namespace ssmar::api {

Relay::~Relay() { stop(); }

void Relay::give_turn(bool to_worker) {
  const std::lock_guard lock(worker_->mutex);
  worker_->has_turn = to_worker;
  worker_->changed.notify_all();
}

void Relay::await_turn(bool of_worker) {
  std::unique_lock lock(worker_->mutex);
  worker_->changed.wait(lock, [&] { return worker_->has_turn == of_worker; });
}

void Relay::run() {
  await_turn(true);
  try {
    work_();
  } catch (...) {
    failure_ = std::current_exception();
  }
  has_ended_ = true;
  give_turn(false);
}

void Relay::resume() {
  if (has_ended_) return;
  if (!worker_) {
    worker_ = std::make_unique<Worker>();
    try {
      worker_->thread = std::thread([this] { run(); });
    } catch (const std::system_error& error) {
      worker_.reset();
      throw format::IoError("cannot start a thread", error.code().value());
    }
  }
  if (worker_->process != getpid()) throw Error("a file that was being read cannot be read on after a fork");
  while (true) {
    give_turn(true);
    await_turn(false);
    if (errand_ == nullptr) break;
    try {
      (*std::exchange(errand_, nullptr))();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Relay::stop() {
  if (!worker_) return;
  if (worker_->process != getpid()) {
    // The thread stayed with the parent, so it can be neither joined nor left.
    [[maybe_unused]] const Worker* const abandoned = worker_.release();
    return;
  }
  is_stopping_ = true;
  give_turn(true);
  worker_->thread.join();
  worker_.reset();
}

void Relay::pause() {
  if (is_stopping_) throw Stopped();
  give_turn(false);
  await_turn(true);
  if (is_stopping_) throw Stopped();
}

void Relay::on_callers_thread(const std::function<void()>& errand) {
  errand_ = &errand;
  pause();
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace ssmar::api
