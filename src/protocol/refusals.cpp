#include "protocol/refusals.hpp"

#include "chain/artifacts.hpp"
#include "protocol/stage.hpp"

namespace bioeth::protocol {
namespace {

Error word_stage(const chain::AbiValue& fields) {
    const auto stage_in = [&](std::string_view field) { return static_cast<Stage>(fields[field].number()); };
    const auto stage = stage_in("stage");
    if (stage > stage_in("latest"))
        return error_for(Reason::stage_wrong, fmt::format("already {}, so it is too late for this", name_of(stage)));
    const auto needed = stage_in("earliest");
    const std::string_view verb = needed == Stage::locked ? "lock" : needed == Stage::finalized ? "finalize" : "create";
    return error_for(Reason::stage_wrong, fmt::format("{}, and not yet {}; the coordinator can run `bioeth dataset {}`",
                                                      name_of(stage), name_of(needed), verb));
}

}  // namespace

std::optional<Error> word_refusal(const chain::Revert& revert) {
    const auto reason = reason_named(revert.name);
    if (reason == Reason::other) return std::nullopt;
    if (reason == Reason::stage_wrong) return word_stage(revert.fields);
    std::string text{entry_of(reason).message};
    for (const auto& [field, value] : revert.shown) {
        const auto marker = "{" + field + "}";
        if (const auto at = text.find(marker); at != std::string::npos) text.replace(at, marker.size(), value);
    }
    return Error{entry_of(reason).code, text, reason};
}

chain::Rpc node_at(const std::string& url, const std::string& authority_file) {
    return chain::Rpc{{"the chain", url, authority_file}, word_refusal};
}

Error contract_error(const std::string& contract, Reason reason, std::vector<chain::AbiValue> fields) {
    const auto& errors = chain::artifact(contract).errors;
    const auto error = std::ranges::find(errors, entry_of(reason).name, &chain::AbiEntry::name);
    ensure(error != errors.end(), "the contract has this error");
    auto data = to_bytes(ByteView{error->hash}.first(4));
    append(data, abi_encode(error->inputs, chain::AbiValue::list(std::move(fields))));
    return revert_error(data, word_refusal);
}

}  // namespace bioeth::protocol
