// Wavefront OBJ: what its reader leaves for its writer.
#pragma once

#include "io/source.hpp"
#include "text/scanner.hpp"

namespace triorder {

/// A corner as written: position, texture coordinate and normal, counted from 1, or back from the latest
/// one if negative. 0 stands for none.
using ObjCorner = std::array<std::int64_t, 3>;

/// Fails unless `word` is a corner.
ObjCorner parse_obj_corner(const Scanner& scanner, std::string_view word);

/// The name in an `o`, `g`, `usemtl` or `mtllib` statement, whose keyword the scanner has passed.
std::string scan_obj_name(Scanner& scanner);

class ObjSource : public ModelSource {
 public:
  Output rewrite(const Rewrite& rewrite) const override;

  std::string text;
  Encoding encoding;
  /// The faces of three or more corners, in the file's order, as runs that lie in one part.
  struct Run {
    Index part;
    Index face_count;
  };
  std::vector<Run> runs;
};

}  // namespace triorder
