#include "client/operate/network_status.hpp"

#include <future>
#include <nlohmann/json.hpp>

#include "core/reason.hpp"
#include "service/service_call.hpp"

namespace bioeth::client {
namespace {

using namespace protocol;

/// Nodes differ by a block or two in the normal course of things.
constexpr std::uint64_t kMostLag = 5;

void read_status(ServiceStatus& service, const Json& said, std::uint64_t block) {
    service.version = printable(said.at("version").get<std::string>());
    service.lag = block - std::min(block, said.at("block").get<std::uint64_t>());
    if (said.contains("warning")) service.warning = printable(said["warning"].get<std::string>(), 400);
    if (!said.contains("kernel")) return;
    service.load = Load{printable(said.at("kernel").get<std::string>()),
                        said.at("queued_jobs"),
                        said.at("tables"),
                        said.at("store_bytes"),
                        said.at("guest_bytes"),
                        said.at("guest_limit")};
}

/// `check_health` sees the service's own word on who it is.
ServiceStatus probe(ServiceStatus service, const std::string& authority, std::uint64_t block,
                    const std::function<void(ByteView)>& check_health) {
    const auto get = [&](std::string_view path) {
        return service::call_service(
            {service.name, service.url, authority},
            {.path = std::string{path}, .patience = std::chrono::seconds{10}, .reply_limit = 1 << 16});
    };
    try {
        check_health(get(kHealthRoute));
        read_status(service, Json::parse(get(kStatusRoute)), block);
    } catch (const Error& error) {
        service.failure = error;
    } catch (const Json::exception&) {
        service.failure = Error{Errc::unreachable, service.name + " does not give its status"};
    }
    return service;
}

bool is_ready(const ServiceStatus& service) {
    return !service.failure && service.lag.value_or(0) <= kMostLag;
}

void probe_services(const Session& session, const Epoch& epoch, NetworkStatus& status) {
    // All at once, since each that hangs takes its full time.
    const auto start = [&](const ServiceStatus& service, const std::function<void(ByteView)>& check_health) {
        return std::async(std::launch::async, probe, service, session.authority(), status.block, check_health);
    };
    std::vector<std::vector<std::future<ServiceStatus>>> coprocessors;
    const auto newest = session.chain().newest_epoch();
    for (const auto& seat : newest.committee.coprocessors) {
        auto& workers = coprocessors.emplace_back();
        const auto name = fmt::format("coprocessor {}", coprocessors.size());
        const auto check_health = [name, account = seat.account](ByteView health) {
            if (Json::parse(health.begin(), health.end()).at("signer") != checksummed(account))
                fail(Reason::not_a_member, name + ": the service at its URL is not that coprocessor's");
        };
        for (const auto& url : seat.urls) workers.push_back(start({name, seat.account, url}, check_health));
    }
    std::vector<std::future<ServiceStatus>> parties;
    parties.reserve(epoch.committee.size());
    for (const auto& seat : epoch.committee.parties) {
        parties.push_back(start({fmt::format("key party {}", parties.size() + 1), seat.account, seat.url},
                                std::bind_front(check_party_health, std::cref(epoch), parties.size())));
    }
    for (auto& workers : coprocessors) {
        auto& found = status.coprocessors.emplace_back();
        for (auto& worker : workers) found.push_back(worker.get());
    }
    for (auto& party : parties) status.key_parties.push_back(party.get());
}

/// With no council, that takes the key manifest, which only a coprocessor can give.
Epoch epoch_to_probe(const Session& session) try { return session.epoch(); } catch (const Error& error) {
    if (error.code() != Errc::unreachable) throw;
    auto epoch = session.chain().confirmed_epoch();
    for (auto& seat : epoch.committee.parties) {
        if (seat.signing_key.is_zero()) seat.signing_key = seat.account;
    }
    return epoch;
}

/// `purpose` is what takes it, as in "an answer".
bool has_quorum(NetworkStatus& status, const Quorum& quorum, std::string_view purpose) {
    const auto counts = [&](const ServiceStatus& worker) {
        return is_ready(worker) && std::ranges::count(quorum.signers, worker.account) > 0;
    };
    const auto ready = static_cast<std::size_t>(std::ranges::count_if(
        status.coprocessors, [&](const auto& workers) { return std::ranges::any_of(workers, counts); }));
    if (ready >= quorum.threshold) return true;
    status.problems.push_back(
        fmt::format("{} takes {} coprocessor(s), and {} are ready", purpose, quorum.threshold, ready));
    return false;
}

}  // namespace

NetworkStatus status_of(const Session& session) {
    session.chain().check_chain();
    NetworkStatus status{session.chain().confirmed_block()};
    const auto epoch = epoch_to_probe(session);
    probe_services(session, epoch, status);
    const auto needed = epoch.committee.needed();
    if (const auto ready = static_cast<std::size_t>(std::ranges::count_if(status.key_parties, is_ready));
        ready < needed)
        status.problems.push_back(fmt::format("an answer takes {} key parties, and {} are ready", needed, ready));
    if (!has_quorum(status, session.coprocessors().quorum(), "an answer")) return status;
    // The host contracts have their own list, which an owner other than the council may have left behind.
    has_quorum(status, session.chain().coprocessor_quorum(), "by the host contracts' list, a question");
    status.has_services = status.problems.empty();
    std::vector<bool> asked;
    for (const auto& workers : status.coprocessors) asked.push_back(std::ranges::any_of(workers, is_ready));
    for (auto& dataset : list_datasets(session)) {
        if (dataset.stage != Stage::finalized || dataset.is_replaced() || dataset.tier == nullptr) continue;
        auto holders = holders_of(session, dataset, asked);
        if (!holders.can_answer() && !holders.is_everyones_guest() && !dataset.version.is_stopped())
            status.problems.push_back(fmt::format("too few coprocessors hold all of {}", dataset.label()));
        status.datasets.emplace_back(std::move(dataset), std::move(holders));
    }
    return status;
}

}  // namespace bioeth::client
