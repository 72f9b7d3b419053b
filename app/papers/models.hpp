// Finding the papers' models in a folder by their vertex and triangle counts.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "triorder/error.hpp"
#include "triorder/mesh.hpp"

namespace triorder::app {

/// What a paper tells of one of its models.
struct Signature {
  /// Where a paper gives only thousands of triangles, the topology of a closed surface stands in for the
  /// vertex count.
  enum class Match { exact, thousands_without_handles, thousands_with_handles };

  std::string_view name;
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  Match match = Match::exact;

  bool fits(const Mesh& mesh) const;
  bool operator==(const Signature&) const = default;
};

/// Two of Diaz-Gutierrez's models, which also stand in for Bogomjakov and Gotsman's coarser ones.
inline constexpr Signature fine_horse{"Horse", 48485, 96966};
inline constexpr Signature fine_buddha{"Buddha", 0, 100000, Signature::Match::thousands_with_handles};

/// A mesh that experiments run on. It has one part.
struct Specimen {
  std::string name;
  std::string path;  ///< The file, or a sample as the other commands name it.
  Mesh mesh;
  std::vector<std::string> substitutes;  ///< How it differs from the paper's mesh of that name.
};

Specimen generated(const std::string& name, const std::string& shape);

struct FoundModel {
  Signature signature;
  Specimen specimen;
};

/// Messages for the user, and progress under a label.
struct Feedback {
  std::function<void(const std::string&)> notice;
  std::function<Progress(const std::string&)> progress;
};

/// Reads each file directly in `folder`, whatever its name, and keeps one for each signature that is met.
/// A model is welded unless only its own vertices give the paper's count.
/// Throws Error if the folder cannot be listed. A file that cannot be read is a notice.
std::vector<FoundModel> find_models(const std::string& folder, std::span<const Signature> wanted,
                                    const Feedback& feedback);

}  // namespace triorder::app
