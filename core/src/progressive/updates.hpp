// Turning update records into edits of a rendering sequence (Bogomjakov and Gotsman, 2001, section 3).
#pragma once

#include <vector>

#include "progressive/records.hpp"
#include "progressive/slot_list.hpp"
#include "support/task.hpp"
#include "triorder/progressive.hpp"

namespace triorder {

struct UpdatePlan {
  std::vector<SlotEdit> edits;
  std::vector<std::size_t> starts{0};  ///< Each record's first edit, then the number of edits.
};

/// The edits that take a SlotList of `sequence` through the records. A face that the sequence has split or
/// triangulated in its own way gets the mesh's triangles back when the first record reaches it.
/// Throws Error if the sequence or the records do not belong to the mesh.
UpdatePlan plan_updates(const Mesh& mesh, const Sequence& sequence, const Records& records, Update update,
                        const Task& task = {});

}  // namespace triorder
