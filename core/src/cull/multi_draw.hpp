// For callers that do not yet include triorder/cull.hpp.
#pragma once

#include "cull/segment_tree.hpp"
#include "mesh/index_stream.hpp"
