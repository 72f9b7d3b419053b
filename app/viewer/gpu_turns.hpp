// Keeps the window's drawing and the timed frames off the GPU at the same time.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>

namespace triorder::app {

class GpuTurns {
 public:
  /// Waits for the window's frame to end.
  void measure(const std::function<void()>& frame) {
    std::unique_lock lock(lock_);
    changed_.wait(lock, [this] { return !drawing_; });
    take_turn(lock, measuring_, frame);
  }

  /// Waits for the timed frame to end, but not so long that the window would seem frozen. A timed frame that
  /// long is hardly changed by one of the window's.
  void draw(const std::function<void()>& frame) {
    std::unique_lock lock(lock_);
    drawing_ = true;
    changed_.wait_for(lock, std::chrono::milliseconds(300), [this] { return !measuring_; });
    take_turn(lock, drawing_, frame);
  }

 private:
  void take_turn(std::unique_lock<std::mutex>& lock, bool& busy, const std::function<void()>& frame) {
    const auto release = [&] {
      lock.lock();
      busy = false;
      changed_.notify_all();
    };
    busy = true;
    lock.unlock();
    try {
      frame();
    } catch (...) {
      release();
      throw;
    }
    release();
  }

  std::mutex lock_;
  std::condition_variable changed_;
  bool measuring_ = false;
  bool drawing_ = false;
};

}  // namespace triorder::app
