#include "coprocessor/intake/attester.hpp"

#include "core/reason.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

Attester::Attester(const ChainView& view, Stores& stores, Uploads& uploads, const chain::SigningKey& signer)
    : view_{view}, stores_{stores}, network_{view.deployment.network}, uploads_{uploads}, signer_{signer} {}

chain::Signature Attester::attest_table(const TableRequest& request) const {
    const auto& [owner, rows, signature] = request;
    const auto table = table_digest(network_, owner, rows);
    (void)view_.table_kind_of(owner.contract);
    check_signed_by(owner.contributor, table_upload(network_, owner, table), signature);
    uploads_.seal({owner, table, rows});
    return signer_.sign(table_attestation(network_, owner, table));
}

Bytes Attester::attest_roster(const SeenRoster& seen) const {
    const auto& owner = seen.owner;
    check_signed_by(owner.contributor, seen.digest(network_), seen.signature);
    view_.deployment.check_may_upload(owner.dataset, owner.contributor);
    const auto dataset = view_.read_dataset(owner.dataset);
    if (dataset.beacon != owner.contract || !view_.deployment.is_beacon(owner.contract))
        fail(Reason::not_table_owner, checksummed(owner.contract));
    const bool is_table = view_.table_kinds.contains(owner.contract);
    if (is_table) {
        const auto pieces = stores_.ciphertexts.sealed_rows(seen.upload);
        if (!pieces || table_digest(network_, owner, *pieces) != seen.upload)
            fail(Reason::upload_incomplete, "this table");
    }
    const auto name = view_.name_of(seen);
    if (!stores_.rosters.find(name)) {
        stores_.database->transaction([&](Connection& sql) {
            RosterStore::check_room(sql, owner);
            stores_.ledger.reserve(sql, owner.dataset, dataset.standing, name, seen.encode().size());
            RosterStore::put(sql, name, seen);
        });
    }
    return is_table ? to_bytes(signer_.sign(table_attestation(network_, owner, name))) : Bytes{};
}

}  // namespace bioeth::coprocessor
