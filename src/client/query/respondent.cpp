#include "client/query/respondent.hpp"

namespace bioeth::client {

Bytes NetworkRespondent::setting_of(const Dataset& dataset) const {
    // On the scan tiers the chain has the data, which cannot change once it is finalized.
    const auto commitment = tier_of(dataset).facts.scans_on_chain || dataset.stage != Stage::finalized
                                ? Digest{}
                                : session_.chain().table_shape(dataset.beacon, dataset.id).commitment;
    return chain::abi_encode("(uint256,address,bytes32,uint256,bytes32,bytes32,bytes32,address)",
                             {number_of(session_.network().chain_id), dataset.beacon, dataset.id, dataset.created_block,
                              dataset.dictionary_digest, dataset.layout_digest, commitment, session_.address()});
}

void NetworkRespondent::check_may_ask(const Dataset& dataset, std::uint64_t queries) const {
    (void)tier_of(dataset);
    client::check_may_ask(session_, dataset, queries);
}

std::size_t NetworkRespondent::most_at_once(const Dataset& dataset) const {
    return tier_of(dataset).most_at_once();
}

void NetworkRespondent::ask(const Dataset& dataset, const Panel& panel, std::span<const Question> questions,
                            const QueryObserver& observer, const OnAnswer& on_answer) const {
    ask_list(session_, dataset, panel, questions, observer, on_answer);
}

std::vector<Ticket> NetworkRespondent::tickets_from(const Dataset& dataset, const chain::Sent& sent) const {
    return client::tickets_from(session_, dataset, sent);
}

std::optional<Answer> NetworkRespondent::redeem(const Dataset& dataset, const Ticket& ticket,
                                                const QueryObserver& observer) const {
    return client::redeem(session_, dataset, ticket, observer);
}

}  // namespace bioeth::client
