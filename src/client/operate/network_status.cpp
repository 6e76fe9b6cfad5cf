#include "client/operate/network_status.hpp"

#include <future>
#include <nlohmann/json.hpp>

#include "service/service_call.hpp"

namespace bioeth::client {
namespace {

using namespace protocol;

/// Nodes differ by a block or two in the normal course of things.
constexpr std::uint64_t kMostLag = 5;

void read_status(ServiceStatus& service, const Json& said, std::uint64_t block) {
    service.version = printable(said.at("version").get<std::string>());
    service.lag = block - std::min(block, said.at("block").get<std::uint64_t>());
    if (!said.contains("kernel")) return;
    service.load = Load{printable(said.at("kernel").get<std::string>()),
                        said.at("queued_jobs"),
                        said.at("tables"),
                        said.at("store_bytes"),
                        said.at("guest_bytes"),
                        said.at("guest_limit")};
}

ServiceStatus probe(const http::Endpoint& endpoint, std::uint64_t block) {
    const auto get = [&](std::string_view path) {
        return http::Call{.path = std::string{path}, .patience = std::chrono::seconds{10}, .reply_limit = 1 << 16};
    };
    ServiceStatus service{endpoint.name, endpoint.url};
    try {
        (void)service::call_service(endpoint, get(kHealthRoute));
        read_status(service, Json::parse(service::call_service(endpoint, get(kStatusRoute))), block);
    } catch (const Error& error) {
        service.failure = error.what();
    } catch (const Json::exception&) {
        service.failure = endpoint.name + " does not give its status";
    }
    return service;
}

bool is_ready(const ServiceStatus& service) {
    return !service.failure && service.lag.value_or(0) <= kMostLag;
}

void probe_services(const Session& session, NetworkStatus& status) {
    // All at once, since each that hangs takes its full time.
    const auto start = [&](const std::string& name, const std::string& url) {
        return std::async(std::launch::async, probe, http::Endpoint{name, url, session.authority()}, status.block);
    };
    std::vector<std::vector<std::future<ServiceStatus>>> coprocessors;
    for (const auto& urls : session.network().coprocessors) {
        auto& workers = coprocessors.emplace_back();
        for (const auto& url : urls) workers.push_back(start(fmt::format("coprocessor {}", coprocessors.size()), url));
    }
    std::vector<std::future<ServiceStatus>> parties;
    parties.reserve(session.network().key_parties.size());
    for (const auto& url : session.network().key_parties)
        parties.push_back(start(fmt::format("key party {}", parties.size() + 1), url));
    for (auto& workers : coprocessors) {
        auto& found = status.coprocessors.emplace_back();
        for (auto& worker : workers) found.push_back(worker.get());
    }
    for (auto& party : parties) status.key_parties.push_back(party.get());
}

void check_key_parties(const Session& session, NetworkStatus& status) try {
    const auto needed = session.key_parties().needed();
    const auto ready = static_cast<std::size_t>(std::ranges::count_if(status.key_parties, is_ready));
    if (ready < needed)
        status.problems.push_back(fmt::format("an answer takes {} key parties, and {} are ready", needed, ready));
} catch (const Error& error) {
    status.problems.emplace_back(error.what());
}

/// Anyone can finalize a dataset that nobody holds, so one that every operator has put last is no fault of the
/// network's.
bool is_everyones_guest(const Holders& holders) {
    return std::ranges::all_of(holders.coprocessors,
                               [](const Holder& each) { return !each.holdings || each.holdings->comes_last; }) &&
           std::ranges::any_of(holders.coprocessors, [](const Holder& each) { return each.holdings.has_value(); });
}

}  // namespace

NetworkStatus status_of(const Session& session) {
    session.chain().check_chain();
    NetworkStatus status{session.chain().confirmed_block()};
    probe_services(session, status);
    check_key_parties(session, status);
    const auto quorum = session.chain().coprocessor_quorum().threshold;
    const auto ready = static_cast<std::size_t>(std::ranges::count_if(
        status.coprocessors, [](const auto& workers) { return std::ranges::any_of(workers, is_ready); }));
    if (ready < quorum) {
        status.problems.push_back(fmt::format("an answer takes {} coprocessor(s), and {} are ready", quorum, ready));
        return status;
    }
    std::vector<bool> asked;
    for (const auto& workers : status.coprocessors) asked.push_back(std::ranges::any_of(workers, is_ready));
    for (auto& dataset : list_datasets(session)) {
        if (dataset.stage != Stage::finalized || dataset.tier == nullptr) continue;
        auto holders = holders_of(session, dataset, asked);
        if (!holders.can_answer() && !is_everyones_guest(holders))
            status.problems.push_back(fmt::format("too few coprocessors hold all of {}", dataset.name));
        status.datasets.emplace_back(std::move(dataset), std::move(holders));
    }
    return status;
}

}  // namespace bioeth::client
