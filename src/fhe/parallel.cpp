#include "fhe/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

#include <cstdlib>
#include <string>

namespace bioeth::fhe {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
    // Each item takes milliseconds, so handing them out singly balances best.
    tbb::parallel_for(std::size_t{0}, count, work, tbb::simple_partitioner{});
}

void limit_threads(std::size_t threads) {
    static const tbb::global_control ours{tbb::global_control::max_allowed_parallelism, threads};
    setenv("RAYON_NUM_THREADS", std::to_string(threads).c_str(), 1);
}

}  // namespace bioeth::fhe
