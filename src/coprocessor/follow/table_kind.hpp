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
    /// Whether a cell means the same in every hospital's table. Their sum is then made once, and stored.
    bool is_summed;
    std::size_t planes;
    /// Whether a question may come as a difference from a pad.
    bool takes_pads;
    /// Whether, under a floor, a released number may stand for a range.
    bool releases_ranges = false;
    /// For an encrypted question, given as an input's digits.
    fhe::Selectors (*selectors_for)(fhe::SelectorKeys, const protocol::TableShape&, std::span<const fhe::InputLwe>);
    fhe::Integer (*look_up)(const fhe::ServerKey&, const Tables&, const fhe::Selectors& question);
};

using TableKinds = std::vector<const TableKind*>;

}  // namespace bioeth::coprocessor
