// Measures orderings beside a direct call of meshopt_optimizeVertexCache, and prints Markdown tables.
#include <fmt/format.h>
#include <meshoptimizer.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <new>

#include "mesh/index_stream.hpp"
#include "orderings/ordering.hpp"
#include "reorder/search.hpp"
#include "triorder/io.hpp"

namespace {

std::atomic<std::size_t> heap_bytes = 0;
std::atomic<std::size_t> peak_bytes = 0;

// Stands before each block.
struct alignas(std::max_align_t) Header {
  std::size_t size;
};

}  // namespace

// These count what C++ code allocates. METIS calls malloc, and is not counted.
[[gnu::noinline]] void* operator new(std::size_t size) {
  auto* header = static_cast<Header*>(std::malloc(sizeof(Header) + size));
  if (header == nullptr) throw std::bad_alloc();
  header->size = size;
  const std::size_t now = heap_bytes += size;
  for (std::size_t peak = peak_bytes; peak < now && !peak_bytes.compare_exchange_weak(peak, now);) {
  }
  return header + 1;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
  if (block == nullptr) return;
  Header* header = static_cast<Header*>(block) - 1;
  heap_bytes -= header->size;
  std::free(header);
}

void operator delete(void* block, std::size_t /*size*/) noexcept {
  operator delete(block);
}

namespace triorder {
namespace {

constexpr const char* usage = R"(usage: triorder-speed [OPTION...] MODEL...         quality, time and memory
       triorder-speed [OPTION...] --growth SHAPE   the same shape at one size and at ten times that
  MODEL                 a file, or sample:SHAPE[:N]
  --ordering A,B        default: fan,universal,tuned
  --target C,D          for orderings that take one; default: fifo:10,fifo:16,fifo:32,nvidia,amd
  --effort E            fast, default or max
  --threads N           default: 2
  --runs N              times are the best of N; default: 5
  --triangles N         the smaller size for --growth; default: 1500000
  --reorder-vertices    renumber vertices by first use)";

struct Arguments {
  std::vector<std::string_view> models;
  std::vector<std::string_view> orderings{"fan", "universal", "tuned"};
  std::vector<std::string_view> targets{"fifo:10", "fifo:16", "fifo:32", "nvidia", "amd"};
  std::string_view growth;
  OrderOptions options{.threads = 2};
  unsigned runs = 5;
  unsigned triangles = 1'500'000;
};

Arguments parse(std::span<const std::string_view> words) {
  Arguments arguments;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string_view word = words[i];
    const auto value = [&] { return ++i < words.size() ? words[i] : throw std::invalid_argument(usage); };
    const auto count = [&] {
      const unsigned number = parse_number<unsigned>(value()).value_or(0);
      return number != 0 ? number
                         : throw std::invalid_argument(fmt::format("{} takes a number from 1", word));
    };
    if (!word.starts_with('-')) {
      arguments.models.push_back(word);
    } else if (word == "--ordering") {
      arguments.orderings = split(value(), ',');
    } else if (word == "--target") {
      arguments.targets = split(value(), ',');
    } else if (word == "--growth") {
      arguments.growth = value();
    } else if (word == "--effort") {
      const std::string_view name = value();
      if (name != "fast" && name != "default" && name != "max") throw std::invalid_argument(usage);
      arguments.options.effort = name == "fast" ? Effort::fast : name == "max" ? Effort::max : Effort::normal;
    } else if (word == "--threads") {
      arguments.options.threads = count();
    } else if (word == "--runs") {
      arguments.runs = count();
    } else if (word == "--triangles") {
      arguments.triangles = count();
    } else if (word == "--reorder-vertices") {
      arguments.options.vertices_renumbered = true;
    } else {
      throw std::invalid_argument(usage);
    }
  }
  if (arguments.models.empty() && arguments.growth.empty()) throw std::invalid_argument(usage);
  for (const std::string_view name : arguments.orderings) find_ordering(name);
  for (const std::string_view name : arguments.targets) parse_cache_model(name);
  return arguments;
}

// The least over several runs.
struct Cost {
  double seconds = 1e30;
  double cpu_seconds = 1e30;  // Of all threads together.
  std::size_t bytes = 0;

  template <class Work>
  void measure(const Work& work) {
    const std::size_t before = peak_bytes = heap_bytes.load();
    const auto start = std::chrono::steady_clock::now();
    const std::clock_t cpu_start = std::clock();
    work();
    cpu_seconds = std::min(cpu_seconds, ratio(std::clock() - cpu_start, CLOCKS_PER_SEC));
    seconds =
        std::min(seconds, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    bytes = peak_bytes - before;
  }
};

struct Run {
  Sequence sequence;
  Cost own;
  Cost peer;

  double time() const { return ratio(own.seconds, peer.seconds); }
  double cpu_time() const { return ratio(own.cpu_seconds, peer.cpu_seconds); }
};

// The two take turns, so that a busy spell of the machine slows both. The peer's output is allocated for it.
Run run(const Mesh& mesh, std::string_view ordering, const OrderOptions& options, unsigned runs) {
  Run result;
  std::vector<Index> output(mesh.indices.size());
  for (unsigned i = 0; i < runs; ++i) {
    result.sequence = {};
    result.peer.measure([&] {
      meshopt_optimizeVertexCache(output.data(), mesh.indices.data(), output.size(), mesh.vertex_count());
    });
    result.own.measure([&] { result.sequence = order(mesh, ordering, options); });
  }
  return result;
}

// As triangle lists.
std::vector<double> acmrs(const Mesh& mesh, const Sequence& sequence, std::span<const CacheModel> models,
                          bool renumber) {
  Mesh drawn = apply(mesh, sequence, renumber);
  IndexStream stream;
  stream.indices = std::move(drawn.indices);
  for (const Index start : sequence.part_starts) stream.part_starts.push_back(3 * start);
  std::vector<double> values;
  for (const CacheModel& model : models)
    values.push_back(simulate_cache(stream, drawn.vertex_count(), model).acmr);
  return values;
}

void print_header(const std::vector<std::string>& columns) {
  fmt::print("\n| {} |\n|", fmt::join(columns, " | "));
  for (std::size_t i = 0; i < columns.size(); ++i) fmt::print(" {} |", i == 0 ? "---" : "---:");
  fmt::print("\n");
}

std::string percent(double own, double peer) {
  return fmt::format("{:+.1f}%", 100 * (ratio(own, peer) - 1));
}

std::string cost_cells(const Mesh& mesh, const Run& result) {
  const int digits = result.cpu_time() < 10 ? 2 : 0;
  return fmt::format("{:.{}f} | {:.{}f} | {:.0f}", result.time(), digits, result.cpu_time(), digits,
                     ratio(result.own.bytes, mesh.triangle_count()));
}

void print_general(const Mesh& mesh, const Sequence& peer, std::span<const std::string_view> orderings,
                   const Arguments& arguments) {
  constexpr std::size_t fifo_count = 8;
  const std::array<CacheModel, 10> models = reorder::universal_models();
  std::vector<std::string> columns{"Ordering"};
  for (std::size_t i = 0; i < models.size(); ++i) {
    columns.push_back(i < fifo_count ? fmt::format("FIFO {}", models[i].size) : to_string(models[i]));
  }
  columns.insert(columns.end(), {"FIFO mean", "Against peer", "Time", "CPU time", "Bytes a triangle"});
  print_header(columns);
  const auto figures = [&](const Sequence& sequence) {
    std::vector<double> values = acmrs(mesh, sequence, models, arguments.options.vertices_renumbered);
    values.push_back(std::accumulate(values.begin(), values.begin() + fifo_count, 0.0) / fifo_count);
    return values;
  };
  const std::vector<double> base = figures(peer);
  const Cost peer_cost = run(mesh, original_ordering, {}, 1).peer;
  fmt::print("| meshoptimizer | {:.3f} | | 1 | 1 | {:.0f} |\n", fmt::join(base, " | "),
             ratio(peer_cost.bytes, mesh.triangle_count()));
  for (const std::string_view ordering : orderings) {
    const Run result = run(mesh, ordering, arguments.options, arguments.runs);
    const std::vector<double> own = figures(result.sequence);
    fmt::print("| `{}` | {:.3f} | {} | {} |\n", ordering, fmt::join(own, " | "),
               percent(own.back(), base.back()), cost_cells(mesh, result));
  }
}

void print_targeted(const Mesh& mesh, const Sequence& peer, std::span<const std::string_view> orderings,
                    const Arguments& arguments) {
  print_header({"Ordering and target", "ACMR", "meshoptimizer", "Against peer", "Time", "CPU time",
                "Bytes a triangle"});
  OrderOptions options = arguments.options;
  for (const std::string_view ordering : orderings) {
    for (const std::string_view target : arguments.targets) {
      options.target = parse_cache_model(target);
      const Run result = run(mesh, ordering, options, arguments.runs);
      const double own = acmrs(mesh, result.sequence, {&options.target, 1}, options.vertices_renumbered)[0];
      const double base = acmrs(mesh, peer, {&options.target, 1}, options.vertices_renumbered)[0];
      fmt::print("| `{}`, `{}` | {:.3f} | {:.3f} | {} | {} |\n", ordering, target, own, base,
                 percent(own, base), cost_cells(mesh, result));
    }
  }
}

void print_model(std::string_view name, const Arguments& arguments) {
  constexpr std::string_view prefix = "sample:";
  const Mesh mesh =
      name.starts_with(prefix) ? make_sample(name.substr(prefix.size())) : load_model(name).mesh;
  fmt::print("\n### {}, {} triangles\n", std::filesystem::path(name).filename().string(),
             mesh.triangle_count());
  std::vector<std::string_view> general;
  std::vector<std::string_view> targeted;
  for (const std::string_view ordering : arguments.orderings) {
    (find_ordering(ordering).info.uses_target ? targeted : general).push_back(ordering);
  }
  const Sequence peer = order(mesh, peer_ordering);
  if (!general.empty()) print_general(mesh, peer, general, arguments);
  if (!targeted.empty()) print_targeted(mesh, peer, targeted, arguments);
}

void print_growth(const Arguments& arguments) {
  const Mesh small = make_sample(fmt::format("{}:{}", arguments.growth, arguments.triangles));
  const Mesh large = make_sample(fmt::format("{}:{}0", arguments.growth, arguments.triangles));
  fmt::print("\n### Growth of sample:{} from {} to {} triangles\n", arguments.growth, small.triangle_count(),
             large.triangle_count());
  print_header({"Ordering", "Seconds, small", "Seconds, large", "Growth", "CPU growth", "Peer's CPU growth",
                "Time, small", "Time, large", "CPU time", "Bytes a triangle"});
  OrderOptions options = arguments.options;
  options.target = parse_cache_model(arguments.targets[0]);
  for (const std::string_view ordering : arguments.orderings) {
    const Run before = run(small, ordering, options, arguments.runs);
    const Run after = run(large, ordering, options, arguments.runs);
    const std::string target =
        find_ordering(ordering).info.uses_target ? fmt::format(", `{}`", arguments.targets[0]) : "";
    fmt::print("| `{}`{} | {:.2f} | {:.2f} | {:.1f} | {:.1f} | {:.1f} | {:.2f} | {} |\n", ordering, target,
               before.own.seconds, after.own.seconds, ratio(after.own.seconds, before.own.seconds),
               ratio(after.own.cpu_seconds, before.own.cpu_seconds),
               ratio(after.peer.cpu_seconds, before.peer.cpu_seconds), before.time(),
               cost_cells(large, after));
  }
}

}  // namespace
}  // namespace triorder

int main(int argc, char** argv) {
  using namespace triorder;
  try {
    const Arguments arguments = parse(std::vector<std::string_view>(argv + 1, argv + argc));
    fmt::print(
        "Times are multiples of meshopt_optimizeVertexCache's, best of {}, with --threads {}.\n"
        "Bytes are the peak of the heap beyond the mesh, the result included.\n",
        arguments.runs, arguments.options.threads);
    for (const std::string_view model : arguments.models) print_model(model, arguments);
    if (!arguments.growth.empty()) print_growth(arguments);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
