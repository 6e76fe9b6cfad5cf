#include "client/network/coprocessors.hpp"

#include <mutex>

#include "http/backoff.hpp"
#include "protocol/attestations.hpp"
#include "service/broadcast.hpp"
#include "service/service_call.hpp"

namespace bioeth::client {
namespace {

using namespace protocol;
using namespace std::chrono_literals;

/// A coprocessor that misses a ciphertext cannot compute with it, so wait a while for a slow one.
constexpr auto kStoringGrace = 10s;
/// Verifying a full batch is one step, and takes a slow machine this much longer than a quick one.
constexpr auto kStreamingGrace = 30s;
constexpr double kLongestStallSeconds = 600;

std::string name_of(std::size_t coprocessor) {
    return fmt::format("coprocessor {}", coprocessor + 1);
}

/// The ciphertext that a quorum has signed, if there is one.
std::optional<AttestedResult> agreed_result(const std::vector<service::Outcome>& outcomes, const Network& network,
                                            const Quorum& quorum, const Handle& handle) {
    std::map<Digest, AttestedResult> candidates;
    for (const auto& outcome : outcomes) {
        if (!outcome.reply) continue;
        auto reply = ResultReply::decode(*outcome.reply);
        const auto digest = result_attestation(network, handle, reply.ciphertext);
        auto& candidate = candidates[digest];
        candidate.ciphertext = std::move(reply.ciphertext);
        candidate.signatures.push_back(reply.signature);
        if (quorum.is_met(digest, candidate.signatures)) return std::move(candidate);
    }
    return std::nullopt;
}

}  // namespace

Bytes Coprocessors::call(std::size_t coprocessor, const http::Call& call) const {
    const auto& workers = seats_[coprocessor].urls;
    const auto ask_any_worker = [&] {
        std::exception_ptr passing;
        const auto first = turn_++;
        for (std::size_t tried = 1;; ++tried) {
            try {
                return service::call_service({name_of(coprocessor), workers[(first + tried) % workers.size()],
                                              deployment_.network.authority_file},
                                             service::naming_block(call, deployment_.rpc));
            } catch (const Error& error) {
                if (error.code() != Errc::unreachable) throw;
                if (dynamic_cast<const http::PassingError*>(&error) != nullptr) passing = std::current_exception();
                if (tried == workers.size()) std::rethrow_exception(passing ? passing : std::current_exception());
            }
        }
    };
    return http::retried(ask_any_worker, call.cancel);
}

void Coprocessors::report_failures(const std::vector<service::Outcome>& outcomes) const {
    for (const auto& outcome : outcomes) {
        if (outcome.failure) notify_(fmt::format("warning: {}", outcome.failure->what()));
    }
}

std::vector<service::Outcome> Coprocessors::ask_all(
    const std::function<Bytes(std::size_t, const std::stop_token&)>& ask, std::size_t needed,
    std::chrono::milliseconds grace) const {
    auto outcomes = service::fan_out(
        count(), ask, [&](const auto& so_far) { return service::count_replies(so_far) >= needed; }, grace);
    if (service::count_replies(outcomes) < needed) {
        service::fail_for_lack(outcomes, needed, fmt::format("it takes {} of the {} coprocessors:", needed, count()));
    }
    return outcomes;
}

void Coprocessors::check_ready(const chain::Address& contract) const {
    const auto ask = [&](std::size_t i, const std::stop_token& stop) {
        return call(i, {.path = fmt::format("{}?{}", kHealthRoute, contract.hex()), .patience = 15s, .cancel = stop});
    };
    (void)ask_all(ask, quorum_.threshold, 0s);
}

void Coprocessors::deliver(const std::string& method, const std::string& path, ByteView body) const {
    const auto ask = [&](std::size_t i, const std::stop_token& stop) {
        return call(i, {.method = method, .path = path, .body = body, .patience = 120s, .cancel = stop});
    };
    report_failures(ask_all(ask, quorum_.threshold, kStoringGrace));
}

void Coprocessors::stream(const std::function<void(service::Broadcast&)>& feed) const {
    const auto send = [&](std::size_t i, const service::Broadcast::Message& message, const std::stop_token& stop) {
        (void)call(i, {.method = "POST",
                       .path = std::string{message.path},
                       .body = message.body,
                       .patience = 120s,
                       .cancel = stop});
    };
    service::Broadcast broadcast{{"coprocessor", count(), quorum_.threshold, kStreamingGrace}, send};
    feed(broadcast);
    broadcast.flush();
    report_failures(broadcast.outcomes());
}

std::vector<std::vector<chain::Signature>> Coprocessors::attest_each(std::string_view route, ByteView body,
                                                                     const std::vector<Digest>& digests) const {
    constexpr std::size_t kSize = sizeof(chain::Signature);
    // It is the host contracts that will check these signatures.
    const auto quorum = deployment_.coprocessor_quorum();
    const auto signature_in = [&](ByteView reply, std::size_t place) {
        return chain::Signature::from(reply.subspan(place * kSize, kSize));
    };
    const auto signer_of = [&](ByteView reply) -> std::optional<chain::Address> {
        if (reply.size() != digests.size() * kSize) return std::nullopt;
        const auto signer = quorum.signer_of(digests[0], signature_in(reply, 0));
        for (std::size_t place = 1; place < digests.size(); ++place) {
            if (quorum.signer_of(digests[place], signature_in(reply, place)) != signer) return std::nullopt;
        }
        return signer;
    };
    const auto ask = [&](std::size_t i, const std::stop_token& stop) {
        auto reply =
            call(i, {.method = "POST", .path = std::string{route}, .body = body, .patience = 60s, .cancel = stop});
        if (!signer_of(reply))
            fail(Errc::unreachable, "{} replied with a signature that the chain would not accept", name_of(i));
        return reply;
    };
    const auto outcomes = ask_all(ask, quorum.threshold, kStoringGrace);
    report_failures(outcomes);
    std::map<chain::Address, ByteView> by_signer;
    for (const auto& outcome : outcomes) {
        if (outcome.reply && by_signer.size() < quorum.threshold)
            by_signer[*signer_of(*outcome.reply)] = *outcome.reply;
    }
    if (by_signer.size() < quorum.threshold)
        fail(Errc::unreachable, "several coprocessors replied with one signer's signature");
    std::vector<std::vector<chain::Signature>> signatures(digests.size());
    for (const auto& [signer, reply] : by_signer) {
        for (std::size_t place = 0; place < digests.size(); ++place)
            signatures[place].push_back(signature_in(reply, place));
    }
    return signatures;
}

Bytes Coprocessors::follow_job(std::size_t coprocessor, const http::Call& request,
                               const std::function<std::optional<std::uint64_t>(ByteView)>& progress_in) const {
    Stopwatch since_progress;
    for (std::uint64_t steps_done = 0; !request.cancel.stop_requested();) {
        auto reply = call(coprocessor, request);
        const auto progress = progress_in(reply);
        if (!progress) return reply;
        if (std::exchange(steps_done, *progress) < *progress) since_progress = {};
        if (since_progress.seconds() > kLongestStallSeconds) {
            fail(Errc::unreachable, "{} has made no progress for {}", name_of(coprocessor),
                 describe_duration(kLongestStallSeconds));
        }
    }
    fail(Errc::unreachable, "{} was slower than the others", name_of(coprocessor));
}

void Coprocessors::await_sum(const SumRequest& request, const OnProgress& on_progress) const {
    const auto body = request.encode();
    std::mutex progress_mutex;
    const auto ask = [&](std::size_t i, const std::stop_token& stop) {
        const http::Call asking{
            .method = "POST", .path = std::string{kSumsRoute}, .body = body, .patience = 60s, .cancel = stop};
        return follow_job(i, asking, [&](ByteView encoded) -> std::optional<std::uint64_t> {
            const auto reply = SumReply::decode(encoded);
            if (reply.ready) return std::nullopt;
            const std::lock_guard lock{progress_mutex};
            on_progress(reply.steps_done, reply.steps);
            return reply.steps_done;
        });
    };
    (void)ask_all(ask, quorum_.threshold, 500ms);
}

std::string result_path(const Network& network, const chain::SigningKey& requester, const Handle& result) {
    return fmt::format("{}?{}", kResultsRoute, requester.sign(result_request(network, result)).hex());
}

AttestedResult Coprocessors::result(const ResultRequest& request, const chain::SigningKey& requester,
                                    const OnProgress& on_progress) const {
    const auto path = result_path(deployment_.network, requester, request.handle);
    const auto body = request.encode();
    std::mutex progress_mutex;
    const auto ask = [&](std::size_t i, const std::stop_token& stop) {
        const http::Call asking{.method = "POST", .path = path, .body = body, .patience = 60s, .cancel = stop};
        return follow_job(i, asking, [&](ByteView encoded) -> std::optional<std::uint64_t> {
            const auto reply = ResultReply::decode(encoded);
            if (!reply.ciphertext.empty()) return std::nullopt;
            const std::lock_guard lock{progress_mutex};
            if (on_progress) on_progress(reply.steps_done, reply.steps);
            return reply.steps_done;
        });
    };
    const auto agreed = [&](const auto& so_far) {
        return agreed_result(so_far, deployment_.network, quorum_, request.handle);
    };
    // Stop waiting as soon as so many coprocessors have failed that the rest cannot make a quorum.
    const auto is_settled = [&](const std::vector<service::Outcome>& so_far) {
        const auto failed =
            std::ranges::count_if(so_far, [](const service::Outcome& one) { return one.failure.has_value(); });
        return count() - static_cast<std::size_t>(failed) < quorum_.threshold || agreed(so_far).has_value();
    };
    const auto outcomes = service::fan_out(count(), ask, is_settled, 500ms);
    auto result = agreed(outcomes);
    if (!result) {
        service::fail_for_lack(
            outcomes, quorum_.threshold,
            fmt::format("fewer than {} of the {} coprocessors signed the same result", quorum_.threshold, count()));
    }
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
        if (outcomes[i].reply && ResultReply::decode(*outcomes[i].reply).ciphertext != result->ciphertext) {
            notify_(fmt::format("warning: {} gave a different result, and was outvoted", name_of(i)));
        }
    }
    return std::move(*result);
}

std::vector<service::Outcome> Coprocessors::poll(
    std::string_view route, ByteView body,
    const std::function<bool(const std::vector<service::Outcome>&)>& is_enough) const {
    const auto ask = [&](std::size_t i, const std::stop_token& stop) {
        return call(i, {.method = "POST", .path = std::string{route}, .body = body, .cancel = stop});
    };
    return service::fan_out(count(), ask, is_enough, 0s);
}

Bytes Coprocessors::file(const Digest& digest) const {
    std::vector<service::Outcome> outcomes(count());
    for (std::size_t i = 0; i < count(); ++i) {
        try {
            auto file = call(i, {.path = std::string{kFilesRoute} + to_hex(digest), .reply_limit = kLargestFile});
            if (sha256(file) == digest) return file;
            fail(Errc::unreachable, "{} sent a file that does not match its digest on chain", name_of(i));
        } catch (const Error& error) {
            outcomes[i].failure = error;
        }
    }
    service::fail_for_lack(outcomes, 1, fmt::format("no coprocessor gave the file {}:", to_hex(digest)));
}

}  // namespace bioeth::client
