#include "outages.hpp"

#include <future>
#include <random>

#include "client/dataset/holders.hpp"
#include "client/query/requester.hpp"
#include "network/consortium.hpp"

namespace bioeth::bench {
namespace {

constexpr std::uint64_t kQueries = 500;
constexpr std::uint64_t kScanEvery = 25;
constexpr std::uint64_t kOutageHospitals = 2;
constexpr std::uint64_t kMostPeople = 7;

std::uint64_t carriers(std::uint64_t marker, std::uint64_t hospital) {
    return (marker * (2 * hospital + 1) + marker / 8 + 1) % (kMostPeople + 1);
}

struct Published {
    client::Dataset dataset;
    client::Panel panel;
};

Published publish(const test::Cli& people, const client::Session& session, const std::string& tier,
                  std::uint64_t markers) {
    const auto name = people.create({"--tier", tier, "--dict", people.made_up_dictionary(markers), "--max-people",
                                     std::to_string(kMostPeople), "--max-contributors", "4"});
    for (std::uint64_t hospital = 1; hospital <= kOutageHospitals; ++hospital) {
        std::string counts = "variant\tcount\n";
        for (std::uint64_t marker = 0; marker < markers; ++marker)
            counts += fmt::format("{}\t{}\n", test::made_up_variant(marker), carriers(marker, hospital));
        people.must({"upload", name, test::Scratch{}.write("counts.tsv", counts), "--as",
                     fmt::format("hospital-{}", hospital)});
    }
    people.lock_and_finalize(name);
    auto dataset = find_dataset(session, name);
    auto panel = panel_of(session, dataset);
    return {std::move(dataset), std::move(panel)};
}

/// Counts the outages by kind. Each ends, and all coprocessors are whole again, before the next begins.
std::map<std::string, int> cause_outages(test::Consortium& consortium, const client::Session& session,
                                         const std::vector<Published>& datasets, std::uint64_t seed,
                                         const std::atomic<bool>& is_over) {
    std::mt19937_64 random{seed};
    const auto pause = [&](std::uint64_t most_seconds) {
        std::this_thread::sleep_for(std::chrono::milliseconds{random() % (1000 * most_seconds)});
    };
    std::map<std::string, int> caused;
    for (pause(20); !is_over; pause(20)) {
        const bool is_coprocessor = random() % 3 != 0;
        const auto name =
            is_coprocessor ? fmt::format("coprocessor-{}", 1 + random() % 3) : fmt::format("kms-{}", 1 + random() % 4);
        const auto how = random() % (is_coprocessor ? 3 : 2);
        if (how == 2) {
            consortium.empty(name);
        } else {
            consortium.process(name).end(how == 0 ? SIGKILL : SIGTERM);
        }
        ++caused[fmt::format("{} {}", is_coprocessor ? "coprocessors" : "key parties",
                             std::array{"killed", "restarted", "emptied"}.at(how))];
        pause(15);
        consortium.start_all();
        for (const auto& published : datasets) {
            test::wait_until(name + " is whole", [&] {
                std::this_thread::sleep_for(std::chrono::milliseconds{300});
                return std::ranges::all_of(
                    holders_of(session, published.dataset).coprocessors, [](const client::Holder& each) {
                        return each.holdings && each.holdings->lacking.empty() && each.holdings->has_files;
                    });
            });
        }
    }
    return caused;
}

struct Tally {
    int asked_again = 0;
    int resumed = 0;
};

/// As a researcher would: it asks again if nothing was paid, and else resumes.
std::uint64_t insist(const client::Session& session, const Published& published, std::uint64_t marker, Tally& tally) {
    constexpr int kMostTries = 10;
    std::optional<std::uint64_t> paid;
    const client::QueryObserver observer{.on_paid = [&](const client::Ticket& ticket) { paid = ticket.query_id; }};
    for (int tries = 1;; ++tries) {
        try {
            return (paid ? resume(session, published.dataset, *paid)
                         : ask(session, published.dataset, published.panel, marker, observer))
                .count;
        } catch (const Error& error) {
            if (error.code() != Errc::unreachable || tries == kMostTries) throw;
            fmt::print("{}\n", error.what());
            ++(paid ? tally.resumed : tally.asked_again);
            std::this_thread::sleep_for(std::chrono::seconds{3});
        }
    }
}

}  // namespace

void run_outages(Report& report) {
    const char* chosen = std::getenv("BIOETH_SEED");
    const std::uint64_t seed = chosen != nullptr ? std::stoull(chosen) : from_big_endian(random_bytes(4));
    fmt::print("BIOETH_SEED={}\n", seed);
    test::Consortium consortium{{.coprocessors = {{{}}, {{}}, {{}}}}};
    const auto session = consortium.people().session("researcher");
    const std::vector datasets{publish(consortium.people(), session, "packed", 10'000),
                               publish(consortium.people(), session, "t4", 2)};

    std::atomic<bool> is_over = false;
    auto outages =
        std::async(std::launch::async, [&] { return cause_outages(consortium, session, datasets, seed, is_over); });
    std::mt19937_64 random{seed + 1};
    Tally tally;
    try {
        for (std::uint64_t query = 1; query <= kQueries; ++query) {
            const auto& published = datasets[query % kScanEvery == 0 ? 1 : 0];
            const auto marker = random() % published.panel.cells();
            ensure(insist(session, published, marker, tally) == carriers(marker, 1) + carriers(marker, 2),
                   "the count is right");
            if (query % 50 == 0) report.add("right counts", static_cast<double>(query), "queries");
            if (outages.wait_for(std::chrono::seconds{0}) == std::future_status::ready) (void)outages.get();
        }
    } catch (...) {
        is_over = true;
        throw;
    }
    is_over = true;
    for (const auto& [kind, times] : outages.get()) report.add(kind, times, "times");
    report.add("asked again, at no cost", tally.asked_again, "times");
    report.add("resumed", tally.resumed, "times");
    const auto paid =
        session.chain().registries.newest().events("QueryAdmitted", {}, session.network().first_block).size();
    report.add("paid for on chain", static_cast<double>(paid), "queries");
    ensure(paid == kQueries, "each query that was paid for is answered");
}

}  // namespace bioeth::bench
