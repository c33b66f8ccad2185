#include "cli/pages.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

extern "C" char __executable_start, etext;  // set by the linker

namespace fpcert::cli {

void avoid_page_faults() {
#ifdef MADV_POPULATE_READ
  madvise(&__executable_start, static_cast<std::size_t>(&etext - &__executable_start), MADV_POPULATE_READ);
#endif
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  // Under a cap on addresses, half are left for the threads, and under a tight one all.
  rlimit cap{};
  getrlimit(RLIMIT_AS, &cap);
  const std::size_t reserve = std::min<std::size_t>(cap.rlim_cur / 2, 512 * kHugePage);
  if (reserve < 128 * kHugePage) return;
  // Large blocks too come from the heap, and the heap never shrinks.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_MXFAST, 0);  // merging freed blocks later would visit all their pages again
  auto* const block = static_cast<char*>(std::malloc(reserve));
  if (block == nullptr) return;
  const std::size_t gap = kHugePage - reinterpret_cast<std::uintptr_t>(block) % kHugePage;
  madvise(block + gap, reserve - kHugePage, MADV_HUGEPAGE);
  // What lies before the first huge page stays allocated, so that nothing else is put there.
  [[maybe_unused]] static void* const volatile kept = std::realloc(block, gap);
#endif
}

}  // namespace fpcert::cli
