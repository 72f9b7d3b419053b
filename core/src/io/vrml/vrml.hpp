// VRML 2: what its reader leaves for its writer.
#pragma once

#include "io/source.hpp"
#include "io/vrml/parse.hpp"

namespace triorder {

/// The field names of one attribute of an IndexedFaceSet.
struct VrmlAttributeNames {
  std::string_view node;
  std::string_view values;  ///< Within that node.
  std::size_t width;
  std::string_view index;
  std::string_view per_vertex;  ///< Empty if the attribute always is.
};
inline constexpr std::array<VrmlAttributeNames, 4> vrml_attributes = {{
    {"coord", "point", 3, "coordIndex", ""},
    {"texCoord", "point", 2, "texCoordIndex", ""},
    {"normal", "vector", 3, "normalIndex", "normalPerVertex"},
    {"color", "color", 3, "colorIndex", "colorPerVertex"},
}};

struct VrmlAttribute {
  Index node = no_index;
  std::size_t count = 0;  ///< Of its values.
  bool per_vertex = true;
  /// With no_index for a negative one. Without indices, the values follow coordIndex or else the faces.
  std::vector<Index> indices;
  bool covers_faces = true;  ///< False if there are indices, but too few.
};

/// A stretch of coordIndex.
struct VrmlFace {
  Index start;
  Index size;
  Index number;  ///< Within its set, for attributes that go by face.
};

/// An IndexedFaceSet, which is one part of the mesh.
struct VrmlFaceSet {
  Index node = no_index;
  std::array<VrmlAttribute, 4> attributes;  ///< As in vrml_attributes.
  std::vector<VrmlFace> faces;
  std::vector<VrmlFace> short_faces;  ///< Of one or two corners.
  bool blended = false;               ///< A Shape draws it with transparency.
};

class VrmlSource : public ModelSource {
 public:
  Output rewrite(const Rewrite& rewrite) const override;

  std::string text;
  Encoding encoding;
  VrmlDocument document;
  std::vector<VrmlFaceSet> sets;
};

}  // namespace triorder
