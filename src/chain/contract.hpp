#pragma once

#include "chain/artifacts.hpp"
#include "chain/rpc.hpp"

namespace bioeth::chain {

struct Event {
    std::string name;
    /// By name. A field that is indexed and of a dynamic type is its hash.
    AbiValue fields;
    Log log;
};

/// A deployed contract, called through its embedded ABI. Safe to share among threads.
class Contract {
public:
    Contract(Rpc rpc, const std::string& artifact_name, const Address& address)
        : rpc_{std::move(rpc)}, artifact_{&artifact(artifact_name)}, address_{address} {}

    [[nodiscard]] const Address& address() const { return address_; }
    [[nodiscard]] const Artifact& abi() const { return *artifact_; }

    /// Calls a view. One return value comes back as itself, and several as a list with names.
    [[nodiscard]] AbiValue read(std::string_view function, std::vector<AbiValue> arguments = {},
                                BlockNumber at = {}) const;
    /// For Sender::send.
    [[nodiscard]] Call call(std::string_view function, std::vector<AbiValue> arguments = {}) const;

    /// Nothing for another contract's log, or an event that the ABI lacks.
    [[nodiscard]] std::optional<Event> decode(const Log& log) const;
    /// The first such event of this contract's in a transaction that is known to emit one.
    [[nodiscard]] Event emitted(const Receipt& receipt, std::string_view event) const;
    /// Matches the events of one name whose indexed fields equal those given by name.
    [[nodiscard]] LogFilter filter(std::string_view event, const std::map<std::string, AbiValue>& indexed) const;
    /// Those up to the latest block, as far as the node tells of them.
    [[nodiscard]] std::vector<Event> events(std::string_view event, const std::map<std::string, AbiValue>& indexed,
                                            std::uint64_t first_block) const;
    /// Searches backwards, so that a recent event needs no old history. It is sure to find one in the last
    /// kCheckedBlocks.
    [[nodiscard]] std::optional<Event> newest_event(std::string_view event,
                                                    const std::map<std::string, AbiValue>& indexed,
                                                    std::uint64_t first_block) const;

private:
    Rpc rpc_;
    const Artifact* artifact_;
    Address address_;
};

}  // namespace bioeth::chain
