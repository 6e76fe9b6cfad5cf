#include "coprocessor/store/erasure_log.hpp"

namespace bioeth::coprocessor {

using chain::Address;
using protocol::DatasetId;
using protocol::TableOwner;

void ErasureLog::note_departure(Connection& sql, const DatasetId& dataset, const Address& contributor,
                                std::uint64_t block) {
    sql.run("INSERT INTO departures VALUES ($1, $2, $3) ON CONFLICT DO NOTHING", {dataset, contributor, block});
}

void ErasureLog::note_upload(Connection& sql, const DatasetId& dataset, const Address& contributor,
                             std::uint64_t block) {
    sql.run(
        "INSERT INTO upload_blocks VALUES ($1, $2, $3)"
        " ON CONFLICT (dataset, contributor) DO UPDATE SET block = $3 WHERE upload_blocks.block < $3",
        {dataset, contributor, block});
    // That an earlier table was erased says nothing of this one.
    sql.run("DELETE FROM erasures WHERE dataset = $1 AND contributor = $2 AND erased > 0", {dataset, contributor});
}

bool ErasureLog::has_departed(const TableOwner& owner) {
    const std::string of_owner = " WHERE dataset = $1 AND contributor = $2";
    return !database_
                .run("SELECT block FROM departures" + of_owner +
                         " AND block > (SELECT COALESCE(MAX(block), 0) FROM upload_blocks" + of_owner + ")",
                     {owner.dataset, owner.contributor})
                .empty();
}

void ErasureLog::begin(const DatasetId& dataset, const Address& contributor) {
    database_.run("INSERT INTO erasures VALUES ($1, $2, 0) ON CONFLICT (dataset, contributor) DO UPDATE SET erased = 0",
                  {dataset, contributor});
}

bool ErasureLog::has_entry(const TableOwner& owner) {
    return !database_
                .run("SELECT erased FROM erasures WHERE dataset = $1 AND contributor = $2",
                     {owner.dataset, owner.contributor})
                .empty();
}

bool ErasureLog::has_unfinished(const DatasetId& dataset) {
    return !database_.run("SELECT erased FROM erasures WHERE dataset = $1 AND erased = 0", {dataset}).empty();
}

std::vector<Address> ErasureLog::finish(const DatasetId& dataset, std::uint64_t now) {
    std::vector<Address> contributors;
    for (const auto& row :
         database_.run("UPDATE erasures SET erased = $2 WHERE dataset = $1 AND erased = 0 RETURNING contributor",
                       {dataset, now})) {
        if (const auto contributor = Address::from(row[0]); !contributor.is_zero()) contributors.push_back(contributor);
    }
    return contributors;
}

std::vector<protocol::Erasure> ErasureLog::finished(const DatasetId& dataset) {
    std::vector<protocol::Erasure> erasures;
    for (const auto& row : database_.run(
             "SELECT contributor, erased FROM erasures WHERE dataset = $1 AND erased > 0 AND contributor <> $2",
             {dataset, Address{}}))
        erasures.push_back({dataset, Address::from(row[0]), from_big_endian(row[1])});
    return erasures;
}

}  // namespace bioeth::coprocessor
