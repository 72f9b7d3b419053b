// The lead caches of the search. It copies one for every move, so each is a few words, and the rest of what
// it knows lies in an Entry for each vertex. They follow cache/simulate.cpp.
//
// All three have these members:
//   holds(entry)   whether a look-up would hit
//   touch(entry)   looks the vertex up, and returns whether it missed
//   clear()        begins a batch
//   forget(entry)  makes the entry that of a vertex which was not shaded lately
//   ages()         a function from an entry to its age: 0 for the newest vertex, about `size` at eviction
//
// Their clocks have 16 bits and wrap round, so an entry that has lain idle must be forgotten before its next
// use: see max_idle.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "support/basics.hpp"

namespace triorder::reorder {

/// A reading of a cache's clock, which ticks at most three times for each triangle.
using Stamp = std::uint16_t;

/// An age at which no cache of the search holds a vertex.
inline constexpr Stamp long_ago = 16384;

/// The triangles for which an entry may lie idle. Its age then stays below 32,768, even if it was `long_ago`.
inline constexpr Index max_idle = 4096;

class Fifo {
 public:
  static constexpr Index max_size = long_ago / 2;
  static constexpr bool hits_renew = false;
  struct Entry {
    Stamp stamp = 0;  ///< Of its last miss.
  };

  explicit Fifo(Index size) : size_(size) {}

  bool holds(const Entry& entry) const { return since(entry) < held_; }
  bool touch(Entry& entry) {
    const bool missed = !holds(entry);
    now_ += Index{missed};
    held_ = std::min(held_ + Index{missed}, size_);
    entry.stamp = missed ? static_cast<Stamp>(now_) : entry.stamp;
    return missed;
  }
  void clear() { held_ = 0; }
  void forget(Entry& entry) const { entry.stamp = static_cast<Stamp>(now_ - long_ago); }
  auto ages() const {
    return [now = now_](const Entry& entry) -> Index { return static_cast<Stamp>(now - entry.stamp); };
  }

 private:
  Index since(const Entry& entry) const { return static_cast<Stamp>(now_ - entry.stamp); }

  Index size_;
  Index held_ = 0;
  Index now_ = 0;
};

/// Every look-up takes a new stamp, and the cache is the vertices that own the latest stamps. It sees 64
/// look-ups back, which on a surface is enough for `max_size` vertices.
class Lru {
 public:
  static constexpr Index max_size = 20;
  static constexpr bool hits_renew = true;
  using Entry = Fifo::Entry;  ///< With the stamp of its last look-up.

  explicit Lru(Index size) : size_(size) {}

  bool holds(const Entry& entry) const { return (owned_ & bit_of(entry)) != 0; }
  bool touch(Entry& entry) {
    const std::uint64_t own = owned_ & bit_of(entry);
    const bool missed = own == 0;
    owned_ ^= own;
    held_ += Index{missed} - static_cast<Index>(owned_ & 1);
    owned_ = owned_ >> 1 | newest;
    const bool evicts = held_ > size_;
    owned_ &= owned_ - std::uint64_t{evicts};
    held_ -= Index{evicts};
    entry.stamp = static_cast<Stamp>(++now_);
    return missed;
  }
  void clear() { owned_ = held_ = 0; }
  void forget(Entry& entry) const { entry.stamp = static_cast<Stamp>(now_ - long_ago); }

  /// An estimate, which takes the cached vertices to be spread evenly over their stamps.
  auto ages() const {
    const auto span = static_cast<Index>(reach - std::countr_zero(owned_ | newest));
    const Index vertices_per_stamp = (std::max<Index>(held_, 1) << 16) / span;  // A 16-bit fraction.
    return [now = now_, vertices_per_stamp](const Entry& entry) -> Index {
      return static_cast<Stamp>(now - entry.stamp) * vertices_per_stamp >> 16;
    };
  }

 private:
  static constexpr Index reach = 64;
  static constexpr std::uint64_t newest = std::uint64_t{1} << (reach - 1);

  std::uint64_t bit_of(const Entry& entry) const {
    const Index since = static_cast<Stamp>(now_ - entry.stamp);
    return (std::uint64_t{since < reach} << (reach - 1)) >> (since % reach);
  }

  std::uint64_t owned_ = 0;  // A bit for each stamp that a cached vertex owns, with the newest highest.
  Index size_;
  Index held_ = 0;
  Index now_ = 0;
};

/// Direct-mapped. A larger cache is folded onto `max_size` slots, which foresees too many collisions.
class Direct {
 public:
  static constexpr Index max_size = 256;
  static constexpr bool hits_renew = false;
  static constexpr std::uint16_t unnumbered = max_size;
  struct Entry {
    Stamp stamp = 0;                  ///< Of its last miss.
    std::uint16_t slot = unnumbered;  ///< Until its first use, for a vertex that is numbered by that.
  };

  explicit Direct(Index size) : size_(size) {}

  std::uint16_t slot(Index number) const { return static_cast<std::uint16_t>(number % size_ % max_size); }

  bool holds(const Entry& entry) const {
    const bool in_batch = static_cast<Stamp>(now_ - entry.stamp) < shaded_;
    return (owners_[entry.slot] == entry.stamp) & in_batch;
  }
  bool touch(Entry& entry) {
    if (holds(entry)) return false;
    if (entry.slot == unnumbered) entry.slot = slot(numbered_++);
    owners_[entry.slot] = entry.stamp = static_cast<Stamp>(++now_);
    shaded_ = std::min<Index>(shaded_ + 1, long_ago / 2);
    return true;
  }
  void clear() { shaded_ = 0; }
  void forget(Entry& entry) const { entry.stamp = static_cast<Stamp>(now_ - long_ago); }
  auto ages() const {
    return [now = now_](const Entry& entry) -> Index { return static_cast<Stamp>(now - entry.stamp); };
  }

 private:
  Index size_;
  Index shaded_ = 0;
  Index numbered_ = 0;
  Index now_ = 0;
  std::array<Stamp, max_size + 1> owners_{};
};

}  // namespace triorder::reorder
