// The syntax of VRML 2 (ISO/IEC 14772-1): nodes and fields, whatever their types.
#pragma once

#include <string_view>
#include <vector>

#include "support/basics.hpp"
#include "support/task.hpp"

namespace triorder {

/// All views point into the parsed text.
struct VrmlField {
  std::string_view name;
  std::string_view value;    ///< With its brackets, if it has any.
  std::vector<Index> nodes;  ///< Those in the value.
};

struct VrmlNode {
  std::string_view type;
  std::string_view label;  ///< Its DEF name, or that of the nearest node around it.
  std::vector<VrmlField> fields;
  Index uses = 1;
  bool routed = false;  ///< A ROUTE leads to it, so its fields may change.
  bool fades = false;   ///< One leads to its `transparency`.

  /// Null if the node lacks it.
  const VrmlField* field(std::string_view name) const;
};

struct VrmlDocument {
  std::vector<VrmlNode> nodes;  ///< In the order in which they begin.
  std::vector<Index> roots;
  bool has_prototype_faces = false;  ///< Prototypes are passed over, and one holds an IndexedFaceSet.
  bool has_declarations = false;     ///< Of a PROTO, EXTERNPROTO or ROUTE.
};

/// Throws Error, naming the line.
VrmlDocument parse_vrml(std::string_view text, const Task& task);

/// Splits text into brackets, strings and words. Commas are blanks.
class VrmlTokens {
 public:
  /// Reads `stretch`, which lies within `text`.
  VrmlTokens(std::string_view text, std::string_view stretch)
      : text_(text), offset_(stretch.data() - text.data()), end_(offset_ + stretch.size()) {}

  /// Empty at the end.
  std::string_view next();

  /// The next token that is no square bracket.
  std::string_view next_value();

  /// Throws Error, naming the line of `token`.
  [[noreturn]] void fail(std::string_view token, std::string_view cause) const;

 private:
  void skip_blanks();
  bool ends_word() const;

  std::string_view text_;
  std::size_t offset_;
  std::size_t end_;
};

}  // namespace triorder
