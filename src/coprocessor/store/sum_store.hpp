#pragma once

#include <optional>

#include "coprocessor/store/database.hpp"
#include "protocol/deployment.hpp"

namespace bioeth::coprocessor {

/// The commitment alone would not do: after a reorganisation, the same tables could be committed under other widths.
[[nodiscard]] Digest name_of_sum(const protocol::TableShape& shape);

/// The summed tables of finalized datasets, by name_of_sum(), so that a restart need not read every hospital's again.
/// Safe to share among threads, and among workers: they all compute the same bytes.
class SumStore {
public:
    explicit SumStore(Database& database) : database_{database} {}

    void put(const Digest& name, std::span<const fhe::Glwe> rows);
    [[nodiscard]] bool has(const Digest& name);
    /// A damaged one is dropped, since it can be summed again.
    [[nodiscard]] std::optional<std::vector<fhe::Glwe>> find(const Digest& name);
    void drop(const Digest& name);

private:
    Database& database_;
};

}  // namespace bioeth::coprocessor
