#pragma once

#include <cstddef>
#include <functional>

namespace bioeth::fhe {

/// Runs `work` for each index below `count`, on all cores. Rethrows the first exception.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

/// The same in runs of at most `most` indices, which are as long as they can be while every core has as many.
void parallel_batches(std::size_t count, std::size_t most,
                      const std::function<void(std::size_t first, std::size_t size)>& work);

/// Runs `work` on one core, at the system's lowest priority, and waits for it. Rethrows what it throws.
void run_in_background(const std::function<void()>& work);

/// Holds all encrypted work in this process to `threads` cores. Call it once, before any such work or other thread.
void limit_threads(std::size_t threads);

}  // namespace bioeth::fhe
