#pragma once

#include <atomic>
#include <thread>

#include "network/network.hpp"

namespace bioeth::test {

/// The researcher asks one question over and over, in the background.
class QueryStream {
public:
    QueryStream(Cli cli, std::string dataset, std::string variant, std::uint64_t right_count);

    /// For the next one.
    void wait_for_answer() const;
    /// Stops after one more. Gives every failure and wrong count, and any difference between queries paid and answered.
    [[nodiscard]] std::vector<std::string> finish();

private:
    [[nodiscard]] std::size_t queries_paid() const;

    Cli cli_;
    std::string dataset_;
    std::size_t paid_before_;
    std::atomic<std::size_t> asked_ = 0;
    std::vector<std::string> faults_;
    std::jthread thread_;
};

}  // namespace bioeth::test
