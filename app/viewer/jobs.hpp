// Work in the background, asked for anew in each frame. The window says what it wants to show; whatever is
// missing is computed on one thread, most urgent first, and what is no longer wanted is cancelled.
// One thread, because a second job would disturb every time that is measured.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "triorder/error.hpp"

namespace triorder::app {

/// What a job produced, under a key that names everything it depended on.
struct Outcome {
  std::string key;
  std::shared_ptr<void> value;  ///< Null if the job failed or was cancelled.
  std::string error;            ///< Empty if it was cancelled.
};

/// Holds the last outcome of one kind of job. Only the window's thread touches it.
template <class T>
class Slot {
 public:
  /// Null unless the job for this key has succeeded.
  std::shared_ptr<T> get(const std::string& key) const { return settled(key) ? latest() : nullptr; }
  std::shared_ptr<T> latest() const { return std::static_pointer_cast<T>(outcome_->value); }

  bool settled(const std::string& key) const { return outcome_->key == key; }
  bool failed(const std::string& key) const { return settled(key) && !outcome_->value; }
  bool cancelled(const std::string& key) const { return failed(key) && outcome_->error.empty(); }

  /// Empty unless the last job failed by itself.
  const std::string& error() const { return outcome_->error; }

  /// Lets a job that failed or was cancelled be tried again.
  void retry() const {
    if (!outcome_->value) outcome_->key.clear();
  }
  void clear() const { *outcome_ = {}; }

 private:
  friend class Jobs;
  std::shared_ptr<Outcome> outcome_ = std::make_shared<Outcome>();
};

/// A job gives way to a more urgent one, and starts again later.
enum class Urgency { command, shown, ahead, idle };

struct JobInfo {
  std::string key;  ///< Not empty.
  std::string label;
  Urgency urgency = Urgency::shown;
  /// It is short, and runs to its end though its key has moved on, so that a dragged slider shows steps.
  bool finishes = false;
};

class Jobs {
 public:
  /// `on_thread` runs on the new thread, with true before the first job and false after the last.
  /// `wake` is called from there whenever a job ends.
  Jobs(std::function<void(bool)> on_thread, std::function<void()> wake);
  ~Jobs();
  Jobs(const Jobs&) = delete;
  Jobs& operator=(const Jobs&) = delete;

  /// The value if it is ready. Otherwise null, and `compute` is in line, unless it has failed for this key.
  /// `compute` takes a Progress and returns a shared_ptr<T>. It must own everything that it reads.
  template <class T, class Compute>
  std::shared_ptr<T> want(const Slot<T>& slot, JobInfo info, Compute compute) {
    if (slot.settled(info.key)) return slot.latest();
    wanted_.push_back(
        {std::move(info), slot.outcome_, [compute = std::move(compute)](const Progress& progress) {
           return std::const_pointer_cast<std::remove_const_t<T>>(std::shared_ptr<T>(compute(progress)));
         }});
    return nullptr;
  }

  /// Begins a frame: stores what has been finished. Returns the message of a job that failed.
  std::optional<std::string> collect();

  /// Ends a frame: starts, keeps or cancels work by what was wanted since collect().
  void dispatch();

  /// At the next dispatch(), stops the running job and drops those in line, but for idle ones.
  void cancel_all() { cancel_all_ = true; }

  /// Whether a job at least this urgent has been wanted since collect().
  bool awaits(Urgency urgency) const;

  const JobInfo* running() const { return running_ ? &running_->info : nullptr; }
  float fraction() const { return fraction_; }
  bool stopping() const { return stop_; }

 private:
  struct Job {
    JobInfo info;
    std::shared_ptr<Outcome> slot;
    std::function<std::shared_ptr<void>(const Progress&)> compute;
  };

  void serve(const std::function<void(bool)>& on_thread, const std::function<void()>& wake);
  Outcome run(const Job& job);

  std::vector<Job> wanted_;
  std::optional<Job> running_;  ///< The thread reads it from `started_` until `finished_`.
  bool cancel_all_ = false;
  bool stopped_by_user_ = false;
  std::atomic<bool> stop_ = false;
  std::atomic<float> fraction_ = 0;

  std::mutex lock_;
  std::condition_variable changed_;
  bool started_ = false;
  bool closing_ = false;
  std::optional<Outcome> finished_;
  std::thread thread_;
};

}  // namespace triorder::app
