// Beam search over sequences of fans.
//
// States compete with those that have drawn as many triangles. A state's value is its misses, less the
// vertices that it has finished, plus a fitted prospect for each vertex that it could still finish in time.
// So a vertex is paid for when it is given up, not when it is shaded again, and lines can be compared early.
//
// A state is copied for every move, so it holds only a window: the vertices on which states may differ.
// Now and then the best line's older moves are committed, and the vertices behind them leave the window.
#pragma once

#include <bit>
#include <limits>
#include <type_traits>

#include "reorder/caches.hpp"
#include "reorder/plan.hpp"
#include "support/random.hpp"

namespace triorder::reorder {

/// Copyable. The rings and the plan must outlive it. `numbers` is as for race_order.
template <class Cache>
class Beam {
 public:
  Beam(const Rings& rings, std::span<const Index> numbers, const Plan& plan)
      : rings_(&rings),
        plan_(&plan),
        lane_costs_(lane_costs(plan.weights, rings.irregular_percent())),
        vertices_(numbers.size()),
        steps_(std::min(history_levels, rings.triangle_count() + 1) * plan.width),
        twins_(std::bit_ceil(4 * plan.width)) {
    [[maybe_unused]] const State& root = states_[new_state()];
    for (Index v = 0; v < numbers.size(); ++v) {
      const std::size_t corners = rings[v].size();
      vertices_[v].left = corners > max_fan ? hub : static_cast<std::uint8_t>(corners);
      if constexpr (std::is_same_v<Cache, Direct>) {
        if (numbers[v] != no_index) vertices_[v].entry.slot = root.cache.slot(numbers[v]);
      }
    }
    offer_moves(0, 0);
  }

  /// Searches on until `drawn` triangles. A `salt` other than 0 decides near ties at random, so that copies
  /// of a beam part ways.
  void advance(Index drawn, std::uint64_t salt) {
    salt_ = salt;
    while (level_ < drawn) {
      ++level_;
      const Index id = make_level();
      if (id == no_index) continue;
      const State& best = states_[id];
      standing_ += (best.value - standing_) / 4;
      if (level_ == rings_->triangle_count()) {
        standing_ = best.value;
        commit(best, 0);
      } else if (level_ >= last_commit_ + depth / 2 || window_.size() > window_size / 2) {
        for (Index kept = depth; commit(best, kept), kept != 0 && window_.size() > window_size * 3 / 8;)
          kept /= 2;
      }
    }
  }

  /// The value of the best states of the last few levels.
  int standing() const { return standing_; }

  /// The fans that are committed: all of them, once the last triangle is drawn.
  std::span<const Fan> fans() const { return fans_; }

 private:
  using Entry = typename Cache::Entry;
  using Slot = std::uint16_t;  // A place in the window.

  static constexpr bool universal = std::is_same_v<Cache, FifoBank>;

  static constexpr Slot no_slot = 0xffff;
  static constexpr Index window_size = 768;
  static constexpr Index move_slots = 2 * max_fan + 1;  // The most that one move adds to the window.
  static constexpr Index front_size = 160;
  static constexpr std::uint8_t hub = 255;  // In place of the triangles left. It is never counted down.
  static constexpr Index depth = universal ? 48 : 96;  // The triangles for which a choice stays open.
  static constexpr Index queued_levels = 32;
  static constexpr Index history_levels = 256;
  static constexpr Index bin_count = 64;
  static constexpr int bin_width = miss_cost / 16;
  static constexpr int worst = std::numeric_limits<int>::max() / 2;
  static_assert(queued_levels > max_fan && history_levels > depth * 3 / 2 + 3 * max_fan);
  static_assert(front_size <= window_size * 3 / 8);

  // One fan of a line.
  struct Step {
    Index parent = no_index;
    Index drawn = 0;  // Triangles, with this fan.
    Fan fan{};
  };

  // A fan that a state could draw next.
  struct Move {
    int value;  // Expected of the state that it leads to.
    Index centre;
    std::uint16_t state;
    bool turned;  // Drawn from its less promising end.
  };

  // What all states agree on. It is out of date while the vertex is in a state's window.
  struct Vertex {
    Entry entry{};
    std::uint8_t left = 0;
    std::uint8_t epoch = 0;  // When it last left the window.
    Slot slot = no_slot;
  };

  struct Visit {
    Slot slot;
    Stamp stamp;
  };

  struct Head {
    Cache cache;
    Index batch_triangles = 0;
    Index batch_vertices = 0;
    int cost = 0;
    std::uint64_t hash = 0;  // Of the set of triangles drawn.
    Index step = 0;
    Index first_unfinished = 0;
  };

  struct State : Head {
    explicit State(const Head& head) : Head(head) {}

    int value = 0;
    bool dropped = false;
    Index front_count = 0;
    Index slot_count = 0;  // Later slots were added after this state was made.
    // Unfinished vertices shaded lately, oldest first.
    std::array<Visit, front_size + 3 * max_fan + 1> front;
    std::array<std::uint8_t, window_size> left;
    std::array<Entry, window_size> entries;
  };

  struct Level {
    std::vector<Move> moves;
    std::vector<Index> last_use;  // The states that have no moves at later levels.
    int best = worst;
  };

  struct Twin {
    Index level = 0;
    Index state = 0;
  };

  Index new_state() {
    if (free_states_.empty()) {
      states_.emplace_back(Head{Cache(plan_->model.size)});
      return to_index(states_.size() - 1);
    }
    const Index state = free_states_.back();
    free_states_.pop_back();
    return state;
  }

  // Plays the best moves that lead to this level, and returns the best state that they make.
  Index make_level() {
    Level& level = levels_[level_ % queued_levels];
    Index best = no_index;
    Index made = 0;
    for (const Move& move : best_moves(level)) {
      if (window_.size() + move_slots > window_size && best != no_index) break;
      const Index id = new_state();
      State& state = states_[id];
      const Index step = level_ % history_levels * plan_->width + made++;
      steps_[step] = play(states_[move.state], move, state);
      state.step = step;
      const Index choices = appraise(state);

      Twin& twin = twins_[state.hash & (twins_.size() - 1)];
      if (twin.level == level_ && states_[twin.state].hash == state.hash) {
        if (states_[twin.state].value <= state.value) {
          free_states_.push_back(id);
          continue;
        }
        states_[twin.state].dropped = true;
      }
      twin = {level_, id};
      if (best == no_index || state.value < states_[best].value) best = id;
      if (level_ < rings_->triangle_count()) offer_moves(id, choices);
    }
    free_states_.insert(free_states_.end(), level.last_use.begin(), level.last_use.end());
    level.last_use.clear();
    level.moves.clear();
    level.best = worst;
    return best;
  }

  // At most `width` moves, roughly best first, by a counting sort.
  std::span<const Move> best_moves(Level& level) {
    const auto bin = [&](const Move& move) {
      return std::min(static_cast<Index>(move.value - level.best) / bin_width, bin_count - 1);
    };
    std::size_t kept = 0;
    for (const Move& move : level.moves) {
      level.moves[kept] = move;
      kept += states_[move.state].dropped ? 0 : 1;
    }
    level.moves.resize(kept);
    std::array<Index, bin_count + 1> starts{};
    for (const Move& move : level.moves) ++starts[bin(move) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    if (sorted_.size() < level.moves.size()) sorted_.resize(level.moves.size());
    for (const Move& move : level.moves) sorted_[starts[bin(move)]++] = move;
    const std::size_t count = std::min<std::size_t>(level.moves.size(), plan_->width);
    // The margin follows what is needed to fill the beam about twice.
    margin_ = std::clamp(margin_ + (level.moves.size() > 3 * plan_->width ? -4 : 4), bin_width,
                         int{bin_count} * bin_width);
    return {sorted_.data(), count};
  }

  // An entry from two epochs ago is forgotten before the cache's clock can come round to its stamp.
  std::uint8_t epoch() const { return static_cast<std::uint8_t>(level_ / 4096 + 2); }

  Slot slot_of(Index v, State& state) {
    Vertex& vertex = vertices_[v];
    if (vertex.slot == no_slot) {
      vertex.slot = static_cast<Slot>(window_.size());
      window_.push_back(v);
      if (static_cast<std::uint8_t>(epoch() - vertex.epoch) >= 2) state.cache.forget(vertex.entry);
      changed_at_[vertex.slot] = 0;
      state.left[vertex.slot] = vertex.left;
      state.entries[vertex.slot] = vertex.entry;
    }
    return vertex.slot;
  }

  // Brings a state's window up to the full length.
  void extend(State& state, Index from) const {
    for (Index slot = from; slot < window_.size(); ++slot) {
      state.left[slot] = vertices_[window_[slot]].left;
      state.entries[slot] = vertices_[window_[slot]].entry;
    }
  }

  Step play(const State& parent, const Move& move, State& state) {
    std::copy_n(parent.front.begin(), parent.front_count, state.front.begin());
    std::copy_n(parent.left.begin(), parent.slot_count, state.left.begin());
    std::copy_n(parent.entries.begin(), parent.slot_count, state.entries.begin());
    extend(state, parent.slot_count);
    state.cache = parent.cache;

    const std::span<const Wedge> ring = (*rings_)[move.centre];
    const Slot centre = slot_of(move.centre, state);
    std::array<Slot, max_fan> from;
    std::array<Slot, max_fan> to;
    std::uint32_t left = 0;
    for (Index i = 0; i < ring.size(); ++i) {
      from[i] = slot_of(ring[i].from, state);
      to[i] = slot_of(ring[i].to, state);
      left |= (Index{state.left[from[i]] != 0} & Index{state.left[to[i]] != 0} &
               Index{ring[i].triangle != no_index})
              << i;
    }
    state.slot_count = to_index(window_.size());
    const FanOrder order(left, to_index(ring.size()));

    Head head = parent;
    const auto age = [&](Slot slot) { return head.cache.age(state.entries[slot]); };
    const bool backward =
        move.turned != runs_backward(age(centre), age(from[order(0, false)]), age(to[order(0, true)]));
    Index front_count = parent.front_count;
    int misses = 0;
    int finished = 0;
    for (Index i = 0; i < order.size(); ++i) {
      const Index place = order(i, backward);
      const std::array<Slot, 3> corners = fan_corners(centre, from[place], to[place], backward);
      if (plan_->model.batch_vertices != 0 && head.batch_vertices + 3 > plan_->model.batch_vertices) {
        Index needed = head.batch_vertices;
        for (const Slot slot : corners) needed += holds_in_batch(head.cache, state.entries[slot]) ? 0 : 1;
        if (needed > plan_->model.batch_vertices) start_batch(head);
      }
      for (const Slot slot : corners) {
        head.batch_vertices += Index{!holds_in_batch(head.cache, state.entries[slot])};
        const bool missed = head.cache.touch(state.entries[slot]);
        state.front[front_count] = {slot, Cache::stamp(state.entries[slot])};
        front_count += Index{missed || std::is_same_v<Cache, Lru>};
        misses += int{missed};
        const auto now_left = static_cast<std::uint8_t>(state.left[slot] - (state.left[slot] != hub ? 1 : 0));
        state.left[slot] = now_left;
        finished += int{now_left == 0};
        changed_at_[slot] = level_;
      }
      if (++head.batch_triangles == plan_->model.batch_triangles) start_batch(head);
      head.hash += Random(ring[place].triangle).next();
    }
    if constexpr (universal) {
      head.cost += head.cache.cost_since(parent.cache, lane_costs_);
    } else {
      head.cost += misses * miss_cost;
    }
    head.cost += finished * plan_->weights.finished;
    static_cast<Head&>(state) = head;
    state.front_count = front_count;
    state.dropped = false;
    return {parent.step, level_, {move.centre & 0x7fffffff, backward}};
  }

  // Whether to draw a fan against its winding, given the ages of its centre and its two ends. It starts at
  // the newer end, which keeps a band's front in order, unless the other would be evicted first.
  bool runs_backward(Index centre, Index first, Index last) const {
    const Index older = std::max(first, last);
    return (last < first) != ((older > centre) & (older < plan_->lifetime));
  }

  static bool holds_in_batch(const Cache& cache, const Entry& entry) {
    if constexpr (universal) {
      return cache.holds_in_batch(entry);
    } else {
      return cache.holds(entry);
    }
  }

  static void start_batch(Head& head) {
    head.cache.clear();
    head.batch_triangles = head.batch_vertices = 0;
  }

  // Tidies the state's front, sets its value and fills move_costs_. Returns the length of the front.
  Index appraise(State& state) {
    Index count = 0;
    for (Index i = 0; i < state.front_count; ++i) {
      const Visit visit = state.front[i];
      const Entry& entry = state.entries[visit.slot];
      state.front[count] = visit;
      count += Index{Index{state.left[visit.slot]} - 1 < max_fan} &
               Index{Cache::stamp(entry) == visit.stamp} & Index{state.cache.age(entry) < plan_->horizon};
    }
    state.front_count = count = std::min(count, front_size);

    int room = worst;  // Misses until the batch ends.
    Index phase = 0;
    if (const Index limit = plan_->model.batch_triangles; limit != 0) {
      room = static_cast<int>(std::min<Index>(limit - state.batch_triangles, long_ago) / 2);
      phase = to_index(std::uint64_t{state.batch_triangles} * Plan::phases / limit);
    }
    if (const Index limit = plan_->model.batch_vertices; limit != 0) {
      room = std::min(room, static_cast<int>(std::min<Index>(limit - state.batch_vertices, long_ago)));
      phase = std::clamp(state.batch_vertices * Plan::phases / limit, phase, Plan::phases);
    }

    if constexpr (universal) room = worst;  // The front belongs to a lane that is never emptied.

    // In an LRU cache hits age the other vertices too, and a band has about one for each miss.
    constexpr int ageing = std::is_same_v<Cache, Lru> ? 2 : 1;
    int prospects = 0;
    int needed = 0;  // Misses to finish the older vertices that can be saved.
    Index rank = 0;
    for (Index i = 0; i < count; ++i) {
      const Slot slot = state.front[i].slot;
      const Index age = state.cache.age(state.entries[slot]);
      const int left = state.left[slot];
      const int cached = -int{state.cache.holds(state.entries[slot])};
      const Plan::Costs& by_age = plan_->by_age[(age + (plan_->horizon & ~cached)) * Plan::columns +
                                                std::min<Index>(left, Plan::columns - 1)];
      const int slack = std::min(static_cast<int>(plan_->lifetime - age) / ageing, room + 1) - needed - left;
      const Plan::Costs& by_slack = plan_->by_slack[std::clamp(slack + 3, 0, 7)];
      const Plan::Costs& by_rank = plan_->by_rank[std::min(rank, plan_->lifetime)];
      prospects += by_age.prospect + ((by_slack.prospect + by_rank.prospect) & cached);
      move_costs_[i] = by_age.move + ((by_slack.move + by_rank.move) & cached);
      needed += (left - 2) & cached & -int{slack >= 0};
      rank -= cached;
    }
    const int noise = static_cast<int>(state.hash * salt_ >> 56) * miss_cost * 3 / 4096;
    state.value = state.cost + prospects * plan_->kept_share[phase] / 512 + plan_->phase_cost[phase] + noise;
    return count;
  }

  // The number of triangles in a vertex's fan. It is fewer than its corners if some are degenerate.
  Index fan_size(const State& state, Index centre, Index corners) const {
    if (!rings_->has_degenerate()) return corners;
    Index count = 0;
    for (const Wedge& wedge : (*rings_)[centre]) {
      count += Index{wedge.triangle != no_index && left_in(state, wedge.from) != 0 &&
                     left_in(state, wedge.to) != 0};
    }
    return count;
  }

  Index left_in(const State& state, Index v) const {
    const Vertex& vertex = vertices_[v];
    return vertex.slot < state.slot_count ? state.left[vertex.slot] : vertex.left;
  }

  // Queues the promising moves of the state that was appraised last, and always its best one.
  void offer_moves(Index id, Index choices) {
    State& state = states_[id];
    Index longest = 0;
    const auto offer = [&](Index centre, Index size, int cost, bool turned) {
      Level& level = levels_[(level_ + size) % queued_levels];
      const int value = state.value + cost;
      level.moves.push_back({value, centre, static_cast<std::uint16_t>(id), turned});
      level.best = std::min(level.best, value);
      longest = std::max(longest, size);
    };
    int lowest = worst;
    for (Index i = 0; i < choices; ++i) lowest = std::min(lowest, move_costs_[i]);
    for (Index i = 0; i < choices; ++i) {
      const Slot slot = state.front[i].slot;
      const Index size = fan_size(state, window_[slot], state.left[slot]);
      const int cost = move_costs_[i];
      const int limit = levels_[(level_ + size) % queued_levels].best + margin_ - state.value;
      if (cost > std::max(lowest, std::min(limit, lowest + margin_))) continue;
      offer(window_[slot], size, cost, false);
      const int turned = cost + plan_->weights.turn;
      if (size > 2 && turned < limit) offer(window_[slot], size, turned, true);
    }
    if (choices == 0) {
      while (vertices_[first_unfinished_].left - 1U >= max_fan) ++first_unfinished_;
      Index& v = state.first_unfinished;
      for (v = std::max(v, first_unfinished_); left_in(state, v) - 1 >= max_fan;) ++v;
      offer(v, fan_size(state, v, left_in(state, v)), miss_cost, false);
    }
    levels_[(level_ + longest) % queued_levels].last_use.push_back(id);
  }

  // Commits the line of `best` but for its last `kept` triangles, and drops the states that left it earlier.
  void commit(const State& best, Index kept) {
    last_commit_ = level_;
    const auto ancestor = [&](Index step, Index drawn) {
      while (step != anchor_ && steps_[step].drawn > drawn) step = steps_[step].parent;
      return step;
    };
    const Index anchor = ancestor(best.step, level_ - std::min(level_, kept));
    std::vector<State*> survivors;
    for (const Level& level : levels_) {
      for (const Index id : level.last_use) {
        State& state = states_[id];
        state.dropped = state.dropped || ancestor(state.step, steps_[anchor].drawn) != anchor;
        if (!state.dropped) survivors.push_back(&state);
      }
    }
    std::vector<Index> line;
    for (Index step = anchor; step != anchor_; step = steps_[step].parent) line.push_back(step);
    for (std::size_t i = line.size(); i-- > 0;) fans_.push_back(steps_[line[i]].fan);
    anchor_ = anchor;
    if (!survivors.empty()) shrink_window(survivors, steps_[anchor].drawn);
  }

  // Retires the vertices that are in no front and that no line has changed since `agreed_level`.
  void shrink_window(std::span<State* const> states, Index agreed_level) {
    std::array<bool, window_size> in_front{};
    for (State* state : states) {
      extend(*state, state->slot_count);
      for (Index i = 0; i < state->front_count; ++i) in_front[state->front[i].slot] = true;
    }
    std::array<Slot, window_size> old_slots;
    std::array<Slot, window_size> new_slots;
    Slot count = 0;
    for (Index slot = 0; slot < window_.size(); ++slot) {
      Vertex& vertex = vertices_[window_[slot]];
      if (!in_front[slot] && changed_at_[slot] <= agreed_level) {
        vertex = {states[0]->entries[slot], states[0]->left[slot], epoch(), no_slot};
        continue;
      }
      window_[count] = window_[slot];
      changed_at_[count] = changed_at_[slot];
      old_slots[count] = static_cast<Slot>(slot);
      new_slots[slot] = vertex.slot = count++;
    }
    window_.resize(count);
    for (State* state : states) {
      for (Slot slot = 0; slot < count; ++slot) {
        state->left[slot] = state->left[old_slots[slot]];
        state->entries[slot] = state->entries[old_slots[slot]];
      }
      for (Index i = 0; i < state->front_count; ++i) state->front[i].slot = new_slots[state->front[i].slot];
      state->slot_count = count;
    }
  }

  const Rings* rings_;
  const Plan* plan_;
  std::array<int, 8> lane_costs_;
  std::vector<Vertex> vertices_;
  std::vector<Step> steps_;
  std::vector<Twin> twins_;  // By hash: the state of this level that has drawn those triangles.
  std::vector<State> states_;
  std::vector<Index> free_states_;
  std::array<Level, queued_levels> levels_;
  std::vector<Move> sorted_;
  std::vector<Index> window_;  // Each slot's vertex.
  std::array<Index, window_size> changed_at_{};
  std::array<int, front_size> move_costs_{};
  int margin_ = 2 * miss_cost;  // Moves that much worse than their level's best are not queued.
  Index level_ = 0;             // Triangles drawn by the states being made.
  Index last_commit_ = 0;
  Index anchor_ = 0;  // The last step committed.
  Index first_unfinished_ = 0;
  std::vector<Fan> fans_;
  std::uint64_t salt_ = 0;
  int standing_ = 0;
};

}  // namespace triorder::reorder
