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

/// Errc::unreachable unless `answer` is that of this question to these very tables.
void check_answer_is_of(const ChainView& view, const Finalized& finalized, const protocol::Handle& answer,
                        const protocol::Handle& question);

/// The tables of finalized datasets, ready for questions. Each is summed or converted once and stored, and the tables
/// most recently used stay in memory. Safe among threads, but not from within fhe::parallel_for(), since one caller may
/// wait for another.
class TableCache {
public:
    /// The table that was used last stays even if it has more than `most_rows`.
    TableCache(const ChainView& view, Stores& stores, Uploads& uploads, Repair& repair, std::size_t most_rows)
        : view_{view}, stores_{stores}, uploads_{uploads}, repair_{repair}, most_rows_{most_rows} {}

    /// Makes and stores the tables that `commitment` names. `on_progress` is as for Uploads::sum().
    void prepare(const Digest& commitment, const protocol::DatasetId& dataset, const OnProgress& on_progress);
    /// Those that the dataset's commitment names. They refer to this cache.
    [[nodiscard]] Tables tables_of(const Finalized& finalized, const OnProgress& on_progress);

private:
    using SharedPlanes = std::shared_ptr<const Planes>;

    struct Entry {
        Digest name;
        Digest commitment;
        std::shared_future<SharedPlanes> planes;
        /// 0 while it loads.
        std::size_t rows = 0;
    };

    /// The contributors and digests that the commitment is of.
    [[nodiscard]] chain::AbiValue roster_of(const Finalized& finalized) const;
    /// The table that the chain records under `name`. It is fetched if need be.
    [[nodiscard]] SignedTable upload_of(const Finalized& finalized, const protocol::Source& source, const Digest& name,
                                        const OnProgress& on_progress) const;
    /// `index` is a hospital's place in the roster, or 0 for the sum of them all.
    [[nodiscard]] Digest name_of(const Finalized& finalized, const chain::AbiValue& roster, std::size_t index) const;
    [[nodiscard]] TableRows stored(const Finalized& finalized, const chain::AbiValue& roster, std::size_t index,
                                   const OnProgress& on_progress) const;
    [[nodiscard]] SharedPlanes planes_at(const Finalized& finalized, const chain::AbiValue& roster, std::size_t index,
                                         const OnProgress& on_progress);
    /// A roster that passed through the whole cache would push out every other table, and then its own. So the tables
    /// of it that this worker meets first fill half.
    [[nodiscard]] bool has_room_for(const Digest& name, const Digest& commitment);
    [[nodiscard]] SharedPlanes cached(const Digest& name, const Digest& commitment, std::size_t rows,
                                      const std::function<SharedPlanes()>& load);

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
