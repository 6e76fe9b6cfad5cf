#pragma once

#include <atomic>

#include "core/progress.hpp"
#include "protocol/deployment.hpp"
#include "protocol/messages.hpp"
#include "service/fan_out.hpp"

namespace bioeth::service {
class Broadcast;
}

namespace bioeth::client {

struct AttestedResult {
    Bytes ciphertext;
    std::vector<chain::Signature> signatures;
};

using OnProgress = std::function<void(std::uint64_t done, std::uint64_t total)>;

/// The route for a result, with its requester's signature.
[[nodiscard]] std::string result_path(const protocol::Network& network, const chain::SigningKey& requester,
                                      const protocol::Handle& result);

/// The coprocessors of one committee, of which a quorum must agree. Safe to share among threads.
class Coprocessors {
public:
    /// Those that fail or dissent while the rest suffice go to `notify`. It refers to `deployment`.
    Coprocessors(const protocol::Deployment& deployment, const protocol::Committee& committee, Notify notify)
        : deployment_{deployment},
          seats_{committee.coprocessors},
          quorum_{committee.coprocessor_quorum()},
          notify_{std::move(notify)} {}

    [[nodiscard]] const protocol::Quorum& quorum() const { return quorum_; }

    /// Fails unless a quorum is up and serves the contract, so that nobody proves for minutes in vain.
    void check_ready(const chain::Address& contract) const;
    /// Hands `body` to all of them. A quorum must accept it.
    void deliver(const std::string& method, const std::string& path, ByteView body) const;
    /// For many POSTs: `feed` pushes them, and a quorum must accept every one.
    void stream(const std::function<void(service::Broadcast&)>& feed) const;
    /// As deliver(), and returns a quorum's signatures of `digest`.
    [[nodiscard]] std::vector<chain::Signature> attest(std::string_view route, ByteView body,
                                                       const Digest& digest) const {
        return attest_each(route, body, {digest}).front();
    }
    /// The same for several digests, whose signatures each coprocessor sends one after another.
    [[nodiscard]] std::vector<std::vector<chain::Signature>> attest_each(std::string_view route, ByteView body,
                                                                         const std::vector<Digest>& digests) const;
    /// Waits, for as long as the work moves on, until a quorum has signed the same ciphertext.
    [[nodiscard]] AttestedResult result(const protocol::ResultRequest& request, const chain::SigningKey& requester,
                                        const OnProgress& on_progress = {}) const;
    /// Waits, for as long as the work moves on, until a quorum has summed a finalized dataset's tables.
    void await_sum(const protocol::SumRequest& request, const OnProgress& on_progress) const;
    /// What each says to a POST. Once `is_enough` holds, the rest are not waited for.
    [[nodiscard]] std::vector<service::Outcome> poll(
        std::string_view route, ByteView body,
        const std::function<bool(const std::vector<service::Outcome>&)>& is_enough) const;
    /// From the first coprocessor whose copy has the right digest.
    [[nodiscard]] Bytes file(const Digest& digest) const;

private:
    [[nodiscard]] std::size_t count() const { return seats_.size(); }
    /// Takes the coprocessor's workers in turn, and moves on from one that cannot be reached.
    [[nodiscard]] Bytes call(std::size_t coprocessor, const http::Call& call) const;
    [[nodiscard]] std::vector<service::Outcome> ask_all(
        const std::function<Bytes(std::size_t, const std::stop_token&)>& ask, std::size_t needed,
        std::chrono::milliseconds grace) const;
    /// Repeats a request while the job that it asks about moves on. `progress_in` gives nothing for the final reply.
    [[nodiscard]] Bytes follow_job(std::size_t coprocessor, const http::Call& request,
                                   const std::function<std::optional<std::uint64_t>(ByteView)>& progress_in) const;
    void report_failures(const std::vector<service::Outcome>& outcomes) const;

    const protocol::Deployment& deployment_;
    std::vector<protocol::CoprocessorSeat> seats_;
    protocol::Quorum quorum_;
    Notify notify_;
    mutable std::atomic<std::size_t> turn_ = random_bytes(1)[0];
};

}  // namespace bioeth::client
