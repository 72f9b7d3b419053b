// What the papers' experiments run with, and the list of papers.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "measure/benchmark.hpp"
#include "papers/exhibit.hpp"
#include "papers/models.hpp"

namespace triorder::app {

/// An ordering with its settings.
struct Method {
  std::string ordering;
  std::map<std::string, std::string, std::less<>> settings;

  /// As `analyze --ordering` takes it.
  std::string label() const;
};

struct Lab {
  std::vector<FoundModel> models;
  OrderOptions options;
  std::optional<Rig> rig;  ///< Absent without OpenGL.
  BenchSettings bench;
  Feedback feedback;

  /// Null if the folder does not hold it.
  const Specimen* find(const Signature& signature) const;

  SharedCandidate build(const Specimen& specimen, const Method& method) const;

  /// Frames a second for each candidate. Where a frame holds several copies of the model, each counts.
  /// Every rate is absent without OpenGL.
  struct Rates {
    std::vector<std::optional<double>> plain;
    std::vector<std::optional<double>> culled;  ///< With the segment tree, if that was asked for.
  };

  /// Adds to the notes of `exhibit` what a reader of the rates must know.
  Rates time(const Specimen& specimen, const std::vector<SharedCandidate>& candidates, bool cull,
             Exhibit& exhibit) const;

  /// The label of a column of frame rates that the paper measured on `hardware`. Empty without OpenGL.
  std::string device_for(const std::string& hardware) const;
};

/// Misses in a FIFO for each triangle of the model, so that added triangles are not rewarded.
double fifo_acmr(const Candidate& candidate, Index size);

ExhibitRow our_row(const Specimen& specimen, std::string method, std::vector<std::optional<double>> ours,
                   std::vector<std::string> published = {});

/// For a model that the folder does not hold.
ExhibitRow published_row(std::string_view mesh, std::vector<std::string> published);

struct Paper {
  std::string key;  ///< For JSON and CSV.
  std::string citation;
  std::vector<Signature> models;
  std::vector<Exhibit> (*run)(const Lab& lab);
};

Paper bogomjakov_paper();
Paper diaz_gutierrez_paper();
Paper evans_paper();
Paper bar_yehuda_paper();

}  // namespace triorder::app
