#include "coprocessor/compute/recipe.hpp"

#include "fhe/bootstrap/kernel_check.hpp"
#include "protocol/messages.hpp"

namespace bioeth::coprocessor {
namespace {

constexpr std::string_view kStoredRecipe = "(bytes32[],bytes[],bytes32)";

/// FHEVMExecutor's numbers for them.
enum class Operator : std::uint8_t { at_least = 14, trivial = 24, if_then_else = 25 };

/// As FHEVMExecutor names a result.
protocol::Handle computed_handle(const protocol::Network& network, Operator kind,
                                 const std::vector<ByteView>& arguments, protocol::ValueType type) {
    constexpr std::size_t kPlaceOfComputed = 0xff;
    Bytes packed{static_cast<std::uint8_t>(kind)};
    for (const auto argument : arguments) append(packed, argument);
    append(packed, network.contracts.acl);
    append(packed, chain::abi_encode("(uint256)", {number_of(network.chain_id)}));
    return protocol::input_handle(keccak256(packed), kPlaceOfComputed, network.chain_id, type);
}

}  // namespace

Recipe Recipe::with_floor(const protocol::Network& network, std::uint64_t floor) const {
    using enum protocol::ValueType;
    if (floor == 0) return *this;
    const auto least = chain::abi_encode("(uint256)", {floor});
    const Bytes is_scalar{1};
    const Bytes nothing(32);
    const Bytes type{static_cast<std::uint8_t>(u32)};
    const auto reached = computed_handle(network, Operator::at_least, {result, least, is_scalar}, boolean);
    const auto zero = computed_handle(network, Operator::trivial, {nothing, type}, u32);

    Recipe floored{operations, computed_handle(network, Operator::if_then_else, {reached, result, zero}, u32)};
    floored.operations[reached] = {"FheGe", {result}, least};
    floored.operations[zero] = {"TrivialEncrypt", {}, nothing};
    floored.operations[floored.result] = {"FheIfThenElse", {reached, result, zero}};
    return floored;
}

Bytes Recipe::encode() const {
    std::vector<protocol::Handle> handles;
    std::vector<Bytes> encoded;
    for (const auto& [handle, operation] : operations) {
        handles.push_back(handle);
        encoded.push_back(operation.encode());
    }
    return chain::abi_encode(kStoredRecipe,
                             {chain::AbiValue::list_of(handles), chain::AbiValue::list_of(encoded), result});
}

Recipe Recipe::decode(ByteView stored) {
    if (stored.empty()) return {};
    const auto fields = protocol::fields_of(kStoredRecipe, stored);
    Recipe recipe{{}, fields[2].as<protocol::Handle>()};
    for (std::size_t i = 0; const auto& handle : fields[0].as_list<protocol::Handle>())
        recipe.operations[handle] = Operation::decode(fields[1].items().at(i++).bytes());
    return recipe;
}

std::vector<Job> parts_of_search(const Recipe& lookup, std::size_t count, bool comes_last) {
    const auto dataset = protocol::DatasetId::from(lookup.operations.at(lookup.result).constant);
    const auto recipe = lookup.encode();
    std::vector<Job> parts;
    for (std::size_t part = 0; part < count; ++part) {
        const auto name =
            Sha256{}.add_framed(bytes_of(fhe::kKernelVersion)).add(lookup.result).add(big_endian(part, 8)).finish();
        parts.push_back({protocol::Handle::from(name), dataset, JobKind::part, comes_last, false, recipe, part});
    }
    return parts;
}

}  // namespace bioeth::coprocessor
