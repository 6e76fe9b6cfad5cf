#pragma once

#include "chain/artifacts.hpp"
#include "chain/sender.hpp"

namespace bioeth::client {

/// Sees one transaction through, and gives the address of the contract that it creates, if any.
using Transact = std::function<std::optional<chain::Address>(const chain::Call&)>;

/// Keeps no journal. It refers to `sender`.
[[nodiscard]] Transact sending_by(const chain::Sender& sender);

/// Placeholders in a contract's bytecode, and the addresses that replace them.
using Links = std::map<chain::Address, chain::Address>;

/// Of an embedded contract.
[[nodiscard]] Bytes creation_code(const std::string& name, std::vector<chain::AbiValue> arguments = {},
                                  const Links& links = {});

/// The contract that makes a network's others, at addresses that show their code.
class Installer {
public:
    [[nodiscard]] static Installer launch(const Transact& transact, const chain::Address& deployer);
    /// With no `transact` it sends nothing, and only works out what would come of each step.
    explicit Installer(const chain::Address& address, Transact transact = {})
        : address_{address}, transact_{std::move(transact)} {}

    [[nodiscard]] const chain::Address& address() const { return address_; }
    /// The same code with another `salt` makes another contract.
    [[nodiscard]] chain::Address create(const Bytes& code, std::uint64_t salt = 0) const;
    /// Makes its only calls, and gives the hash that it keeps of them.
    [[nodiscard]] Digest install(const std::vector<chain::Call>& calls) const;
    /// That hash, from the chain. Nothing unless this release's Installer is at the address.
    [[nodiscard]] std::optional<Digest> installed(const chain::Rpc& rpc) const;

private:
    chain::Address address_;
    Transact transact_;
};

}  // namespace bioeth::client
