#include "tiers/off_chain/table_upload.hpp"

#include "client/publish/contributor.hpp"
#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"

namespace bioeth::tiers {

using namespace client;
using namespace protocol;

chain::Receipt submit_table(const Session& session, const TableOwner& owner, const std::vector<Digest>& pieces,
                            const UploadOptions& options) {
    const auto& network = session.network();
    const auto table = table_digest(network, owner, pieces);
    const TableRequest request{owner, pieces, session.sender().key().sign(table_upload(network, owner, table))};
    session.coprocessors().deliver("POST", std::string{kTablesRoute}, request.encode());
    const auto seen = sign_roster(session, owner, table, options.roster);
    const auto name = seen.digest(network);
    const auto signatures =
        session.coprocessors().attest(kRostersRoute, seen.encode(), table_attestation(network, owner, name));
    options.on_attested(name);
    const auto& beacon = session.chain().beacon_at(owner.contract);
    std::vector<chain::AbiValue> arguments{owner.dataset, name, chain::AbiValue::list_of(signatures)};
    // Released contracts have only the plain call.
    if (!options.is_standing && !options.lacks_people)
        return session.sender().send(beacon.call("submitTable", arguments));
    arguments.insert(arguments.end(), {options.is_standing, options.lacks_people});
    return session.sender().send(beacon.call("submitTableAs", arguments));
}

}  // namespace bioeth::tiers
