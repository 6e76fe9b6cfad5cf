#pragma once

#include <map>

#include "chain/abi.hpp"

namespace bioeth::chain {

/// A function, event or error of a contract.
struct AbiEntry {
    std::string name;
    AbiType inputs;
    AbiType outputs;
    /// For an event, which of its inputs are topics.
    std::vector<bool> indexed;
    /// Of the signature. Functions and errors use its first four bytes.
    Digest hash;
};

/// A compiled contract, embedded in the program.
struct Artifact {
    std::vector<AbiEntry> functions;
    std::vector<AbiEntry> events;
    std::vector<AbiEntry> errors;
    AbiType constructor;
    Bytes bytecode;

    [[nodiscard]] const AbiEntry& function(std::string_view name, std::size_t arity) const;
    [[nodiscard]] const AbiEntry& event(std::string_view name) const;
    /// Call data.
    [[nodiscard]] Bytes encode(std::string_view function_name, std::vector<AbiValue> arguments) const;
};

[[nodiscard]] const std::map<std::string, Artifact>& artifacts();
[[nodiscard]] const Artifact& artifact(const std::string& name);

/// The stand-in address that host contracts were compiled with for one of their peers, such as "acl".
[[nodiscard]] Address placeholder(const std::string& peer);

}  // namespace bioeth::chain
