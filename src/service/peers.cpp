#include "service/peers.hpp"

#include "core/clock.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "protocol/pads.hpp"
#include "service/service_call.hpp"

namespace bioeth::service {
namespace {

using namespace protocol;

/// A table's piece has a megabyte, and a pad can have more.
constexpr std::size_t kLargestCopy = protocol::kLargestQuestionRequest;
constexpr double kSlowSeconds = 5;

}  // namespace

void require_right_copy(bool is_right) {
    if (!is_right) fail(Errc::unreachable, "its copy is not the one that the chain names");
}

std::vector<http::Endpoint> Peers::workers() const {
    const auto epoch = deployment_.newest_epoch();
    const auto& listed = epoch.committee.coprocessors;
    const auto own = static_cast<std::size_t>(std::ranges::find(listed, signer_.address(), &CoprocessorSeat::account) -
                                              listed.begin());
    std::vector<http::Endpoint> found;
    const auto add = [&](const CoprocessorSeat& seat, const std::string& name) {
        for (const auto& url : seat.urls) found.push_back({name, url, deployment_.network.authority_file});
    };
    const bool is_alone = listed.size() == 1 && own == 0;
    // With no council, the file's order may no longer be the chain's. So our own place is asked too, but last.
    for (std::size_t step = 1; !is_alone && step <= listed.size(); ++step) {
        const auto place = (own + step) % listed.size();
        add(listed[place], fmt::format("coprocessor {}", place + 1));
    }
    if (epoch.number == 1 || deployment_.network.contracts.council.is_zero()) return found;
    // What was uploaded just before the change may be only with those who left.
    for (const auto& seat : deployment_.council().epoch(epoch.number - 1).committee.coprocessors) {
        if (std::ranges::count(listed, seat.account, &CoprocessorSeat::account) == 0)
            add(seat, "former coprocessor " + checksummed(seat.account));
    }
    return found;
}

void Peers::try_each(const std::string& what, const std::function<void(const Ask&)>& fetch) {
    std::string causes;
    const auto all = workers();
    const std::size_t first = helpful_;
    for (std::size_t tried = 0; tried < all.size(); ++tried) {
        const auto place = (first + tried) % all.size();
        const auto& worker = all[place];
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
    fail(Reason::not_held, what + (all.empty() ? "" : ", and cannot fetch it" + causes));
}

void Peers::require_peer(const CopyRequest& request) const {
    const auto now = unix_time();
    const auto is_signed_in = [&](const Committee& committee) {
        return committee.coprocessor_quorum()
            .signer_of(request.to_sign(deployment_.network), request.signature)
            .has_value();
    };
    const auto is_planned = [&] {
        if (deployment_.network.contracts.council.is_zero()) return false;
        const auto council = deployment_.council();
        return is_signed_in(council.plan(council.pending()).committee);
    };
    if (std::max(now, request.time) - std::min(now, request.time) > kClockSkewSeconds ||
        !(is_signed_in(deployment_.newest_epoch().committee) || is_planned())) {
        fail(Reason::not_a_peer, kClockSkewSeconds);
    }
}

}  // namespace bioeth::service
