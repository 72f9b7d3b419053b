// METIS reports a failed allocation by raising SIGABRT. Most of its functions catch that themselves, but
// METIS_ComputeVertexSeparator does not.
#pragma once

#include <functional>

namespace triorder {

/// Returns what `call` returns, or METIS_ERROR_MEMORY if METIS runs out of memory in it. `call` is left by a
/// long jump then, so it must own nothing. Only one thread may be in METIS at a time.
int trap_metis_failure(const std::function<int()>& call);

}  // namespace triorder
