#include "gpu/shader_outputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <span>

#include "support/basics.hpp"

namespace triorder::app {
namespace {

using Tokens = std::span<const std::string>;

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

// Words, single marks and whole preprocessor lines, without comments.
std::vector<std::string> tokenise(const std::string& source) {
  std::vector<std::string> tokens;
  for (std::size_t i = 0; i < source.size();) {
    std::size_t end = i + 1;
    const bool line_comment = source.compare(i, 2, "//") == 0;
    const bool block_comment = source.compare(i, 2, "/*") == 0;
    if (block_comment) {
      end = std::min(source.find("*/", i + 2), source.size()) + 2;
    } else if (line_comment || source[i] == '#') {
      while (end < source.size() && (source[end] != '\n' || source[end - 1] == '\\')) ++end;
    } else if (is_word_character(source[i])) {
      while (end < source.size() && is_word_character(source[end])) ++end;
    }
    if (!line_comment && !block_comment && std::isspace(static_cast<unsigned char>(source[i])) == 0) {
      tokens.push_back(source.substr(i, end - i));
    }
    i = end;
  }
  return tokens;
}

// An expression that adds up all of a value, or nothing if `type` is not a scalar, vector or matrix.
std::string sum_of(const std::string& type, const std::string& value) {
  if (type == "float" || type == "int" || type == "uint") return fmt::format("float({})", value);
  const char last = type.back();
  if (last < '2' || last > '4') return "";
  if (type.starts_with("mat")) return fmt::format("dot({} * vec{}(1.0), vec{}(1.0))", value, type[3], last);
  if (type.starts_with("vec") || type.starts_with("ivec") || type.starts_with("uvec")) {
    return fmt::format("dot(vec{1}({0}), vec{1}(1.0))", value, last);
  }
  return "";
}

// The code that reads the variables of one declaration, such as `flat vec3 a, b[2]`. Empty if it cannot.
std::string read_variables(Tokens declaration, const std::string& prefix) {
  const auto type = std::find_if(declaration.begin(), declaration.end(),
                                 [](const std::string& token) { return !sum_of(token, "").empty(); });
  std::string code;
  for (auto name = type; name != declaration.end() && name + 1 != declaration.end();) {
    const std::string variable = prefix + *++name;
    if (!is_word_character(name->front())) return "";
    const bool array = name + 1 != declaration.end() && name[1] == "[";
    code += array
                ? fmt::format("  for (int triorder_i = 0; triorder_i < {}.length(); ++triorder_i)", variable)
                : "";
    code +=
        fmt::format("  triorder_sum += {};\n", sum_of(*type, array ? variable + "[triorder_i]" : variable));
    name = std::find(name, declaration.end(), ",");
  }
  return code;
}

// The same for a whole `out` statement, which may be an interface block.
std::string read_output(Tokens statement) {
  const auto open = std::find(statement.begin(), statement.end(), "{");
  if (open == statement.end()) return read_variables(statement, "");
  const auto close = std::find(open, statement.end(), "}");
  if (close == statement.end() || statement.end() - close > 2) return "";
  const std::string prefix = close + 1 == statement.end() ? "" : close[1] + ".";
  std::string code;
  for (auto member = open + 1; member < close;) {
    const auto end = std::find(member, close, ";");
    const std::string read = read_variables({member, end}, prefix);
    if (read.empty()) return "";
    code += read;
    member = end + 1;
  }
  return code;
}

bool contains(Tokens tokens, const char* word) {
  return std::find(tokens.begin(), tokens.end(), word) != tokens.end();
}

}  // namespace

OutputReader fragment_shader_for(const std::string& vertex_source) {
  OutputReader reader;
  // Preprocessor lines go into both halves, so that conditional outputs are declared and read alike.
  std::string declarations;
  std::string reads;
  std::vector<std::string> statement;
  int braces = 0;
  int brackets = 0;
  bool is_output = false;
  for (const std::string& token : tokenise(vertex_source)) {
    if (token.starts_with('#')) {
      declarations += token + '\n';
      const std::vector<std::string> words = tokenise(token.substr(1));
      if (words.size() > 2 && words[0] == "define" &&
          (contains(words, "out") || contains(words, "varying"))) {
        reader.unread.push_back("declared with the macro " + words[1]);
      }
      const std::size_t word = std::min(token.find_first_not_of("# \t"), token.size());
      if (token.compare(word, 2, "if") == 0 || token.compare(word, 2, "el") == 0 ||
          token.compare(word, 5, "endif") == 0) {
        reads += token + '\n';
      }
      continue;
    }
    braces += token == "{" ? 1 : token == "}" ? -1 : 0;
    brackets += token == "(" ? 1 : token == ")" ? -1 : 0;
    const bool direction = (token == "out" || token == "varying") && braces == 0 && brackets == 0;
    is_output = is_output || direction;
    if (braces != 0 || (token != ";" && (token != "}" || is_output))) {
      statement.push_back(direction && token == "out" ? "in" : token);
      continue;
    }
    if (is_output && !contains(statement, "gl_PerVertex")) {
      const std::string read = read_output(statement);
      if (read.empty()) reader.unread.push_back(statement.back());
      if (!read.empty()) declarations += fmt::format("{};\n", fmt::join(statement, " "));
      reads += read;
    } else if (statement.size() == 5 && statement[0] == "const" && parse_number<int>(statement[4])) {
      declarations += fmt::format("{};\n", fmt::join(statement, " "));  // It may size an array.
    }
    statement.clear();
    is_output = false;
  }
  reader.source = fmt::format(
      "{}out highp vec4 triorder_color;\nvoid main() {{\n  highp float triorder_sum = 0.0;\n{}"
      "  triorder_color = vec4(vec3(triorder_sum / 3.0), 1.0);\n}}\n",
      declarations, reads);
  return reader;
}

}  // namespace triorder::app
