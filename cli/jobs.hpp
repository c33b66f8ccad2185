// Work on several cores whose results are still delivered in order.
#pragma once

#include <cstddef>
#include <functional>

namespace fpcert::cli {

// Calls work(i) for each i below `count`, on up to `threads` threads, and then deliver(i) on this one, in order.
// `work` must not throw. With one thread or one job, no thread is started.
void run_in_order(std::size_t count, int threads, const std::function<void(std::size_t)>& work,
                  const std::function<void(std::size_t)>& deliver);

}  // namespace fpcert::cli
