// Caches for the search, which copies one for every move: each is a few bytes plus an Entry for each vertex.
// They follow cache/simulate.cpp. Their clocks wrap round, so an entry must not lie idle for long.
//
// `touch` looks a vertex up and returns whether it missed. `stamp` tells one visit of a vertex from the next.
// `age` counts from 0 for the newest vertex to about `size` for one that is being evicted.
// `forget` sets up the entry of a vertex that was not shaded lately, shortly before its next look-up.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "support/basics.hpp"

namespace triorder::reorder {

using Stamp = std::uint16_t;

/// An age at which no cache here holds a vertex.
inline constexpr Stamp long_ago = 16384;

class Fifo {
 public:
  static constexpr Index max_size = long_ago / 2;
  struct Entry {
    Stamp stamp = 0;
  };

  explicit Fifo(Index size) : size_(size) {}

  static Stamp stamp(const Entry& entry) { return entry.stamp; }
  void forget(Entry& entry) const { entry.stamp = static_cast<Stamp>(now_ - long_ago); }
  Index age(const Entry& entry) const { return static_cast<Stamp>(now_ - entry.stamp); }
  bool holds(const Entry& entry) const { return age(entry) < held_; }
  void clear() { held_ = 0; }
  bool touch(Entry& entry) {
    const bool missed = !holds(entry);
    now_ += Index{missed};
    held_ = std::min(held_ + Index{missed}, size_);
    entry.stamp = missed ? static_cast<Stamp>(now_) : entry.stamp;
    return missed;
  }

 private:
  Index size_;
  Index held_ = 0;
  Index now_ = 0;
};

/// Every look-up takes a new stamp. The cache is the vertices that own the latest stamps.
class Lru {
 public:
  static constexpr Index max_size = 20;
  using Entry = Fifo::Entry;

  explicit Lru(Index size) : size_(size) {}

  static Stamp stamp(const Entry& entry) { return entry.stamp; }
  void forget(Entry& entry) const { entry.stamp = static_cast<Stamp>(now_ - long_ago); }
  Index age(const Entry& entry) const { return since(entry) * scale_ >> 16; }
  bool holds(const Entry& entry) const { return since(entry) < span_; }
  void clear() { span_ = held_ = 0; }
  bool touch(Entry& entry) {
    const bool missed = !holds(entry);
    if (!missed) owned_[entry.stamp % owned_.size()] = false;
    held_ += Index{missed};
    entry.stamp = static_cast<Stamp>(++now_);
    owned_[now_ % owned_.size()] = true;
    ++span_;
    while (held_ > size_ || span_ == owned_.size()) held_ -= Index{owned_[(now_ - --span_) % owned_.size()]};
    if (missed) scale_ = (held_ << 16) / span_;
    return missed;
  }

 private:
  Index since(const Entry& entry) const { return static_cast<Stamp>(now_ - entry.stamp); }

  Index size_;
  Index held_ = 0;
  Index span_ = 0;         // Of the stamps that may be owned by cached vertices.
  Index scale_ = 1 << 16;  // Vertices for each stamp, as a 16-bit fraction.
  Index now_ = 0;
  std::array<bool, 256> owned_{};
};

/// Direct-mapped. A larger cache is folded onto `max_size` slots, which foresees too many collisions.
class Direct {
 public:
  static constexpr Index max_size = 256;
  static constexpr std::uint16_t unnumbered = max_size;
  struct Entry {
    Stamp stamp = 0;
    std::uint16_t slot = unnumbered;  ///< Until its first use, for a vertex that is numbered by that.
  };

  explicit Direct(Index size) : size_(size) {}

  std::uint16_t slot(Index number) const { return static_cast<std::uint16_t>(number % size_ % max_size); }
  static Stamp stamp(const Entry& entry) { return entry.stamp; }
  void forget(Entry& entry) const { entry.stamp = static_cast<Stamp>(now_ - long_ago); }
  Index age(const Entry& entry) const { return static_cast<Stamp>(now_ - entry.stamp); }
  bool holds(const Entry& entry) const {
    const bool in_batch = age(entry) < shaded_;
    return (owners_[entry.slot] == entry.stamp) & in_batch;
  }
  void clear() { shaded_ = 0; }
  bool touch(Entry& entry) {
    if (holds(entry)) return false;
    if (entry.slot == unnumbered) entry.slot = slot(numbered_++);
    owners_[entry.slot] = entry.stamp = static_cast<Stamp>(++now_);
    shaded_ = std::min<Index>(shaded_ + 1, long_ago / 2);
    return true;
  }

 private:
  Index size_;
  Index shaded_ = 0;
  Index numbered_ = 0;
  Index now_ = 0;
  std::array<Stamp, max_size + 1> owners_{};
};

/// Eight FIFOs at once, one in each lane of a vector. The smallest answers for the bank.
/// Only the last is emptied between batches.
class FifoBank {
 public:
  using Entry = std::array<Stamp, 8>;
  static constexpr Entry sizes{8, 10, 12, 16, 32, 64, 128, 32};

  explicit FifoBank(Index /*size*/) {}

  static Stamp stamp(const Entry& entry) { return entry[0]; }
  Index age(const Entry& entry) const { return static_cast<Stamp>(now_[0] - entry[0]); }
  bool holds(const Entry& entry) const { return age(entry) < sizes[0]; }
  bool holds_in_batch(const Entry& entry) const {
    return static_cast<Stamp>(now_.back() - entry.back()) < sizes.back();
  }
  void forget(Entry& entry) const {
    for (std::size_t i = 0; i < entry.size(); ++i) entry[i] = static_cast<Stamp>(now_[i] - long_ago);
  }
  void clear() {
    now_.back() = static_cast<Stamp>(now_.back() + sizes.back());
    ++batches_;
  }
  bool touch(Entry& entry) {
    const bool missed = !holds(entry);
#ifdef __GNUC__
    using Lanes = Stamp __attribute__((vector_size(sizeof(Entry))));
    const auto stamps = std::bit_cast<Lanes>(entry);
    auto now = std::bit_cast<Lanes>(now_);
    const auto misses = std::bit_cast<Lanes>(now - stamps >= std::bit_cast<Lanes>(sizes));
    now -= misses;
    now_ = std::bit_cast<Entry>(now);
    entry = std::bit_cast<Entry>((now & misses) | (stamps & ~misses));
#else
    for (std::size_t i = 0; i < entry.size(); ++i) {
      if (static_cast<Stamp>(now_[i] - entry[i]) >= sizes[i]) entry[i] = ++now_[i];
    }
#endif
    return missed;
  }

  /// The misses since the bank was `before`, at a quarter of each lane's cost.
  int cost_since(const FifoBank& before, const std::array<int, 8>& costs) const {
    int cost = -costs.back() * sizes.back() * (batches_ - before.batches_);
    for (std::size_t i = 0; i < now_.size(); ++i) {
      cost += costs[i] * static_cast<Stamp>(now_[i] - before.now_[i]);
    }
    return cost / 4;
  }

 private:
  Entry now_{};
  int batches_ = 0;
};

}  // namespace triorder::reorder
