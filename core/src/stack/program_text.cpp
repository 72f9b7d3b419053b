// Stack programs as text, in the format that docs/papers/stack.md describes.
#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "mesh/build.hpp"
#include "mesh/precision.hpp"
#include "stack/machine.hpp"
#include "text/scanner.hpp"
#include "text/text.hpp"

namespace triorder {
namespace {

using Kind = StackInstruction::Kind;

constexpr std::string_view signature = "triorder-stack-program";
constexpr Index format_version = 1;

template <class T>
T read_number(const Scanner& scanner, std::string_view word, std::string_view what) {
  const std::optional<T> number = parse_number<T>(word);
  if (!number) {
    scanner.fail(fmt::format("expected {}, found {}", what, word.empty() ? "nothing" : quote(word)));
  }
  return *number;
}

Index read_header_line(Scanner& scanner, std::string_view keyword, std::string_view what) {
  if (scanner.any_word() != keyword) scanner.fail(fmt::format("expected '{}' and {}", keyword, what));
  const auto number = read_number<Index>(scanner, scanner.word(), what);
  scanner.expect_line_end();
  return number;
}

// The position is optional, and need have no more digits than a float. A vertex that does not exist is left
// to the machine.
void check_position(Scanner& scanner, const Mesh& mesh, Index vertex) {
  const std::string_view x = scanner.word();
  if (x.empty()) return;
  const Vec3d written{read_number<double>(scanner, x, "a coordinate"),
                      read_number<double>(scanner, scanner.word(), "a coordinate"),
                      read_number<double>(scanner, scanner.word(), "a coordinate")};
  if (vertex >= mesh.vertex_count()) return;
  if (std::ranges::equal(written, mesh.precise_position(vertex), {}, to_float, to_float)) return;
  std::string position;
  append_position(position, mesh, vertex);
  scanner.fail(
      fmt::format("the model's vertex {} is at{}: the program is for another model", vertex, position));
}

StackInstruction read_instruction(Scanner& scanner, std::string_view keyword, const Mesh& mesh) {
  const auto vertex = [&] { return read_number<Index>(scanner, scanner.word(), "a vertex number"); };
  if (keyword == "draw") return {Kind::draw, {vertex(), vertex(), vertex()}};
  if (keyword == "push") {
    const Index v = vertex();
    check_position(scanner, mesh, v);
    return {Kind::push, {v}};
  }
  if (keyword != "pop") scanner.fail(fmt::format("expected push, draw or pop, found {}", quote(keyword)));
  const std::string_view count = scanner.word();
  return {Kind::pop, {count.empty() ? 1 : read_number<Index>(scanner, count, "a count")}};
}

}  // namespace

std::string to_text(const StackProgram& program, const Mesh& mesh, const Progress& progress) {
  check_mesh(mesh);
  const Task task(progress);
  std::string text = fmt::format("{} {}\nstack {}\n", signature, format_version, program.stack_size);
  const auto out = std::back_inserter(text);
  for (std::size_t i = 0; i < program.instructions.size(); ++i) {
    task.tick(i, program.instructions.size());
    const auto [a, b, c] = program.instructions[i].operands;
    switch (program.instructions[i].kind) {
      case Kind::push:
        if (a >= mesh.vertex_count())
          throw Error(fmt::format("instruction {}: the model has no vertex {}", i + 1, a));
        fmt::format_to(out, "push {}", a);
        append_position(text, mesh, a);
        text += '\n';
        break;
      case Kind::draw:
        fmt::format_to(out, "draw {} {} {}\n", a, b, c);
        break;
      case Kind::pop:
        fmt::format_to(out, "pop {}\n", a);
        break;
    }
  }
  return text;
}

StackCost run_program_text(std::string_view text, const Mesh& mesh, const Progress& progress) {
  check_mesh(mesh);
  const Task task(progress);
  Scanner scanner(text);
  const Index version = read_header_line(scanner, signature, "a version");
  if (version != format_version) {
    scanner.fail(fmt::format("cannot read version {} of the format, only {}", version, format_version));
  }
  StackMachine machine(mesh, task.slice(0, 0.1));
  machine.start(read_header_line(scanner, "stack", "a size"));
  const Task running = task.slice(0.1, 1);
  std::size_t step = 0;
  for (std::string_view keyword = scanner.any_word(); !keyword.empty(); keyword = scanner.any_word()) {
    if (++step % 0x4000 == 0) running.report(scanner.offset(), text.size());
    const StackInstruction instruction = read_instruction(scanner, keyword, mesh);
    scanner.expect_line_end();
    try {
      machine.execute(instruction);
    } catch (const Error& error) {
      scanner.fail(error.what());
    }
  }
  return machine.finish();
}

}  // namespace triorder
