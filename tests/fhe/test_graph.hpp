#pragma once

#include "coprocessor/compute/evaluator.hpp"
#include "core/secret.hpp"

namespace bioeth::coprocessor {

/// Builds a graph as the executor's events would, on real ciphertexts, and works out each value in the clear.
class TestGraph {
public:
    using Handle = protocol::Handle;

    explicit TestGraph(const fhe::PublicKey& key) : key_{key} {}

    /// Placed after a few other digits, as in a list of several values.
    Handle input(std::uint64_t value, unsigned bits) {
        const std::size_t first = inputs_.size() % 5;
        const auto digits = fhe::digits_for(bits);
        fhe::CompactList list{first + digits};
        for (std::size_t i = 0; i < std::min<std::size_t>(digits, 32); ++i) {
            list.words[fhe::kRingSize + first + i] = (value >> (2 * i) & 3) << fhe::kBlockScaleLog;
        }
        const auto handle = define(value, bits);
        inputs_[handle] = {std::make_shared<const fhe::CompactList>(key_.rerandomized(list, handle)), first, digits};
        return handle;
    }

    Handle trivial(std::uint64_t value, unsigned bits) {
        return operate({"TrivialEncrypt", {}, big_endian(value, 32)}, value, bits);
    }
    Handle eq(const Handle& a, const Handle& b) { return operate({"FheEq", {a, b}}, plain(a) == plain(b) ? 1 : 0, 1); }
    Handle eq(const Handle& a, std::uint64_t b) {
        return operate({"FheEq", {a}, big_endian(b, 32)}, plain(a) == b ? 1 : 0, 1);
    }
    Handle ne(const Handle& a, const Handle& b) { return operate({"FheNe", {a, b}}, plain(a) != plain(b) ? 1 : 0, 1); }
    Handle both(const Handle& a, const Handle& b) {
        return operate({"FheBitAnd", {a, b}}, plain(a) & plain(b), width(a));
    }
    Handle add(const Handle& a, const Handle& b) { return operate({"FheAdd", {a, b}}, plain(a) + plain(b), width(a)); }
    Handle invert(const Handle& a) { return operate({"FheNot", {a}}, ~plain(a), width(a)); }
    Handle negate(const Handle& a) { return operate({"FheNeg", {a}}, -plain(a), width(a)); }
    Handle cast(const Handle& a, unsigned bits) { return operate({"Cast", {a}}, plain(a), bits); }
    Handle select(const Handle& condition, const Handle& a, const Handle& b) {
        return operate({"FheIfThenElse", {condition, a, b}}, plain(plain(condition) != 0 ? a : b), width(a));
    }

    [[nodiscard]] std::uint64_t plain(const Handle& handle) const { return plain_.at(handle); }

    [[nodiscard]] Plan plan(const Handle& result, Fusion fusion) const {
        const auto operation = [&](const Handle& handle) {
            return operations_.contains(handle) ? std::optional{operations_.at(handle)} : std::nullopt;
        };
        return {{operation, [&](const Handle& handle) { return inputs_.at(handle); }}, result, fusion};
    }

private:
    static unsigned width(const Handle& handle) { return bits_of(type_of(handle)); }

    Handle define(std::uint64_t value, unsigned bits) {
        const auto handle = protocol::input_handle(Digest::from(random_bytes(32)), 0, chain::ChainId{1},
                                                   protocol::type_with_bits(bits));
        plain_[handle] = bits < 64 ? value % fhe::bit(bits) : value;
        return handle;
    }

    Handle operate(const Operation& operation, std::uint64_t value, unsigned bits) {
        const auto handle = define(value, bits);
        operations_[handle] = operation;
        return handle;
    }

    const fhe::PublicKey& key_;
    std::map<Handle, Operation> operations_;
    std::map<Handle, fhe::InputSlice> inputs_;
    std::map<Handle, std::uint64_t> plain_;
};

}  // namespace bioeth::coprocessor
