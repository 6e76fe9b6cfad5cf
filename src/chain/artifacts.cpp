#include "chain/artifacts.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"

namespace bioeth::embedded {
extern const std::string_view contract_artifacts;
}

namespace bioeth::chain {
namespace {

const Json& document() {
    static const auto parsed = Json::parse(embedded::contract_artifacts);
    return parsed;
}

AbiType tuple_of(const Json& parameters);

AbiType type_of(const Json& parameter) {
    const std::string spelling = parameter.at("type");
    auto type = spelling.starts_with("tuple") ? tuple_of(parameter.at("components")) : AbiType::parse(spelling);
    if (spelling == "tuple[]") type = AbiType{AbiType::Kind::array, 0, {type}, type.spelling + "[]"};
    type.name = parameter.at("name");
    return type;
}

AbiType tuple_of(const Json& parameters) {
    AbiType tuple;
    for (const auto& parameter : parameters) {
        tuple.parts.push_back(type_of(parameter));
        tuple.spelling += (tuple.spelling.empty() ? "" : ",") + tuple.parts.back().spelling;
    }
    tuple.spelling = "(" + tuple.spelling + ")";
    return tuple;
}

Artifact read_artifact(const Json& compiled) {
    Artifact read{.bytecode = from_hex(compiled.at("bytecode").get<std::string>())};
    for (const auto& item : compiled.at("abi")) {
        if (!item.contains("inputs")) continue;
        AbiEntry entry{item.value("name", ""), tuple_of(item.at("inputs"))};
        if (item.contains("outputs")) entry.outputs = tuple_of(item.at("outputs"));
        for (const auto& input : item.at("inputs")) entry.indexed.push_back(input.value("indexed", false));
        entry.hash = keccak256(bytes_of(entry.name + entry.inputs.spelling));
        const std::string kind = item.at("type");
        if (kind == "constructor") {
            read.constructor = entry.inputs;
        } else {
            (kind == "function" ? read.functions
             : kind == "event"  ? read.events
                                : read.errors)
                .push_back(std::move(entry));
        }
    }
    return read;
}

}  // namespace

const AbiEntry& Artifact::function(std::string_view name, std::size_t arity) const {
    for (const auto& entry : functions) {
        if (entry.name == name && entry.inputs.parts.size() == arity) return entry;
    }
    fail(Errc::internal, "internal error: a contract has no function {} of {} arguments", name, arity);
}

const AbiEntry& Artifact::event(std::string_view name) const {
    const auto found = std::ranges::find(events, name, &AbiEntry::name);
    if (found == events.end()) fail(Errc::internal, "internal error: a contract has no event {}", name);
    return *found;
}

Bytes Artifact::encode(std::string_view function_name, std::vector<AbiValue> arguments) const {
    const auto& entry = function(function_name, arguments.size());
    auto data = to_bytes(ByteView{entry.hash}.first(4));
    append(data, abi_encode(entry.inputs, AbiValue::list(std::move(arguments))));
    return data;
}

const std::map<std::string, Artifact>& artifacts() {
    static const auto all = [] {
        std::map<std::string, Artifact> read;
        for (const auto& [name, compiled] : document().at("contracts").items()) read[name] = read_artifact(compiled);
        return read;
    }();
    return all;
}

const Artifact& artifact(const std::string& name) {
    return artifacts().at(name);
}

Address placeholder(const std::string& peer) {
    return Address::parse(document().at("placeholders").at(peer).get<std::string>());
}

}  // namespace bioeth::chain
