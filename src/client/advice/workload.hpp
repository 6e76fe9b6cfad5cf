#pragma once

#include "genomics/people/cells.hpp"

namespace bioeth::client {

/// A dataset that someone has in mind.
struct Workload {
    /// 0 for one that answers for any variant.
    std::uint64_t markers = 0;
    /// In that case, a hospital's non-zero cells.
    std::uint64_t entries = 0;
    unsigned id_bits = 32;
    genomics::CellLayout layout = {};
    std::uint64_t hospitals = 4;
    std::uint64_t max_people = 65'535;
    /// The share of markers that a hospital has carriers of, and how many it then has.
    double density = 0.05;
    double carriers = 10;
    std::uint64_t queries = 100;
    /// Hospitals accept that everyone sees which cells they fill.
    bool public_presence = false;
    /// It has to run on a network with Zama's coprocessors in place of ours.
    bool stock_fhevm = false;

    [[nodiscard]] std::uint64_t cells() const { return markers * layout.cells_per_marker(); }
    /// A filter doubles the width of a key.
    [[nodiscard]] unsigned key_bits() const { return id_bits * (layout.cells_per_marker() > 1 ? 2 : 1); }
    /// A hospital's non-zero cells, if its carriers spread evenly over the filters' values, with one term each.
    [[nodiscard]] std::uint64_t entries_per_hospital() const;
};

}  // namespace bioeth::client
