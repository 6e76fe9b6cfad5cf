#include "coprocessor/store/advance_ledger.hpp"

namespace bioeth::coprocessor {

std::size_t AdvanceLedger::grant(const Advance& advance, std::uint64_t now) {
    std::size_t granted = 0;
    database_.transaction([&](Connection& sql) {
        sql.run(
            "DELETE FROM advances WHERE account = $1"
            " AND (granted <= $2 OR EXISTS (SELECT role FROM used_inputs WHERE handle = question))",
            {advance.account, now - kSeconds});
        std::uint64_t cost = 0;
        std::uint64_t queries = 0;
        for (const auto& row : sql.run("SELECT cost, dataset FROM advances WHERE account = $1", {advance.account})) {
            cost += from_big_endian(row[0]);
            queries += protocol::DatasetId::from(row[1]) == advance.dataset ? 1 : 0;
        }
        for (granted = 0; granted < advance.questions.size() && cost < kMostCost && queries < advance.quota;
             ++granted) {
            const auto& question = advance.questions[granted];
            // A request that is sent again starts nothing again, also once it is paid for.
            if (!sql.run("SELECT role FROM used_inputs WHERE handle = $1", {question}).empty()) break;
            if (sql.run("INSERT INTO advances VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING RETURNING cost",
                        {question, advance.account, advance.dataset, now, advance.cost})
                    .empty())
                break;
            cost += advance.cost;
            ++queries;
        }
    });
    return granted;
}

void AdvanceLedger::expire(std::uint64_t now) {
    database_.run("DELETE FROM advances WHERE granted <= $1", {now - kSeconds});
}

}  // namespace bioeth::coprocessor
