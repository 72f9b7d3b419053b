// Fits the constants of the fan orderings on generated meshes, and writes core/src/reorder/fitted.inc.
// The method is a separable natural evolution strategy (Schaul, Glasmachers and Schmidhuber, 2011).
#include <fmt/format.h>
#include <meshoptimizer.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <sstream>

#include "mesh/adjacency.hpp"
#include "mesh/build.hpp"
#include "reorder/greedy.hpp"
#include "reorder/race.hpp"
#include "reorder/search.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"

namespace triorder::reorder {
namespace {

// Only connectivity matters to these orderings.
struct Net {
  std::vector<Index> indices;
  Index vertex_count = 0;
};

struct NetStyle {
  double drift;    // The share of a ring's vertices that the next ring may gain or lose.
  double stagger;  // 0.5 makes triangles; 0 makes quads, whose diagonals turn every few cells.
  double flips;    // The share of edges that are flipped.
  Index pieces;
  bool open;  // Sheets, as between texture seams, instead of closed tubes.
};

// With lines of defects like range scans, regular like CAD, irregular like simplified meshes, and quads.
constexpr std::array<NetStyle, 10> styles{{{0.04, 0.5, 0.002, 1, false},
                                           {0.12, 0.5, 0.02, 6, false},
                                           {0.12, 0.5, 0.01, 1, false},
                                           {0.03, 0, 0.01, 6, false},
                                           {0.01, 0.5, 0, 1, false},
                                           {0.06, 0.5, 0.01, 8, true},
                                           {0.2, 0.5, 0.08, 1, false},
                                           {0, 0.5, 0, 6, true},
                                           {0.06, 0.5, 0.02, 1, true},
                                           {0.01, 0, 0, 1, false}}};

void flip_edges(Net& net, double share, Random& random) {
  std::vector<Index>& indices = net.indices;
  const std::vector<Index> twins = twin_edges(indices, net.vertex_count);
  std::vector<Index> valences(net.vertex_count);
  for (const Index v : indices) ++valences[v];
  std::vector<bool> flipped(indices.size() / 3);
  for (Index h = 0; h < indices.size(); ++h) {
    const Index twin = twins[h];
    if (twin > h || flipped[h / 3] || flipped[twin / 3] || random.unit() >= share) continue;
    const Index c = indices[previous_corner(h)];
    const Index d = indices[previous_corner(twin)];
    if (std::min(valences[indices[h]], valences[indices[twin]]) <= 4) continue;
    --valences[indices[h]];
    --valences[indices[twin]];
    ++valences[c];
    ++valences[d];
    indices[next_corner(h)] = d;
    indices[next_corner(twin)] = c;
    flipped[h / 3] = flipped[twin / 3] = true;
  }
}

// Rings of vertices, each stitched to the next.
void add_piece(Net& net, const NetStyle& style, Index triangles, Random& random) {
  const double girth = std::sqrt(triangles / 2.0) * (0.6 + 0.6 * random.unit());
  std::vector<std::vector<double>> rings;  // Each vertex's way round, as a fraction.
  std::vector<Index> firsts;
  for (const Index end = net.vertex_count + triangles / 2; net.vertex_count < end;) {
    const Index count = to_index(girth * (1 + style.drift * (random.unit() - 0.5)));
    const double shift = style.stagger * static_cast<double>(rings.size() % 2);
    std::vector<double>& ring = rings.emplace_back();
    double jitter = 0;
    for (Index i = 0; i < count; ++i) {
      if (random.below(4) == 0) jitter = 0.05 * random.unit();
      ring.push_back((i + shift + jitter) / count);
    }
    if (!style.open) ring.push_back(ring[0] + 1);
    firsts.push_back(net.vertex_count);
    net.vertex_count += count;
  }
  firsts.push_back(net.vertex_count);
  for (std::size_t r = style.open ? 1 : 0; r < rings.size(); ++r) {
    const std::size_t s = (r + rings.size() - 1) % rings.size();
    const auto vertex = [&](std::size_t ring, Index i) {
      return firsts[ring] + i % (firsts[ring + 1] - firsts[ring]);
    };
    for (Index i = 0, j = 0; i + 1 < rings[r].size() || j + 1 < rings[s].size();) {
      const bool along_s =
          i + 1 == rings[r].size() ||
          (j + 1 < rings[s].size() && rings[s][j] + rings[s][j + 1] < rings[r][i] + rings[r][i + 1]);
      net.indices.push_back(vertex(r, i));
      net.indices.push_back(vertex(s, j));
      net.indices.push_back(along_s ? vertex(s, ++j) : vertex(r, ++i));
    }
  }
}

Net make_net(const NetStyle& style, Index triangles, Random& random) {
  Net net;
  const Index pieces = std::clamp<Index>(triangles / 1000, 1, style.pieces);
  for (Index i = 0; i < pieces; ++i) add_piece(net, style, triangles / pieces, random);
  flip_edges(net, style.flips, random);
  return net;
}

// One set of weights, and how to fit it.
struct Subject {
  std::string_view name;
  std::vector<std::string_view> targets;  // Taken in turn. With none, the ten models count.
  Index triangles;                        // Of each mesh.
  Index states;                           // Of the search; 0 for the greedy pass.
  Index generations;
};

// The greedy pass, then each Profile.
const std::vector<Subject>& subjects() {
  static const std::vector<Subject> all{
      {"greedy", {}, 8000, 0, 750},
      {"universal", {}, 6000, 8, 180},
      {"fifo10", {"fifo:10", "fifo:8", "fifo:10", "fifo:12"}, 3000, 8, 60},
      {"fifo16", {"fifo:16", "fifo:14", "fifo:16", "fifo:20"}, 4000, 8, 75},
      {"fifo32", {"fifo:32", "fifo:24", "fifo:32", "fifo:48"}, 6000, 6, 105},
      {"lru", {"lru:16", "lru:10", "lru:20"}, 3000, 8, 45},
      {"short_batch", {"nvidia"}, 2000, 12, 60},
      {"banded_batch", {"amd"}, 3000, 8, 45},
      {"long_batch", {"batch:fifo:128:t128", "batch:fifo:64:v64", "batch:fifo:256:t341"}, 3000, 10, 45},
      {"direct", {"llvmpipe"}, 5000, 9, 60}};
  return all;
}

template <class T>
std::vector<int> to_numbers(const T& weights) {
  const auto numbers = std::bit_cast<std::array<int, sizeof(T) / sizeof(int)>>(weights);
  return {numbers.begin(), numbers.end()};
}

template <class T>
T from_numbers(std::span<const int> numbers) {
  std::array<int, sizeof(T) / sizeof(int)> copy{};
  std::copy_n(numbers.begin(), copy.size(), copy.begin());
  return std::bit_cast<T>(copy);
}

// Where fitting starts: prefer small fans round old vertices, and expect cached vertices to be finished.
std::vector<int> first_guess(std::size_t subject) {
  if (subject == 0) {
    GreedyWeights weights{};
    for (int age = 0; age < 10; ++age) {
      for (int left = 0; left < fan_classes; ++left) {
        weights.centre[age][left] = 64 * left - 16 * age;
        weights.neighbour[age][left] = age < 8 ? (left < 2 ? -32 : -48) : 48 * left - 48;
      }
      for (auto& costs : weights.waiting) costs[age] = age < 7 ? 0 : 96;
      weights.start_age[0][age] = 16 * age;
      weights.start_age[1][age] = age < 8 ? -16 * age : 16 * age;
    }
    return to_numbers(weights);
  }
  SearchWeights weights{.turn = 96, .finished = -miss_cost, .fade = {0, 0, 128, 512}};
  for (int left = 0; left < fan_classes; ++left) {
    for (int age = 0; age < 5; ++age) {
      weights.prospect.cached[age][left] = -200 + 8 * left;
      weights.move.cached[age][left] = 48 * left - 24 * age;
    }
    for (int age = 0; age < 2; ++age) weights.move.evicted[age][left] = 160 + 48 * left;
  }
  weights.prospect.slack = {160, 130, 90, 30, 10, 0, 0, 0};
  weights.move.rank = {0, 48, 64, 80};
  if (subjects()[subject].targets.empty()) {
    weights.fade = {};
    weights.lanes = {{{85, 70, 50, 90, 130, 310, 440, 150}, {110, 110, 110, 110, 100, 170, 170, 130}}};
  }
  return to_numbers(weights);
}

// One mesh of a generation, with the peer's misses on each model that counts.
struct Trial {
  Net net;
  std::vector<CacheModel> models;
  std::vector<double> peer_misses;
};

double misses(std::vector<Index> indices, Index vertex_count, const CacheModel& model) {
  if (model.policy == CacheModel::Policy::direct) {
    const std::vector<Index> numbers = invert(vertices_by_first_use(indices, vertex_count), vertex_count);
    for (Index& v : indices) v = numbers[v];
  }
  return static_cast<double>(simulate_cache(indices, vertex_count, model).misses);
}

Trial make_trial(const Subject& subject, std::size_t number, Random& random) {
  Trial trial{make_net(styles[number % styles.size()], subject.triangles, random)};
  for (const CacheModel& model : universal_models()) trial.models.push_back(model);
  if (!subject.targets.empty()) {
    trial.models = {parse_cache_model(subject.targets[random.below(subject.targets.size())])};
  }
  const Net& net = trial.net;
  std::vector<Index> peer(net.indices.size());
  meshopt_optimizeVertexCache(peer.data(), net.indices.data(), peer.size(), net.vertex_count);
  for (const CacheModel& model : trial.models)
    trial.peer_misses.push_back(misses(peer, net.vertex_count, model));
  return trial;
}

// Misses as a ratio to the peer's. Over ten models, one that comes close to the peer counts several times.
double loss(const Subject& subject, std::span<const int> numbers, const Trial& trial) {
  const Net& net = trial.net;
  const bool greedy = subject.states == 0;
  Drawing drawing;
  if (greedy) {
    drawing = greedy_order(net.indices, net.vertex_count, GreedyTables(from_numbers<GreedyWeights>(numbers)));
  } else {
    const auto target = subject.targets.empty() ? std::nullopt : std::optional(trial.models[0]);
    drawing = race_order(net.indices, std::vector<Index>(net.vertex_count, no_index),
                         make_plan(target, from_numbers<SearchWeights>(numbers), subject.states));
  }
  double sum = 0;
  double peer_sum = 0;
  for (std::size_t i = 0; i < trial.models.size(); ++i) {
    const double own = misses(drawing.indices, net.vertex_count, trial.models[i]);
    const bool promised = trial.models.size() > 1 && (!greedy || trial.models[i].batch_vertices != 0);
    // The peer's figures for the largest caches vary most from mesh to mesh.
    const double limit = trial.models[i].size >= 64 ? 0.97 : 0.985;
    sum += own + (promised ? 8 * std::max(0.0, own - limit * trial.peer_misses[i]) : 0);
    peer_sum += trial.peer_misses[i];
  }
  return sum / peer_sum;
}

double normal(Random& random) {
  double sum = -6;
  for (int i = 0; i < 12; ++i) sum += random.unit();
  return sum;
}

struct Schedule {
  double length = 1;  // A factor on each subject's generations.
  std::uint64_t seed = 1;
};

// Each generation meets new meshes, so that nothing is fitted to one.
std::vector<int> fit(const Subject& subject, const std::vector<int>& start, const Schedule& schedule) {
  constexpr std::size_t population = 24;
  constexpr std::size_t meshes = 2;
  const std::size_t size = start.size();
  const auto generations = static_cast<std::size_t>(subject.generations * schedule.length);
  const auto rounded = [](double x) { return static_cast<int>(std::clamp(std::lround(x), -2000L, 2000L)); };
  std::vector<double> mean(start.begin(), start.end());
  std::vector<double> spread(size, subject.states == 0 ? 24 : 16);
  Random random(schedule.seed);
  double recent = 0;
  for (std::size_t generation = 0; generation < generations; ++generation) {
    std::vector<Trial> trials(meshes);
    for (std::size_t i = 0; i < meshes; ++i) trials[i] = make_trial(subject, generation * meshes + i, random);
    // In mirrored pairs, which cancels much of the noise.
    std::vector<std::vector<double>> steps(population, std::vector<double>(size));
    for (std::size_t k = 0; k < population; ++k) {
      for (std::size_t i = 0; i < size; ++i) steps[k][i] = k % 2 == 0 ? normal(random) : -steps[k - 1][i];
    }
    std::vector<double> losses(population);
    parallel_for(population, 0, [&](std::size_t k) {
      std::vector<int> numbers(size);
      for (std::size_t i = 0; i < size; ++i) numbers[i] = rounded(mean[i] + spread[i] * steps[k][i]);
      for (const Trial& trial : trials) losses[k] += loss(subject, numbers, trial) / meshes;
    });

    std::vector<Index> ranking = identity(population);
    std::sort(ranking.begin(), ranking.end(),
              [&](Index a, Index b) { return std::pair(losses[a], a) < std::pair(losses[b], b); });
    const double done = ratio(generation, generations);
    for (std::size_t i = 0; i < size; ++i) {
      double shift = 0;
      double widening = 0;
      for (std::size_t rank = 0; rank < population; ++rank) {
        const double utility = (1 - 2 * ratio(rank, population - 1)) * 2 / population;
        const double step = steps[ranking[rank]][i];
        shift += utility * step;
        widening += utility * (step * step - 1);
      }
      mean[i] += (1 - 0.7 * done) * spread[i] * shift;
      spread[i] *= std::exp(0.1 * widening - ratio(0.8, generations));
    }
    recent += losses[ranking[population / 2]] / 15;
    if (generation % 15 == 14) {
      fmt::print(stderr, "{}: generation {} of {}, loss {:.4f}\n", subject.name, generation + 1, generations,
                 recent);
      recent = 0;
    }
  }
  std::vector<int> numbers(size);
  std::transform(mean.begin(), mean.end(), numbers.begin(), rounded);
  return numbers;
}

// One list of numbers for each subject.
using Table = std::vector<std::vector<int>>;

Table read_table(const std::string& path) {
  std::ifstream file(path);
  std::vector<int> numbers;
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    char comma = 0;
    for (int number = 0; words >> number >> comma;) numbers.push_back(number);
  }
  if (numbers.size() != sizeof(Weights) / sizeof(int))
    throw Error(path + " does not hold a full set of weights");
  const auto weights = from_numbers<Weights>(numbers);
  Table table{to_numbers(weights.greedy)};
  for (const SearchWeights& search : weights.search) table.push_back(to_numbers(search));
  return table;
}

void write_table(const std::string& path, const Table& table) {
  std::string text =
      "// Written by triorder-train: the members of Weights in reorder/weights.hpp, in order.\n";
  for (std::size_t s = 0; s < table.size(); ++s) {
    text += fmt::format("// {}\n", subjects()[s].name);
    for (std::size_t i = 0; i < table[s].size(); i += 20) {
      const std::span<const int> line =
          std::span(table[s]).subspan(i, std::min<std::size_t>(20, table[s].size() - i));
      text += fmt::format("{},\n", fmt::join(line, ", "));
    }
  }
  if (!(std::ofstream(path) << text << std::flush)) throw Error("cannot write " + path);
}

constexpr const char* usage =
    "usage: triorder-train FILE.inc [--resume] [--only SUBJECT,...] [--length FACTOR] [--seed "
    "N]";

void run(std::span<const std::string_view> arguments) {
  if (arguments.empty() || arguments[0].starts_with('-')) throw std::invalid_argument(usage);
  const std::string path(arguments[0]);
  Schedule schedule;
  bool resume = false;
  std::vector<std::string_view> only;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const std::string_view flag = arguments[i];
    if (flag == "--resume") {
      resume = true;
      continue;
    }
    const std::string_view value = ++i < arguments.size() ? arguments[i] : "";
    const double number = parse_number<double>(value).value_or(-1);
    if (flag != "--only" && !(number >= 0 && number <= 1e6)) throw std::invalid_argument(usage);
    if (flag == "--only") {
      only = split(value, ',');
    } else if (flag == "--length") {
      schedule.length = number;
    } else if (flag == "--seed") {
      schedule.seed = static_cast<std::uint64_t>(number);
    } else {
      throw std::invalid_argument(usage);
    }
  }
  std::vector<std::string_view> names;
  for (const Subject& subject : subjects()) names.push_back(subject.name);
  for (const std::string_view name : only) {
    if (std::count(names.begin(), names.end(), name) != 0) continue;
    throw std::invalid_argument(fmt::format("unknown subject '{}': use {}", name, fmt::join(names, ", ")));
  }

  Table table;
  for (std::size_t s = 0; s < names.size(); ++s) table.push_back(first_guess(s));
  if (resume || !only.empty()) table = read_table(path);
  for (std::size_t s = 0; s < names.size(); ++s) {
    if (!only.empty() && std::count(only.begin(), only.end(), names[s]) == 0) continue;
    table[s] = fit(subjects()[s], resume ? table[s] : first_guess(s), schedule);
    write_table(path, table);
  }
}

}  // namespace
}  // namespace triorder::reorder

int main(int argc, char** argv) {
  try {
    triorder::reorder::run(std::vector<std::string_view>(argv + 1, argv + argc));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
