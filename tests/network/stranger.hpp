#pragma once

#include "client/dataset/tier.hpp"
#include "network/consortium.hpp"

namespace bioeth::test {

/// A deployed contracts/test/support/Outsider.sol, as one account calls it.
class OutsiderContract {
public:
    explicit OutsiderContract(const client::Session& deployer);

    [[nodiscard]] const chain::Address& address() const { return address_; }
    /// Each gives the result that the contract has released to the caller.
    [[nodiscard]] protocol::ResultRequest sprawl(const client::Session& caller, std::uint64_t seed) const;
    [[nodiscard]] protocol::ResultRequest add(const client::Session& caller, const protocol::Handle& handle,
                                              std::uint64_t addend) const;
    [[nodiscard]] protocol::ResultRequest add_to_input(const client::Session& caller,
                                                       const client::AttestedInputs& input, std::uint64_t addend) const;

private:
    [[nodiscard]] protocol::ResultRequest call(const client::Session& caller, const std::string& function,
                                               const std::string& types, std::vector<chain::AbiValue> arguments) const;

    chain::Address address_;
};

/// The account `outsider`, which has ether and nothing else, at work against a consortium's first coprocessor.
class Stranger {
public:
    explicit Stranger(const Consortium& consortium);

    /// `peer` is the last number of the loopback address that the call comes from. A refusal is thrown.
    Bytes send(int peer, const std::string& method, std::string_view path, ByteView body = {}) const;
    Bytes send_input(int peer, const protocol::InputRequest& input) const;
    Bytes send_questions(int peer, const protocol::QuestionRequest& request) const;
    void ask_for_result(int peer, const protocol::ResultRequest& request) const;
    /// Registers a dataset that names this file as its dictionary.
    [[nodiscard]] protocol::DatasetId register_dataset(const Digest& dictionary) const;
    void put_file(int peer, const protocol::DatasetId& dataset, ByteView file) const;
    /// A finalized dataset of its own, in which kStrangersVariant has 7 carriers, and that it may ask.
    [[nodiscard]] std::string publish(const Arguments& options = {}) const;
    /// Puts a query on chain, and asks for no result.
    [[nodiscard]] protocol::ResultRequest pay_for_query(const std::string& dataset) const;

    const Cli& cli;
    const client::Session session;
    const http::Endpoint coprocessor;
};

inline const std::string kStrangersVariant = made_up_variant(0);

[[nodiscard]] std::string loopback_peer(int number);

}  // namespace bioeth::test
