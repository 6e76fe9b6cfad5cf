#pragma once

#include <future>
#include <list>

#include "coprocessor/follow/operation.hpp"
#include "coprocessor/upkeep/repair.hpp"

namespace bioeth::coprocessor {

/// A finalized dataset as the chain has it now.
struct Finalized {
    protocol::DatasetId dataset;
    chain::Address contract;
    protocol::TableShape shape;
    DatasetState state;
};

/// Errc::unreachable unless the dataset has this commitment, or with none any.
[[nodiscard]] Finalized read_finalized(const ChainView& view, const protocol::DatasetId& dataset,
                                       const std::optional<Digest>& commitment = {});

/// The tables of finalized datasets, ready for questions. A sum is made once and stored, and the tables most recently
/// used stay in memory. Safe among threads, but not from within fhe::parallel_for(), since one caller may wait for
/// another.
class TableCache {
public:
    /// The table that was used last stays even if it has more than `most_rows`.
    TableCache(const ChainView& view, Stores& stores, Uploads& uploads, Repair& repair, std::size_t most_rows)
        : view_{view}, stores_{stores}, uploads_{uploads}, repair_{repair}, most_rows_{most_rows} {}

    /// Sums and stores the tables that `commitment` names. `on_progress` is as for Uploads::sum().
    void prepare(const Digest& commitment, const protocol::DatasetId& dataset, const OnProgress& on_progress);
    /// The very tables that `answer` commits to, or an Error. They refer to this cache.
    [[nodiscard]] std::pair<const TableKind&, Tables> tables_for(const protocol::Handle& answer, const Operation& query,
                                                                 const OnProgress& on_progress);

private:
    using SharedPlanes = std::shared_ptr<const Planes>;

    struct Entry {
        Digest name;
        std::shared_future<SharedPlanes> planes;
        /// 0 while it loads.
        std::size_t rows = 0;
    };

    /// The contributors and digests that the commitment is of.
    [[nodiscard]] chain::AbiValue roster_of(const Finalized& finalized) const;
    [[nodiscard]] std::vector<SignedTable> uploads_of(const Finalized& finalized, const chain::AbiValue& roster,
                                                      const OnProgress& on_progress) const;
    [[nodiscard]] TableRows stored_sum(const Finalized& finalized, const OnProgress& on_progress) const;
    [[nodiscard]] SharedPlanes cached_sum(const Finalized& finalized, const OnProgress& on_progress);
    [[nodiscard]] SharedPlanes cached(const Digest& name, const Finalized& finalized,
                                      const std::function<TableRows()>& load);

    const ChainView& view_;
    Stores& stores_;
    Uploads& uploads_;
    Repair& repair_;
    std::size_t most_rows_;
    std::mutex mutex_;
    /// Newest first.
    std::list<Entry> recent_;
};

}  // namespace bioeth::coprocessor
