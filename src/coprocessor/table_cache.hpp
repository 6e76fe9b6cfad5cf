#pragma once

#include <list>

#include "coprocessor/ciphertext_store.hpp"
#include "coprocessor/operation.hpp"
#include "protocol/deployment.hpp"

namespace bioeth::coprocessor {

/// Sums each finalized dataset's tables at its first query, and keeps the most recently used. Safe among threads.
class TableCache {
public:
    TableCache(const protocol::Deployment& deployment, CiphertextStore& store)
        : deployment_{deployment}, store_{store} {}

    /// The very table that `answer` commits to, or an Error.
    [[nodiscard]] std::shared_ptr<const fhe::PackedTable> table_for(const protocol::Handle& answer,
                                                                    const Operation& lookup);

private:
    [[nodiscard]] fhe::PackedTable sum(const protocol::DatasetId& dataset, const protocol::TableShape& shape) const;

    const protocol::Deployment& deployment_;
    CiphertextStore& store_;
    std::mutex mutex_;
    /// By commitment, newest first.
    std::list<std::pair<Digest, std::shared_ptr<const fhe::PackedTable>>> recent_;
};

}  // namespace bioeth::coprocessor
