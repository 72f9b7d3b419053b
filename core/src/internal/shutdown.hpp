// For the program that ends itself on a signal.
#pragma once

namespace triorder {

/// For a process that is about to end itself by SIGTERM: once this returns, METIS sets no handler for that
/// signal any more. Every later graph cut blocks for ever.
void bar_graph_cuts();

}  // namespace triorder
