#pragma once

#include <optional>

#include "coprocessor/store/database.hpp"
#include "protocol/deployment.hpp"

namespace bioeth::coprocessor {

/// The commitment alone would not do: after a reorganisation, the same tables could be committed under other widths.
[[nodiscard]] Digest name_of_sum(const protocol::TableShape& shape);

/// Of one hospital's table, where they are not summed. `upload` is what the chain records of it.
[[nodiscard]] Digest name_of_table(protocol::TableShape shape, const Digest& upload);

/// The tables of finalized datasets under the table key, so that no query waits for them to be summed or converted.
/// Safe to share among threads, and among workers: they all compute the same bytes.
class SumStore {
public:
    explicit SumStore(Database& database) : database_{database} {}

    void put(const Digest& name, std::span<const fhe::Glwe> rows);
    [[nodiscard]] bool has(const Digest& name);
    /// A damaged one is dropped, since it can be made again.
    [[nodiscard]] std::optional<std::vector<fhe::Glwe>> find(const Digest& name);
    void drop(const Digest& name);

private:
    Database& database_;
};

}  // namespace bioeth::coprocessor
