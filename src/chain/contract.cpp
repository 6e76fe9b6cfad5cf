#include "chain/contract.hpp"

#include "chain/block_logs.hpp"

namespace bioeth::chain {
namespace {

AbiValue decode_fields(const AbiEntry& event, const Log& log) {
    AbiType in_data;
    for (std::size_t i = 0; i < event.indexed.size(); ++i) {
        if (!event.indexed[i]) in_data.parts.push_back(event.inputs.parts[i]);
    }
    if (log.topics.size() != 1 + event.indexed.size() - in_data.parts.size()) fail(Errc::bad_input, "malformed event");
    const auto data = abi_decode(in_data, log.data);
    auto next_value = data.items().begin();
    auto next_topic = log.topics.begin() + 1;
    std::vector<AbiValue> values;
    std::vector<std::string> names;
    for (std::size_t i = 0; i < event.indexed.size(); ++i) {
        const auto& type = event.inputs.parts[i];
        names.push_back(type.name);
        if (!event.indexed[i]) {
            values.push_back(*next_value++);
        } else {
            const auto& topic = *next_topic++;
            values.push_back(type.is_dynamic() ? AbiValue{topic} : abi_decode(type, topic));
        }
    }
    return AbiValue::list(std::move(values), std::move(names));
}

}  // namespace

AbiValue Contract::read(std::string_view function, std::vector<AbiValue> arguments, BlockNumber at) const {
    const auto& outputs = artifact_->function(function, arguments.size()).outputs;
    const auto returned = rpc_.call(call(function, std::move(arguments)), {}, at);
    if (returned.empty()) {
        fail(Errc::unreachable, "the chain has no contract at {}; is this the network's chain?", checksummed(address_));
    }
    auto values = abi_decode(outputs, returned);
    return values.items().size() == 1 ? values.items().front() : values;
}

Call Contract::call(std::string_view function, std::vector<AbiValue> arguments) const {
    return {address_, artifact_->encode(function, std::move(arguments))};
}

std::optional<Event> Contract::decode(const Log& log) const {
    if (log.address != address_ || log.topics.empty()) return std::nullopt;
    const auto event = std::ranges::find(artifact_->events, log.topics.front(), &AbiEntry::hash);
    if (event == artifact_->events.end()) return std::nullopt;
    return Event{event->name, decode_fields(*event, log), log};
}

Event Contract::emitted(const Receipt& receipt, std::string_view event) const {
    for (const auto& log : receipt.logs) {
        if (auto found = decode(log); found && found->name == event) return std::move(*found);
    }
    fail(Errc::internal, "internal error: transaction {} did not emit {}", receipt.transaction.hex(), event);
}

LogFilter Contract::filter(std::string_view event, const std::map<std::string, AbiValue>& indexed) const {
    const auto& entry = artifact_->event(event);
    LogFilter filter{{address_}, {{entry.hash}}};
    std::size_t used = 0;
    for (std::size_t i = 0; i < entry.indexed.size(); ++i) {
        if (!entry.indexed[i]) continue;
        const auto& type = entry.inputs.parts[i];
        auto& choices = filter.topics.emplace_back();
        if (indexed.contains(type.name)) choices.push_back(Digest::from(abi_encode(type, indexed.at(type.name))));
        used += choices.size();
    }
    ensure(used == indexed.size(), "events are filtered by their indexed fields");
    return filter;
}

std::vector<Event> Contract::events(std::string_view event, const std::map<std::string, AbiValue>& indexed,
                                    std::uint64_t first_block) const {
    std::vector<Event> events;
    for (const auto& log : rpc_.logs(filter(event, indexed).between(first_block, rpc_.block_number()))) {
        if (auto found = decode(log)) events.push_back(std::move(*found));
    }
    return events;
}

std::optional<Event> Contract::newest_event(std::string_view event, const std::map<std::string, AbiValue>& indexed,
                                            std::uint64_t first_block) const {
    const auto wanted = filter(event, indexed);
    const auto head = rpc_.block_number();
    for (auto end = head + 1; end > first_block;) {
        const auto age = head + 1 - end;
        const bool is_checked = age < kCheckedBlocks;
        const auto first = end - std::min(end - first_block, is_checked ? kBlocksPerPage : age);
        const auto logs =
            is_checked ? checked_logs(rpc_, first, end - 1, {wanted}) : rpc_.logs(wanted.between(first, end - 1));
        if (!logs.empty()) return decode(logs.back());
        end = first;
    }
    return std::nullopt;
}

}  // namespace bioeth::chain
