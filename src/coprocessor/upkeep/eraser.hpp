#pragma once

#include "coprocessor/follow/contributions.hpp"
#include "coprocessor/intake/uploads.hpp"

namespace bioeth::coprocessor {

/// Erases from one line of versions every table that has been withdrawn or replaced, and every sum that it went into.
/// It goes by the chain's state, so it does the same after a restart, a repair or a restored backup.
class Eraser {
public:
    /// Reads the line of `dataset` as of `block`.
    Eraser(const ChainView& view, Stores& stores, Uploads& uploads, const DatasetState& dataset, std::uint64_t block);

    /// False if something has to wait, so that it must be tried again. With `spares_jobs`, a replaced table stays while
    /// queries that were paid for still need it.
    [[nodiscard]] bool sweep(bool spares_jobs);
    /// Whether another version, which answers or is open, holds a table that was uploaded to this dataset.
    [[nodiscard]] bool is_needed_by_others() const { return is_needed_by_others_; }

private:
    /// The version that a table was uploaded to, and its hospital.
    using Owner = std::pair<protocol::DatasetId, chain::Address>;

    /// Each doomed owner, with the one table of its own that stays, or zero.
    [[nodiscard]] std::map<Owner, Digest> find_doomed();
    [[nodiscard]] const DatasetState& state_of(const protocol::DatasetId& version);
    [[nodiscard]] bool is_dropped(const protocol::DatasetId& version);
    /// Whether nothing of its own is of use any more.
    [[nodiscard]] bool is_over(const protocol::DatasetId& version);
    [[nodiscard]] bool is_worked_on();
    void erase(const Owner& owner, const Digest& kept);
    void drop_sums(const DatasetState& version) const;
    /// Once the database has let go of the bytes.
    [[nodiscard]] bool finish() const;

    const ChainView& view_;
    Stores& stores_;
    Uploads& uploads_;
    protocol::DatasetId dataset_;
    std::uint64_t block_;
    std::vector<protocol::DatasetId> versions_;
    std::map<protocol::DatasetId, DatasetState> states_;
    /// What the version that answers and the open one hold.
    std::map<Owner, Contribution> kept_;
    std::set<Owner> withdrawn_;
    bool is_needed_by_others_ = false;
};

}  // namespace bioeth::coprocessor
