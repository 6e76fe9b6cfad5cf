#pragma once

#include <optional>

#include "chain/abi.hpp"

namespace bioeth::protocol {

/// Who may sign for the coprocessors, and how many must.
struct Quorum {
    std::vector<chain::Address> signers;
    std::size_t threshold;

    [[nodiscard]] std::optional<chain::Address> signer_of(const Digest& digest,
                                                          const chain::Signature& signature) const;
    /// Whether enough distinct signers have signed `digest`.
    [[nodiscard]] bool is_met(const Digest& digest, const std::vector<chain::Signature>& signatures) const;
    bool operator==(const Quorum&) const = default;
};

struct KeyPartySeat {
    chain::Address account;
    /// Of the key in its share. A share of version 1 has none, and there the account stands in.
    chain::Address signing_key;
    std::string url;

    bool operator==(const KeyPartySeat&) const = default;
};

struct CoprocessorSeat {
    chain::Address account;
    /// Of its workers.
    std::vector<std::string> urls;

    bool operator==(const CoprocessorSeat&) const = default;
};

/// A network's operators during one epoch.
struct Committee {
    /// How many key parties may collude or lie.
    unsigned tolerated = 0;
    /// In the order of their shares.
    std::vector<KeyPartySeat> parties = {};
    std::size_t quorum = 0;
    std::vector<CoprocessorSeat> coprocessors = {};

    [[nodiscard]] unsigned size() const { return static_cast<unsigned>(parties.size()); }
    /// How many key parties must agree to a change.
    [[nodiscard]] unsigned consent() const { return size() - tolerated; }
    /// With this many key parties, every piece of the key has t + 1 holders among them.
    [[nodiscard]] unsigned needed() const { return 2 * tolerated + 1; }
    [[nodiscard]] std::optional<unsigned> place_of(const chain::Address& account) const;
    [[nodiscard]] std::vector<chain::Address> party_accounts() const;
    [[nodiscard]] Quorum coprocessor_quorum() const;
    /// Errc::bad_input, with the cause, where the council would refuse it or a URL is not fit to publish.
    void check() const;

    /// As the council has it. A URL that is not fit to use is read as empty.
    [[nodiscard]] static Committee from_abi(const chain::AbiValue& value);
    [[nodiscard]] chain::AbiValue to_abi() const;
    bool operator==(const Committee&) const = default;
};

/// Of several URLs, as the council has them.
[[nodiscard]] std::vector<std::string> urls_in(const std::string& joined);

struct Epoch {
    /// From 1.
    std::uint64_t number = 1;
    /// The id of the plan that began it, and its block. The first epoch's block is 0.
    Digest plan = {};
    std::uint64_t block = 0;
    /// With the URLs that the operators have now.
    Committee committee = {};
    /// With those that they began with.
    Committee as_planned = {};
    /// The SHA-256 of each party's share.
    std::vector<Digest> shares = {};
};

}  // namespace bioeth::protocol
