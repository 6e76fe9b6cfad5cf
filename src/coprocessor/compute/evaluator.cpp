#include "coprocessor/compute/evaluator.hpp"

#include <atomic>

#include "fhe/arithmetic/parallel.hpp"

namespace bioeth::coprocessor {
namespace {

using fhe::Integer;
using protocol::Handle;
using Values = Evaluator::Values;

const std::map<std::string_view, ShimOperation> kBinaryOperations{
    {"FheAdd", SHIM_ADD}, {"FheSub", SHIM_SUB},    {"FheMul", SHIM_MUL},   {"FheDiv", SHIM_DIV},
    {"FheRem", SHIM_REM}, {"FheBitAnd", SHIM_AND}, {"FheBitOr", SHIM_OR},  {"FheBitXor", SHIM_XOR},
    {"FheShl", SHIM_SHL}, {"FheShr", SHIM_SHR},    {"FheRotl", SHIM_ROTL}, {"FheRotr", SHIM_ROTR},
    {"FheMin", SHIM_MIN}, {"FheMax", SHIM_MAX},    {"FheEq", SHIM_EQ},     {"FheNe", SHIM_NE},
    {"FheGe", SHIM_GE},   {"FheGt", SHIM_GT},      {"FheLe", SHIM_LE},     {"FheLt", SHIM_LT}};

/// As in Solidity, a number is cut to its type, except that any number but zero is true.
Integer public_value(ByteView number, unsigned bits) {
    const bool is_true = std::ranges::any_of(number, [](auto byte) { return byte != 0; });
    return fhe::trivial(bits == 1 ? big_endian(is_true ? 1 : 0, 1) : to_bytes(number), bits);
}

unsigned log2_of(ByteView power_of_two) {
    const auto top = std::ranges::find_if(power_of_two, [](auto byte) { return byte != 0; });
    ensure(top != power_of_two.end(), "a bound is positive");
    return static_cast<unsigned>(8 * (power_of_two.end() - top - 1) + std::countr_zero(*top));
}

Integer apply(const fhe::ServerKey& key, const Handle& result, const Operation& operation, const Values& values) {
    const auto& name = operation.name;
    const auto bits = bits_of(type_of(result));
    const auto operand = [&](std::size_t i) -> const Integer& { return values.at(operation.operands.at(i)); };
    if (name == "TrivialEncrypt") return public_value(operation.constant, bits);
    if (name == "FheRand") return oblivious_random(key, operation.seed, bits);
    if (name == "FheRandBounded") return oblivious_random(key, operation.seed, log2_of(operation.constant));
    if (name == "Cast") return truncated(key, operand(0), bits);
    if (name == "FheNeg") return binary(key, SHIM_SUB, bits, {}, operand(0));
    if (name == "FheNot") return binary(key, SHIM_XOR, bits, operand(0), fhe::trivial(Bytes(32, 0xff), bits));
    if (name == "FheIfThenElse") return select(key, operand(0), operand(1), operand(2));
    const auto found = kBinaryOperations.find(name);
    if (found == kBinaryOperations.end()) fail(Errc::internal, "the operation {} is not supported", name);
    const auto operand_bits = bits_of(type_of(operation.operands[0]));
    return binary(key, found->second, operand_bits, operand(0),
                  operation.operands.size() == 2 ? operand(1) : public_value(operation.constant, operand_bits));
}

}  // namespace

Integer Evaluator::run(const Plan& plan, Values looked_up) const {
    std::map<Handle, std::size_t> users;
    std::uint64_t total = 0;
    for (const auto& [handle, step] : plan.steps) {
        for (const auto& dependency : step.dependencies) ++users[dependency];
        total += 1 + step.links.size();
    }
    std::atomic<std::uint64_t> done = 0;
    const auto count_one = [&] { on_progress(++done, total); };

    Values values;
    const auto compute = [&](const Handle& handle, const Step& step) -> Integer {
        if (step.operation.name == kLookupEvent) return std::move(looked_up.at(handle));
        if (step.input) return cast_input(key, step.input->expand());
        if (step.links.empty()) return apply(key, handle, step.operation, values);
        return scan(key, step.links, bits_of(type_of(handle)), values.at(step.dependencies[0]), count_one);
    };
    for (const auto& round : plan.rounds) {
        std::vector<Integer> results(round.size());
        fhe::parallel_for(round.size(), [&](std::size_t i) {
            results[i] = compute(round[i], plan.steps.at(round[i]));
            count_one();
        });
        for (std::size_t i = 0; i < round.size(); ++i) {
            values[round[i]] = std::move(results[i]);
            for (const auto& dependency : plan.steps.at(round[i]).dependencies) {
                if (--users[dependency] == 0) values.erase(dependency);
            }
        }
    }
    return std::move(values.at(plan.rounds.back().front()));
}

}  // namespace bioeth::coprocessor
