#include "mesh/metis_trap.hpp"

#include <metis.h>

#include <csetjmp>
#include <csignal>

// Between these two, METIS keeps a list of its allocations, and the second frees what is left on it. They are
// not in its header, so a build of it may lack them. A failed call then leaks.
#ifdef __ELF__
extern "C" {
[[gnu::weak]] int gk_malloc_init();
[[gnu::weak]] void gk_malloc_cleanup(int show_statistics);
}
#endif

namespace triorder {
namespace {

class MetisAllocations {
 public:
  MetisAllocations(const MetisAllocations&) = delete;
  MetisAllocations& operator=(const MetisAllocations&) = delete;
#ifdef __ELF__
  MetisAllocations() : listed_(gk_malloc_init != nullptr && gk_malloc_init() != 0) {}
  ~MetisAllocations() {
    if (listed_) gk_malloc_cleanup(0);
  }

 private:
  bool listed_;
#else
  MetisAllocations() = default;
#endif
};

thread_local std::jmp_buf* metis_way_out = nullptr;

// An abort on any other thread goes on once this returns.
void leave_metis(int signal) {
  if (metis_way_out == nullptr) return;
#ifndef _WIN32
  // The signal is blocked while its handler runs, and the jump would leave it so.
  sigset_t handled;
  sigemptyset(&handled);
  sigaddset(&handled, signal);
  pthread_sigmask(SIG_UNBLOCK, &handled, nullptr);
#endif
  std::longjmp(*metis_way_out, signal);
}

int call_with_way_out(const std::function<int()>& call, std::jmp_buf& way_out) {
  if (setjmp(way_out) != 0) return METIS_ERROR_MEMORY;
  return call();
}

}  // namespace

int trap_metis_failure(const std::function<int()>& call) {
  [[maybe_unused]] const MetisAllocations allocations;
  std::jmp_buf way_out;
  metis_way_out = &way_out;
  const auto handler_before = std::signal(SIGABRT, leave_metis);
  const int status = call_with_way_out(call, way_out);
  std::signal(SIGABRT, handler_before);
  metis_way_out = nullptr;
  return status;
}

}  // namespace triorder
