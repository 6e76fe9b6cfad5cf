#pragma once

#include <functional>

#include "protocol/deployment.hpp"

namespace bioeth::coprocessor {

// What a coprocessor needs to know of a tier whose tables lie off chain. Its contract is a TableBeacon, and hospitals
// upload to all such tiers in the same way.

using TableRows = std::vector<fhe::Glwe>;
/// A table under the table key, cut into equal parts that are each selected from alone.
using Planes = std::vector<fhe::PackedTable>;

/// The tables of a finalized dataset: their sum, or each hospital's.
struct Tables {
    protocol::TableShape shape;
    /// The dataset's, for a lookup that has to apply it.
    std::uint32_t floor;
    /// To add to every number. Zero without differential privacy.
    std::uint32_t offset;
    /// The most that the hospitals together can have, now that their number is known.
    std::uint64_t people;
    /// 0 without bounded noise.
    std::uint64_t noise_bound;
    std::size_t count;
    /// All together may not fit in memory, so take one at a time. Not from within fhe::parallel_for().
    std::function<std::shared_ptr<const Planes>(std::size_t)> at;
};

struct TableKind {
    /// Its name in Solidity.
    std::string_view contract;
    protocol::ValueType question;
    /// 0 if a cell means the same in every hospital's table, so that their sum is made once. Otherwise each table is
    /// searched, so many in one part of the work.
    std::size_t hospitals_per_part = 0;
    std::size_t planes = 1;
    /// Whether the lookup applies the floor, and not the contract. A released number may then stand for a range.
    bool releases_ranges = false;
    /// Whether the contract draws an answer's noise, which nobody can know before the query's block.
    bool has_fresh_noise = false;

    // Questions that are given together share their reading of the keys, and no result depends on the others.

    /// For encrypted questions, each given as an input's digits.
    std::vector<fhe::Selectors> (*selectors_for)(fhe::SelectorKeys, const protocol::TableShape&,
                                                 std::span<const std::vector<fhe::InputLwe>> questions);
    /// In the sum, or in the tables of one part.
    std::vector<fhe::Integer> (*look_up)(const fhe::ServerKey&, const Tables&,
                                         std::span<const fhe::Selectors> questions);
    /// Of all parts of a search, in their order.
    fhe::Integer (*add_up)(const fhe::ServerKey&, const Tables&, std::span<const fhe::Integer> parts) = nullptr;

    [[nodiscard]] bool is_summed() const { return hospitals_per_part == 0; }
    [[nodiscard]] std::size_t parts_for(std::size_t hospitals) const {
        return (hospitals + hospitals_per_part - 1) / hospitals_per_part;
    }
};

using TableKinds = std::vector<const TableKind*>;

}  // namespace bioeth::coprocessor
