#include "tiers/off_chain/table_upload.hpp"

#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"

namespace bioeth::tiers {

using namespace client;
using namespace protocol;

chain::Receipt submit_table(const Session& session, const TableOwner& owner, const std::vector<Digest>& pieces) {
    const auto& network = session.network();
    const auto table = table_digest(network, owner, pieces);
    const TableRequest request{owner, pieces, session.sender().key().sign(table_upload(network, owner, table))};
    const auto signatures =
        session.coprocessors().attest(kTablesRoute, request.encode(), table_attestation(network, owner, table));
    return session.sender().send(
        session.chain()
            .beacon_at(owner.contract)
            .call("submitTable", {owner.dataset, table, chain::AbiValue::list_of(signatures)}));
}

}  // namespace bioeth::tiers
