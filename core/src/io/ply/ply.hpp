// Stanford PLY: its header and values, and what its reader leaves for its writer.
#pragma once

#include "io/source.hpp"
#include "text/scanner.hpp"

namespace triorder {

struct PlyType {
  enum Kind { signed_integer, unsigned_integer, real };
  Kind kind;
  std::size_t size;

  double highest() const;
};

struct PlyProperty {
  std::string name;  ///< In lower case.
  PlyType type;
  std::string_view type_word;         ///< Its place in the header.
  std::optional<PlyType> count_type;  ///< Set for a list.
};

struct PlyElement {
  std::string name;  ///< In lower case.
  std::size_t count = 0;
  std::string_view count_word;  ///< Its place in the header.
  std::vector<PlyProperty> properties;
  const PlyProperty* corners = nullptr;  ///< The list of vertices, in `face` and `tristrips`.
  std::size_t begin = 0;                 ///< Where its records lie in the file.
  std::size_t end = 0;
};

enum class PlyStorage { ascii, little_endian, big_endian };

class PlySource : public ModelSource {
 public:
  Output rewrite(const Rewrite& rewrite) const override;

  std::string bytes;
  Encoding encoding;
  PlyStorage storage = PlyStorage::ascii;
  std::vector<PlyElement> elements;
  std::size_t vertex_count = 0;
  AlphaRange vertex_alphas;
  AlphaRange face_alphas;
};

/// Reads the values of an element's records, one after another.
class PlyCursor {
 public:
  PlyCursor(const PlySource& source, const PlyElement& element)
      : source_(source), element_(element), scanner_(source.bytes, element.begin), offset_(element.begin) {}

  double value(PlyType type);
  /// The number of values that a property has here.
  std::size_t count(const PlyProperty& property);
  /// A value that must be the number of a vertex, or -1 where `restarts`, for which it returns no_index.
  Index vertex(PlyType type, bool restarts);
  void end_record();
  /// Moves to the record that begins at `offset`.
  void seek(std::size_t offset) {
    scanner_ = Scanner(source_.bytes, offset);
    offset_ = offset;
  }

  std::size_t offset() const { return source_.storage == PlyStorage::ascii ? scanner_.offset() : offset_; }
  /// The latest value as the file has it.
  std::string_view spelling() const { return spelling_; }
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  const PlySource& source_;
  const PlyElement& element_;
  Scanner scanner_;
  std::size_t offset_;
  std::size_t record_ = 0;
  std::string_view spelling_;
};

}  // namespace triorder
