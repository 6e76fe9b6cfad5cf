#pragma once

#include "chain/sender.hpp"

namespace bioeth::client {

/// Notes each transaction of a deployment before it is sent, so that a deployment that was cut short goes on where it
/// stopped. It refers to `sender`.
class DeploymentJournal {
public:
    DeploymentJournal(fs::path path, chain::Rpc rpc, const chain::Sender& sender);

    [[nodiscard]] bool has_steps() const { return !steps_.empty(); }
    /// No contract of the deployment is older.
    [[nodiscard]] std::uint64_t first_block() const { return first_block_; }
    /// Takes the next step, unless an earlier run has. Gives the contract that it creates, if any.
    std::optional<chain::Address> step(const chain::Call& call);
    /// Once the network file is written.
    void close() const;

private:
    struct Step {
        Digest call;
        std::uint64_t nonce = 0;
        /// Of every form in which it was signed under that nonce.
        std::vector<Digest> hashes = {};
        /// Zero until it has succeeded.
        std::uint64_t block = 0;
        std::optional<chain::Address> created = {};
    };

    void load();
    void save() const;
    [[nodiscard]] std::optional<chain::Receipt> earlier_success(const Step& step) const;
    [[nodiscard]] chain::Receipt send(Step& step, const chain::Call& call);
    [[noreturn]] void fail_unusable(std::string_view cause) const;

    fs::path path_;
    FileLock lock_;
    chain::Rpc rpc_;
    const chain::Sender& sender_;
    std::uint64_t first_block_ = 0;
    std::vector<Step> steps_;
    std::size_t next_ = 0;
};

}  // namespace bioeth::client
