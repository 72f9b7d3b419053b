#include "viewer/jobs.hpp"

#include <algorithm>
#include <new>
#include <utility>

namespace triorder::app {

Jobs::Jobs(std::function<void(bool)> on_thread, std::function<void()> wake)
    : thread_([this, on_thread = std::move(on_thread), wake = std::move(wake)] { serve(on_thread, wake); }) {}

Jobs::~Jobs() {
  stop_ = true;
  {
    const std::lock_guard lock(lock_);
    closing_ = true;
  }
  changed_.notify_one();
  thread_.join();
}

Outcome Jobs::run(const Job& job) {
  const Progress progress = [this](float fraction) {
    fraction_ = fraction;
    return !stop_;
  };
  try {
    return {job.info.key, job.compute(progress)};
  } catch (const Cancelled&) {
    return {job.info.key};
  } catch (const std::bad_alloc&) {
    return {job.info.key, nullptr, job.info.label + ": out of memory"};
  } catch (const std::exception& error) {
    return {job.info.key, nullptr, error.what()};
  }
}

void Jobs::serve(const std::function<void(bool)>& on_thread, const std::function<void()>& wake) {
  on_thread(true);
  std::unique_lock lock(lock_);
  while (true) {
    changed_.wait(lock, [this] { return started_ || closing_; });
    if (closing_) break;
    started_ = false;
    lock.unlock();
    Outcome outcome = run(*running_);
    lock.lock();
    finished_ = std::move(outcome);
    wake();
  }
  on_thread(false);
}

std::optional<std::string> Jobs::collect() {
  wanted_.clear();
  std::unique_lock lock(lock_);
  std::optional<Outcome> outcome = std::exchange(finished_, std::nullopt);
  lock.unlock();
  if (!outcome) return std::nullopt;
  // A job that merely gave way leaves no trace, so that it is wanted again.
  if (outcome->value || !outcome->error.empty() || stopped_by_user_) *running_->slot = *outcome;
  running_.reset();
  stop_ = stopped_by_user_ = false;
  return outcome->error.empty() ? std::nullopt : std::optional(outcome->error);
}

bool Jobs::awaits(Urgency urgency) const {
  return std::ranges::any_of(wanted_, [urgency](const Job& job) { return job.info.urgency <= urgency; });
}

void Jobs::dispatch() {
  const auto is_running = [this](const Job& job) {
    return running_ && job.slot == running_->slot &&
           (job.info.finishes || job.info.key == running_->info.key);
  };
  if (std::exchange(cancel_all_, false)) {
    for (const Job& job : wanted_) {
      if (!is_running(job) && job.info.urgency != Urgency::idle) *job.slot = {job.info.key};
    }
    if (running_ && running_->info.urgency != Urgency::idle) stop_ = stopped_by_user_ = true;
    return;
  }
  const auto by_urgency = [](const Job& a, const Job& b) { return a.info.urgency < b.info.urgency; };
  const auto most_urgent = std::min_element(wanted_.begin(), wanted_.end(), by_urgency);
  if (running_) {
    // It may be wanted several times, and its most urgent request counts.
    const auto holds_its_own = [&](const Job& job) {
      return is_running(job) && !by_urgency(*most_urgent, job);
    };
    if (std::none_of(wanted_.begin(), wanted_.end(), holds_its_own)) stop_ = true;
  } else if (!wanted_.empty()) {
    running_ = std::move(*most_urgent);
    fraction_ = 0;
    const std::lock_guard lock(lock_);
    started_ = true;
    changed_.notify_one();
  }
}

}  // namespace triorder::app
