#include "service/peers.hpp"

#include "core/clock.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "service/service_call.hpp"

namespace bioeth::service {
namespace {

using namespace protocol;

/// A piece has a megabyte, and the index of the largest table under row proofs a quarter of one.
constexpr std::size_t kLargestCopy = 2'000'000;
constexpr double kSlowSeconds = 5;

}  // namespace

void require_right_copy(bool is_right) {
    if (!is_right) fail(Errc::unreachable, "its copy is not the one that the chain names");
}

Peers::Peers(const Deployment& deployment, const chain::SigningKey& signer, const std::string& authority)
    : deployment_{deployment}, signer_{signer} {
    const auto& listed = deployment.network.coprocessors;
    if (listed.size() < 2) return;
    // The network file and the chain list coprocessors in one order, unless signers have been replaced since. So our
    // own place is asked too, but last.
    const auto signers = deployment.coprocessor_quorum().signers;
    const auto own = static_cast<std::size_t>(std::ranges::find(signers, signer.address()) - signers.begin());
    for (std::size_t step = 1; step <= listed.size(); ++step) {
        const auto place = (own + step) % listed.size();
        for (const auto& url : listed[place])
            workers_.push_back({fmt::format("coprocessor {}", place + 1), url, authority});
    }
}

void Peers::try_each(const std::string& what, const std::function<void(const Ask&)>& fetch) {
    std::string causes;
    const std::size_t first = helpful_;
    for (std::size_t tried = 0; tried < workers_.size(); ++tried) {
        const auto place = (first + tried) % workers_.size();
        const auto& worker = workers_[place];
        try {
            const Stopwatch stopwatch;
            fetch([&](CopyKind kind, const Digest& name, std::uint64_t piece) {
                CopyRequest request{kind, name, piece, unix_time()};
                request.signature = signer_.sign(request.to_sign(deployment_.network));
                return call_service(worker, {.method = "POST",
                                             .path = std::string{kCopiesRoute},
                                             .body = request.encode(),
                                             .patience = std::chrono::seconds{15},
                                             .reply_limit = kLargestCopy});
            });
            helpful_ = stopwatch.seconds() < kSlowSeconds ? place : place + 1;
            return;
        } catch (const Error& error) {
            const std::string cause = error.what();
            causes += "; " + (cause.find(worker.name) == std::string::npos ? worker.name + ": " + cause : cause);
        }
    }
    fail(Reason::not_held, what + (empty() ? "" : ", and cannot fetch it" + causes));
}

void Peers::require_peer(const CopyRequest& request) const {
    const auto now = unix_time();
    if (std::max(now, request.time) - std::min(now, request.time) > kClockSkewSeconds ||
        !deployment_.coprocessor_quorum().signer_of(request.to_sign(deployment_.network), request.signature)) {
        fail(Reason::not_a_peer, kClockSkewSeconds);
    }
}

}  // namespace bioeth::service
