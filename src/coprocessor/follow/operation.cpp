#include "coprocessor/follow/operation.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::Handle;

constexpr std::string_view kStored = "(string,bytes32[],bytes,bytes)";

Operation of_executor(const std::string& name, const chain::AbiValue& fields) {
    const auto handle = [&](std::string_view field) { return fields[field].as<Handle>(); };
    if (name == "TrivialEncrypt") return {name, {}, fields["pt"].bytes()};
    if (name == "FheRand") return {name, {}, {}, fields["seed"].bytes()};
    if (name == "FheRandBounded") return {name, {}, fields["upperBound"].bytes(), fields["seed"].bytes()};
    if (name == "Cast" || name == "FheNeg" || name == "FheNot") return {name, {handle("ct")}};
    if (name == "FheIfThenElse") return {name, {handle("control"), handle("ifTrue"), handle("ifFalse")}};
    if (fields["scalarByte"].flag()) return {name, {handle("lhs")}, fields["rhs"].bytes()};
    return {name, {handle("lhs"), handle("rhs")}};
}

}  // namespace

std::optional<std::pair<Handle, Operation>> Operation::of(const chain::Event& event) {
    const auto& [name, fields, log] = event;
    if (name == kLookupEvent) {
        return {{fields["answerHandle"].as<Handle>(),
                 {name, {fields["indexHandle"].as<Handle>()}, fields["dataset"].bytes()}}};
    }
    if (name == kCommitEvent) return {{fields["commitment"].as<Handle>(), {name, {}, fields["dataset"].bytes()}}};
    if (!name.starts_with("Fhe") && name != "Cast" && name != "TrivialEncrypt") return std::nullopt;
    return {{fields["result"].as<Handle>(), of_executor(name, fields)}};
}

Bytes Operation::encode() const {
    return chain::abi_encode(kStored, {name, chain::AbiValue::list_of(operands), constant, seed});
}

Operation Operation::decode(ByteView stored) {
    const auto fields = abi_decode(chain::AbiType::parse(kStored), stored).items();
    return {fields[0].text(), fields[1].as_list<Handle>(), fields[2].bytes(), fields[3].bytes()};
}

}  // namespace bioeth::coprocessor
