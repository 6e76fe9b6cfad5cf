#include "gateway/counting/network_backend.hpp"

#include "client/network/known_coordinators.hpp"

namespace bioeth::gateway {
namespace {

std::optional<Wait> wait_for(const chain::Rpc& rpc, std::uint64_t block) {
    constexpr std::uint64_t kPaceBlocks = 32;
    const auto head = rpc.recent_block();
    if (block <= head.number + 1) return std::nullopt;
    const auto blocks = block - head.number - 1;
    const auto span = std::min(kPaceBlocks, head.number);
    const auto elapsed = head.timestamp - rpc.recent_block(head.number - span).timestamp;
    return Wait{blocks, 1 + blocks * elapsed / std::max<std::uint64_t>(span, 1)};
}

}  // namespace

NetworkBackend::NetworkBackend(const client::Session& session, std::set<chain::Address> coordinators)
    : NetworkRespondent{session}, coordinators_{std::move(coordinators)} {}

std::string NetworkBackend::metrics() const {
    return metrics_.render({});
}

Identity NetworkBackend::identity() const {
    return {session_.home().label_of(session_.address()), checksummed(session_.address()),
            number_of(session_.network().chain_id)};
}

std::vector<Dataset> NetworkBackend::datasets() const {
    return list_datasets(session_);
}

Dataset NetworkBackend::current_version(const std::string& name) const {
    return find_current_version(session_, name);
}

Panel NetworkBackend::panel(const Dataset& dataset) const {
    return panel_of(session_, dataset);
}

std::string NetworkBackend::coordinator(const Dataset& dataset) const {
    return session_.home().label_of(dataset.coordinator);
}

bool NetworkBackend::knows_coordinator(const Dataset& dataset) const {
    return coordinators_.contains(dataset.coordinator) || client::knows_coordinator(session_, dataset.coordinator);
}

std::vector<Contributor> NetworkBackend::contributors(const Dataset& dataset) const {
    std::vector<Contributor> contributors;
    for (const auto& seat : roster_of(session_, dataset)) {
        contributors.push_back({session_.home().label_of(seat.account), seat.uploaded});
    }
    return contributors;
}

Allowance NetworkBackend::allowance(const Dataset& dataset) const {
    const auto quota = quota_of(session_, dataset, session_.address());
    if (quota.now != 0U || !quota.next_free_block) return {quota.now, quota.lifetime, {}, quota.budget};
    const auto wait = wait_for(session_.chain().rpc, *quota.next_free_block);
    // The quota is read in the latest block. With no wait, the next block admits a query.
    return {wait ? 0 : 1, quota.lifetime, wait, quota.budget};
}

void NetworkBackend::ask(const Dataset& dataset, const Panel& panel, std::span<const client::Question> questions,
                         const QueryObserver& observer, const client::OnAnswer& on_answer) const {
    ask_list(session_, dataset, panel, questions, observer, [&](client::Answer answer) {
        for (const auto& [step, seconds] : answer.times) metrics_.time_step(step, seconds);
        on_answer(std::move(answer));
    });
}

std::optional<PublicRecord> NetworkBackend::public_record(const Digest& transaction) const {
    const auto& chain = session_.chain();
    const auto receipt = chain.rpc.receipt(transaction);
    if (!receipt) return std::nullopt;
    PublicRecord record{receipt->block, receipt->gas, chain.rpc.transaction_data(transaction)};
    for (const auto& log : receipt->logs) {
        if (const auto event = chain.registries.decode(log)) record.events.push_back(event->name);
        for (const auto& [address, beacon] : chain.beacons) {
            if (const auto event = beacon.decode(log)) record.events.push_back(event->name);
        }
    }
    return record;
}

}  // namespace bioeth::gateway
