#include "coprocessor/intake/pad_check.hpp"

#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

/// Shares of version 1 have no signing keys, and the accounts stand in. The host contracts' owner can change those, so
/// the ones that the database has seen first stay.
std::vector<chain::Address> pinned_accounts(const ChainView& view, Database& database) {
    const auto on_chain = view.deployment.key_party_signers();
    std::vector<chain::Address> pinned;
    database.transaction([&](Connection& sql) {
        if (sql.run("SELECT place FROM key_parties").empty()) {
            for (std::size_t place = 0; place < on_chain.size(); ++place)
                sql.run("INSERT INTO key_parties VALUES ($1, $2)", {place, on_chain[place]});
        }
        for (const auto& row : sql.run("SELECT account FROM key_parties ORDER BY place"))
            pinned.push_back(chain::Address::from(row[0]));
    });
    return pinned;
}

}  // namespace

PadCheck::PadCheck(const ChainView& view, Database& database) : view_{view} {
    if (!view.deployment.network.contracts.council.is_zero()) return;
    const auto& founders = view.manifest.committee;
    auto& committee = first_.emplace().committee;
    committee.tolerated = founders.tolerated;
    for (const auto& key : founders.signing_keys.empty() ? pinned_accounts(view, database) : founders.signing_keys)
        committee.parties.push_back({.signing_key = key});
}

void PadCheck::check_against(const protocol::SignedPad& pad, const protocol::Epoch& epoch) const {
    if (epoch.number != pad.terms.epoch) fail(Reason::other_epoch, epoch.number, pad.terms.epoch);
    pad.check(view_.deployment.network, view_.key_set, epoch.committee);
}

void PadCheck::check_new(const protocol::SignedPad& pad) const {
    // Parties of an earlier epoch have left, and nobody watches over their keys.
    check_against(pad, first_ ? *first_ : view_.deployment.confirmed_epoch());
}

void PadCheck::check_used(const protocol::SignedPad& pad) const {
    check_against(pad, first_ ? *first_ : view_.deployment.council().epoch(pad.terms.epoch));
}

}  // namespace bioeth::coprocessor
