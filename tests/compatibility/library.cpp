// A program of release 1.0.0 that uses each of its public functions and members. It also compiles and passes
// with that release. Structs are filled by position, so that a member that moves is noticed.
#include <atomic>
#include <cstdio>
#include <future>
#include <triorder/cache.hpp>
#include <triorder/error.hpp>
#include <triorder/io.hpp>
#include <triorder/mesh.hpp>
#include <triorder/order.hpp>
#include <triorder/single_strip.hpp>
#include <type_traits>

namespace {

using namespace triorder;
using Indices = std::vector<Index>;

int failures = 0;

void check(bool holds, int line) {
  if (holds) return;
  std::fprintf(stderr, "library.cpp:%d: this held in 1.0.0\n", line);
  ++failures;
}
#define CHECK(...) check(__VA_ARGS__, __LINE__)

template <class Exception, class Call>
bool throws(Call call) {
  try {
    call();
  } catch (const Exception&) {
    return true;
  }
  return false;
}

static_assert(std::is_same_v<Index, std::uint32_t>);
static_assert(std::is_same_v<Vec2, std::array<float, 2>> && std::is_same_v<Vec3, std::array<float, 3>>);
static_assert(std::is_same_v<Matrix, std::array<float, 16>>);
static_assert(std::is_same_v<Progress, std::function<bool(float)>>);
static_assert(std::is_base_of_v<std::runtime_error, Error> &&
              std::is_base_of_v<std::runtime_error, Cancelled>);
static_assert(Labels::none == 0xffffffff);

// An overload would make any of these ambiguous.
template <class... Functions>
constexpr bool are_single_functions(Functions... /*functions*/) {
  return true;
}
static_assert(are_single_functions(make_mesh, make_sample, weld, parse_cache_model, triorder::to_string,
                                   simulate_cache, orderings, order, optimize_indices, triorder::apply,
                                   single_strip, load_model, save_model));

void use_mesh() {
  const Part part{"square", 0, 1, true, {Matrix{2}}};
  CHECK(part.name == "square" && part.first_face == 0 && part.face_count == 1 && part.clockwise);
  CHECK(part.copies[0][0] == 2);
  const Mesh mesh{std::vector<Vec3>{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
                  std::vector(4, Vec3{0, 0, 1}),
                  std::vector(4, Vec2{2, 3}),
                  std::vector(4, Vec3{1, 0, 0}),
                  {0, 1, 2, 0, 2, 3},
                  {0, 1, 2, 3},
                  {0, 4},
                  {part}};
  CHECK(mesh.positions[2][1] == 1 && mesh.normals[0][2] == 1 && mesh.texcoords[0][1] == 3 &&
        mesh.colors[0][0] == 1);
  CHECK(mesh.indices.size() == 6 && mesh.corners.size() == 4 && mesh.face_starts[1] == 4 &&
        mesh.parts.size() == 1);
  CHECK(mesh.vertex_count() == 4 && mesh.triangle_count() == 2 && mesh.face_count() == 1);
  CHECK(mesh.face(0).size() == 4 && mesh.first_triangle(1) == 2);
  CHECK(order(mesh, "fan").faces == Indices{0, 0});

  const Mesh soup =
      make_mesh({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}}, {0, 1, 2, 3, 4, 5});
  CHECK(weld(soup).vertex_count() == 4);
  CHECK(throws<Error>([] { make_mesh({}, {0, 1, 2}); }));
  for (const char* shape : {"grid", "disc:100", "sphere:100", "torus:5x4"})
    CHECK(make_sample(shape).face_count() > 0);
  CHECK(throws<std::invalid_argument>([] { make_sample("unheard-of"); }));
}

void use_cache() {
  const CacheModel model{CacheModel::Policy::direct, 8, 9, 30, 11, true};
  CHECK(model.policy == CacheModel::Policy::direct && model.size == 8 && model.batch_triangles == 9);
  CHECK(model.batch_indices == 30 && model.batch_vertices == 11 && model.restart_empties);
  CHECK(to_string(model) == "batch:direct:8:t9:i30:v11:restart" &&
        parse_cache_model(to_string(model)) == model);
  CHECK(CacheModel{} == CacheModel{CacheModel::Policy::fifo, 16});
  CHECK(parse_cache_model("lru:5") == CacheModel{CacheModel::Policy::lru, 5});
  CHECK(throws<std::invalid_argument>([] { parse_cache_model("unheard-of"); }));

  const CacheStats stats = simulate_cache(Indices{0, 1, 2, 2, 1, 3}, 4, {});
  const CacheStats expected{4, 2.0, 1.0, {3, 1}};
  CHECK(stats.misses == expected.misses && stats.acmr == expected.acmr && stats.atvr == expected.atvr);
  CHECK(stats.triangle_misses == expected.triangle_misses);
  CHECK(throws<Error>([] { simulate_cache(Indices{0, 1, 2}, 2, {}); }));

  // What a model counts never changes. The indices wander upward, with reuse at every distance.
  Indices indices;
  for (Index i = 0, random = 1; i < 6000; ++i) {
    random = random * 1664525 + 1013904223;
    indices.push_back(i / 5 + (random >> 8) % (Index{4} << (random >> 29)));
  }
  const std::map<std::string, std::size_t> counted{{"amd", 4807},      {"batch:lru:20:t50:i140:v70", 4471},
                                                   {"fifo:16", 4612},  {"intel", 2474},
                                                   {"llvmpipe", 2241}, {"lru:16", 4541},
                                                   {"nvidia", 4598}};
  for (const auto& [name, misses] : counted) {
    const std::size_t now = simulate_cache(indices, 2000, parse_cache_model(name)).misses;
    if (now != misses) std::fprintf(stderr, "{\"%s\", %zu},\n", name.c_str(), now);
    CHECK(now == misses);
  }
}

void use_order_structs() {
  const Sequence sequence{{0, 1, 2}, {7}, {0, 1}, {0}, {{3, 4}}, {Labels{"depth", true, {5}}}, {"note"}};
  CHECK(sequence.indices.size() == 3 && sequence.faces[0] == 7 && sequence.part_starts[1] == 1);
  CHECK(sequence.strip_starts == Indices{0} && sequence.midpoints[0][1] == 4 &&
        sequence.notices[0] == "note");
  CHECK(sequence.labels[0].name == "depth" && sequence.labels[0].ordinal &&
        sequence.labels[0].values[0] == 5);
  CHECK(sequence.triangle_count() == 1);

  const OrderingInfo info{"n", "g", "s", true, false, {Setting{"a", "b", "c", {"d"}, 1, 2}}};
  CHECK(info.name == "n" && info.group == "g" && info.summary == "s" && info.peer && !info.uses_target);
  const Setting& setting = info.settings[0];
  CHECK(setting.name == "a" && setting.help == "b" && setting.default_value == "c" &&
        setting.choices[0] == "d");
  CHECK(setting.min == 1 && setting.max == 2);

  const OrderOptions usual;
  CHECK(usual.target == CacheModel{} && usual.effort == Effort::normal && usual.seed == 1 &&
        usual.threads == 0);
  CHECK(!usual.vertices_renumbered && usual.settings.empty() && !usual.progress);
}

void use_orderings() {
  const Mesh mesh = make_sample("torus:8x6");
  std::atomic<bool> told = false;
  const Progress progress = [&](float /*fraction*/) { return told = true; };
  const OrderOptions options{parse_cache_model("lru:8"),
                             Effort::fast,
                             5,
                             2,
                             true,
                             {{"cut-graph", "vertex"},
                              {"stripe-priority", "adjacency"},
                              {"stripe-faces", "partial"},
                              {"stripe-ties", "random"},
                              {"stripe-patches", "full"},
                              {"stripe-cutoff", "3"},
                              {"split-cost", "1"},
                              {"cache-weights", "tree"},
                              {"normal-tolerance", "20"},
                              {"hybrid-mix", "0.5"}},
                             progress};
  CHECK(options.seed == 5 && options.threads == 2 && options.vertices_renumbered);
  std::map<std::string, OrderingInfo> known;
  for (const OrderingInfo& info : orderings()) known[info.name] = info;
  for (const std::string name :
       {"file", "random", "fan", "universal", "tuned", "meshopt", "meshopt-fifo", "meshopt-strips", "snake",
        "hilbert", "recursive-cut", "mla", "separator", "sgi", "stripe", "single-strip", "single-strip-cache",
        "single-strip-cull", "single-strip-hybrid"}) {
    CHECK(known.at(name).peer == name.starts_with("meshopt"));
    const Sequence sequence = order(mesh, name, options);
    CHECK(triorder::apply(mesh, sequence).indices == sequence.indices);
    CHECK(triorder::apply(mesh, sequence, true).indices[0] == 0);
  }
  CHECK(told && known.at("tuned").uses_target);
  CHECK(throws<std::invalid_argument>([&] { order(mesh, "unheard-of"); }));
  CHECK(throws<Cancelled>(
      [&] { order(mesh, "fan", {.effort = Effort::max, .progress = [](float) { return false; }}); }));

  Indices indices = mesh.indices;
  optimize_indices(indices, mesh.vertex_count());
  CHECK(indices == order(mesh, "universal").indices);
  optimize_indices({indices.data(), indices.size()}, mesh.vertex_count(), "fan");
  optimize_indices({}, 0);
  std::async(optimize_indices, std::span(indices), mesh.vertex_count(), "tuned", options).get();
  CHECK(throws<Error>([&] { optimize_indices(indices, 3); }));

  const std::vector<float> weights(mesh.indices.size(), 1);
  CHECK(single_strip(mesh, weights).strip_starts == Indices{0});
  CHECK(throws<std::invalid_argument>([&] { single_strip(mesh, {}, options); }));
}

void use_files(const std::filesystem::path& path) {
  const LoadOptions loading{true, false, [](float) { return true; }};
  CHECK(loading.weld && !loading.allow_outside_files && loading.progress(0));
  const SaveOptions saving{true, false, [](float) { return true; }};
  CHECK(saving.reorder_vertices && !saving.reorder_blended && saving.progress(0));

  const Model model = load_model(path, loading);
  const std::shared_ptr<const ModelSource> source = model.source;
  CHECK(model.mesh.triangle_count() == 80 && model.notices.empty() && source != nullptr);
  const Sequence sequence = order(model.mesh, "fan");
  const std::vector<std::string> notices = save_model(model, sequence, "compatibility.obj", saving);
  CHECK(notices.empty() && load_model("compatibility.obj").mesh.triangle_count() == 80);
  save_model(Model{model.mesh, {}, nullptr}, sequence, "compatibility.ply");
  CHECK(load_model("compatibility.ply").mesh.indices == sequence.indices);
  for (const char* name : {"compatibility.obj", "compatibility.ply"}) std::filesystem::remove(name);
  CHECK(throws<Error>([] { load_model("compatibility.obj"); }));
  CHECK(std::string(Error("cause").what()) == "cause" && *Cancelled().what() != 0);
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 2) return 2;
  try {
    use_mesh();
    use_cache();
    use_order_structs();
    use_orderings();
    use_files(arguments[1]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "1.0.0 did not throw this: %s\n", error.what());
    return 1;
  }
  return failures == 0 ? 0 : 1;
}
