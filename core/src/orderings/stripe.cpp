// The SGI algorithm and Stripe (Evans, Skiena and Varshney, Optimizing Triangle Strips for Fast Rendering,
// 1996).
#include <algorithm>
#include <cmath>

#include "orderings/ordering.hpp"
#include "strips/greedy_strips.hpp"
#include "support/basics.hpp"

namespace triorder {
namespace {

using Faces = GreedyStripOptions::Faces;
using Ties = GreedyStripOptions::Ties;
using Patches = GreedyStripOptions::Patches;

// The setting lists its choices in the order of the enumeration.
template <class Enum>
Enum chosen(const PartJob& job, std::string_view name) {
  const auto setting = std::find_if(job.info.settings.begin(), job.info.settings.end(),
                                    [&](const Setting& candidate) { return candidate.name == name; });
  const std::vector<std::string>& choices = setting->choices;
  return static_cast<Enum>(std::find(choices.begin(), choices.end(), job.choice(name)) - choices.begin());
}

Sequence order_sgi(const Mesh& part, const PartJob& job) {
  return greedy_strips(part, {.faces = Faces::fixed, .ties = Ties::look_ahead}, job.task);
}

Sequence order_stripe(const Mesh& part, const PartJob& job) {
  return greedy_strips(part,
                       {.faces = job.choice("stripe-faces") == "whole" ? Faces::whole : Faces::partial,
                        .ties = chosen<Ties>(job, "stripe-ties"),
                        .patches = chosen<Patches>(job, "stripe-patches"),
                        .swaps_first = job.choice("stripe-priority") == "swaps",
                        .cutoff = to_index(std::ceil(job.number("stripe-cutoff"))),
                        .seed = job.options.seed},
                       job.task);
}

}  // namespace

Ordering sgi_ordering() {
  return {
      {.name = "sgi",
       .group = group::strips,
       .summary = "Strips that go on to the triangle with the fewest neighbours left, whatever it costs in "
                  "swaps: the SGI algorithm, as Evans, Skiena and Varshney describe it."},
      order_sgi};
}

Ordering stripe_ordering() {
  return {
      {.name = "stripe",
       .group = group::strips,
       .summary = "Strips along patches of quads, then greedy strips that triangulate each polygon as they "
                  "cross it (Evans, Skiena and Varshney).",
       .settings = {{.name = "stripe-priority",
                     .help = "What a strip looks at first: the swaps that a step costs, or least adjacency "
                             "as in the paper",
                     .default_value = "swaps",
                     .choices = {"swaps", "adjacency"}},
                    {.name = "stripe-faces",
                     .help = "Whether a strip covers all of a polygon or only what it needs to cross it",
                     .default_value = "whole",
                     .choices = {"whole", "partial"}},
                    {.name = "stripe-ties",
                     .help = "How a strip chooses among neighbours of equal adjacency",
                     .default_value = "sequential",
                     .choices = {"arbitrary", "look-ahead", "alternate", "random", "sequential"}},
                    {.name = "stripe-patches",
                     .help = "Patches of quads: ignored, a strip for each row, or one strip each",
                     .default_value = "rows",
                     .choices = {"none", "rows", "full"}},
                    {.name = "stripe-cutoff",
                     .help = "The fewest quads in a patch",
                     .default_value = "5",
                     .min = 1,
                     .max = 100}}},
      order_stripe};
}

}  // namespace triorder
