#pragma once

#include "support/dense_dataset.hpp"
#include "support/report.hpp"

namespace bioeth::bench {

/// Does some work, checks its counts, and returns its seconds.
using Timer = std::function<double()>;

constexpr std::uint64_t kComparedCells = 10'000;
constexpr std::uint64_t kListed = 128;

/// Of hospitals of at most 1,000 people.
[[nodiscard]] DenseDataset packed_dataset(const test::Cli& cli);
/// Each hospital has a million entries.
[[nodiscard]] DenseDataset keyed_dataset(const test::Cli& cli, std::uint64_t hospitals);

void empty_book(const test::Cli& cli);

// Both refer to their arguments.

/// Of `bioeth query`, for another marker each time.
[[nodiscard]] Timer query_timer(const test::Cli& cli, const DenseDataset& dense);
/// Of a list of kListed.
[[nodiscard]] Timer list_timer(const test::Cli& cli, const DenseDataset& dense);

[[nodiscard]] double median_of(int runs, const Timer& timer);

/// Reports the mean time of each step that one process of a coprocessor takes during `work`.
void report_steps(Report& report, const std::string& name, const http::Endpoint& coprocessor,
                  const std::function<void()>& work);

}  // namespace bioeth::bench
