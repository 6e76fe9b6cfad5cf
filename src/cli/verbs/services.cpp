#include <malloc.h>

#include "cli/verbs/verbs.hpp"
#include "client/network/home.hpp"
#include "coprocessor/coprocessor.hpp"
#include "coprocessor/store/backup.hpp"
#include "core/log.hpp"
#include "core/number.hpp"
#include "core/signals.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/bootstrap/kernel_check.hpp"
#include "genomics/dictionary/dictionary.hpp"
#include "kms/key_party.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

constexpr std::uint64_t kMegabyte = 1'000'000;
const coprocessor::CoprocessorOptions kDefaults;

unsigned bounded(std::string_view option, std::uint64_t value, std::uint64_t most = 4096) {
    if (value == 0 || value > most) fail(Errc::bad_input, "{} must be from 1 to {}", option, most);
    return static_cast<unsigned>(value);
}

std::uint64_t megabytes(std::string_view option, std::uint64_t value) {
    constexpr std::uint64_t kMost = 1'000'000'000;
    if (value > kMost) fail(Errc::bad_input, "{} is in megabytes, and can be at most {}", option, kMost);
    return value * kMegabyte;
}

/// A bare number is refused, since a guess at its unit could drop data early.
std::chrono::seconds parse_time(std::string_view option, std::string_view text) {
    const std::map<char, std::uint32_t> units{{'s', 1}, {'m', 60}, {'h', 3600}, {'d', 86'400}};
    const auto unit = text.empty() ? units.end() : units.find(text.back());
    const auto count = parse_digits<std::uint16_t>(text.substr(0, text.size() - 1));
    if (unit == units.end() || !count || *count == 0)
        fail(Errc::bad_input, "{} takes a time from 1s to 65535d, such as 12h or 30d, not '{}'", option,
             printable(text));
    return std::chrono::seconds{std::int64_t{*count} * unit->second};
}

std::string in_days(std::chrono::seconds time) {
    return fmt::format("{}d", std::chrono::duration_cast<std::chrono::days>(time).count());
}

std::set<chain::Address> addresses_of(const client::Home& home, const std::vector<std::string>& accounts) {
    std::set<chain::Address> addresses;
    for (const auto& account : accounts) addresses.insert(home.address_of(account));
    return addresses;
}

struct ServiceOptions {
    http::ServerOptions server;
    std::string keys;
    std::vector<std::string> contracts;
    std::uint64_t request_rate = service::kRequestsPerSecond;
    std::uint64_t connections = http::ServerOptions{}.connections_per_peer;

    void declare(Command verb) {
        verb.option("--listen", server.listen, "Address to serve on").required().shown_as("HOST:PORT");
        verb.option("--keys", keys, "The public folder from `bioeth ceremony run` or `keygen`")
            .required()
            .shown_as("DIR");
        verb.option("--tls-cert", server.certificate, "Serve HTTPS with this certificate chain").shown_as("PEM");
        verb.option("--tls-key", server.private_key, "The certificate's private key").shown_as("PEM");
        verb.option("--contract", contracts, "Serve these contracts too, besides the network's beacons")
            .shown_as("ADDRESS");
        verb.option("--request-rate", request_rate, "Requests a second to accept from one IP address");
        verb.option("--connections", connections, "Connections to accept from one IP address");
    }

    [[nodiscard]] http::ServerOptions checked_server() const {
        (void)bounded("--request-rate", request_rate, kMostRequestRate);
        auto checked = server;
        checked.connections_per_peer = bounded("--connections", connections, server.most_connections);
        return checked;
    }

    static constexpr std::uint64_t kMostRequestRate = 1'000'000;
};

struct CoprocessorArguments : ServiceOptions {
    std::optional<std::string> database;
    std::optional<std::uint64_t> threads;
    std::uint64_t jobs = kDefaults.jobs;
    std::uint64_t input_rate = kDefaults.inputs_per_second;
    std::uint64_t bad_proofs = kDefaults.bad_proofs_per_minute;
    std::vector<std::string> coordinators;
    bool open_service = false;
    bool joining = false;
    std::uint64_t guest_store = kDefaults.policy.guest_bytes / kMegabyte;
    std::uint64_t plan_memory = kDefaults.policy.plan_bytes / kMegabyte;
    std::string abandoned_after = in_days(kDefaults.policy.abandoned_after);
    std::string drop_after = in_days(kDefaults.policy.drop_after);

    [[nodiscard]] coprocessor::Policy policy(const client::Home& home) const {
        return {addresses_of(home, coordinators),
                addresses_of(home, contracts),
                megabytes("--guest-store", guest_store),
                megabytes("--plan-memory", plan_memory),
                parse_time("--abandoned-after", abandoned_after),
                parse_time("--drop-after", drop_after)};
    }
};

struct KeyPartyArguments : ServiceOptions {
    std::string share;
};

/// Answers from the start, so that a service which loads its keys is not taken for one that is down.
class Listener {
public:
    explicit Listener(const http::ServerOptions& options) : server_{options} { server_.start(front_.application()); }

    void serve_until_stopped(service::Service service, const ServiceOptions& options) {
        if (!server_.is_loopback() && !server_.url().starts_with("https")) warn("serving without TLS; see --tls-cert");
        service.gauges = [this, others = service.gauges] {
            auto all = others();
            if (const auto expiry = server_.certificate_expiry())
                all["bioeth_certificate_expiry_timestamp_seconds"] = static_cast<double>(*expiry);
            return all;
        };
        front_.open(application_of(std::move(service), static_cast<unsigned>(options.request_rate)));
        log_line("serving on " + server_.url());
        wait_for_stop_signal([&] { server_.reload_certificate(); });
        server_.stop();
        log_line("stopped");
    }

private:
    service::Front front_;
    http::Server server_;
};

void run_coprocessor(const Context& context, const CoprocessorArguments& arguments) {
    if (arguments.threads) fhe::limit_threads(bounded("--threads", *arguments.threads));
    fhe::check_processor();
    const client::Home home{context.home()};
    auto network = home.network();
    auto signer = home.unlock(context.account);
    // The system's temporary folder may lie in memory.
    const coprocessor::CoprocessorOptions options{arguments.database.value_or(home.path() / coprocessor::kStoreFile),
                                                  bounded("--jobs", arguments.jobs),
                                                  bounded("--input-rate", arguments.input_rate),
                                                  bounded("--bad-proofs", arguments.bad_proofs),
                                                  arguments.policy(home),
                                                  home.folder("spool"),
                                                  arguments.joining};
    if (options.policy.coordinators.empty() && !arguments.open_service) {
        fail(Errc::bad_input,
             "no --coordinator is named, so all datasets would share {} with any stranger's, who could fill it. Name "
             "those whom you serve, or pass --open-service",
             describe_size(options.policy.guest_bytes));
    }
    auto listening = arguments.checked_server();
    listening.spool_folder = options.spool_folder;
    block_stop_signals();
    Listener listener{listening};
    const auto check_dictionary = [](const fs::path& file) { genomics::Dictionary::open(file).validate(); };
    coprocessor::Coprocessor coprocessor{std::move(network),   std::move(signer), protocol::KeyFolder{arguments.keys},
                                         tiers::table_kinds(), check_dictionary,  options};
    // Loading the server key leaves much freed memory behind.
    malloc_trim(0);
    listener.serve_until_stopped(coprocessor.service(), arguments);
}

void run_key_party(const Context& context, const KeyPartyArguments& arguments) {
    const client::Home home{context.home()};
    auto signer = home.unlock(context.account);
    auto network = home.network();
    auto listening = arguments.checked_server();
    listening.spool_folder = home.folder("spool");
    block_stop_signals();
    Listener listener{listening};
    kms::KeyParty party{std::move(network),
                        std::move(signer),
                        protocol::KeyFolder{arguments.keys},
                        {home.path(), arguments.share, addresses_of(home, arguments.contracts)}};
    listener.serve_until_stopped(party.service(), arguments);
}

void declare_policy(Command verb, CoprocessorArguments& arguments) {
    verb.option("--coordinator", arguments.coordinators,
                "Serve these coordinators' datasets first, and without bound. All others are guests")
        .shown_as("ACCOUNT");
    verb.flag("--open-service", arguments.open_service,
              "Run with no --coordinator, and treat every dataset as a guest");
    verb.option("--guest-store", arguments.guest_store, "Megabytes that all guests share");
    verb.option("--plan-memory", arguments.plan_memory, "Megabytes of memory that one result may take");
    verb.option("--abandoned-after", arguments.abandoned_after,
                "A dataset that is not locked, or a guest, is abandoned after so long without use")
        .shown_as("TIME");
    verb.option("--drop-after", arguments.drop_after, "The notice before a retired or abandoned dataset is dropped")
        .shown_as("TIME");
}

}  // namespace

void add_service_verbs(Command program, const Context& context) {
    auto computing = program.verb("coprocessor", "Run a coprocessor in the foreground, signing as the chosen account",
                                  "bioeth coprocessor --as signer --keys keys/public --coordinator 0x52... \\\n"
                                  "    --listen 0.0.0.0:443 --tls-cert cert.pem --tls-key key.pem");
    const auto arguments = std::make_shared<CoprocessorArguments>();
    arguments->declare(computing);
    computing
        .option("--database", arguments->database,
                "An SQLite file, or a postgresql:// URL that workers share; a file in the home by default")
        .shown_as("PATH|URL");
    computing.option("--threads", arguments->threads, "Cores to compute on; all by default");
    computing.option("--jobs", arguments->jobs, "Lookups to compute at once, and as many keyed ones and scans");
    computing.option("--input-rate", arguments->input_rate, "Inputs a second to accept from one IP address");
    computing.option("--bad-proofs", arguments->bad_proofs, "Failed proofs a minute to accept from one IP address");
    computing.flag("--joining", arguments->joining, "Start before a plan has made this account a coprocessor");
    declare_policy(computing, *arguments);
    computing.action([&context, arguments] { run_coprocessor(context, *arguments); });

    auto holding =
        program.verb("kms", "Run a key party in the foreground, signing as the chosen account",
                     "bioeth kms --as signer --keys keys/public --share party-1.share --listen 127.0.0.1:8444");
    const auto party = std::make_shared<KeyPartyArguments>();
    party->declare(holding);
    holding
        .option("--share", party->share, "This party's share. A change of the committee writes, replaces or wipes it")
        .required()
        .shown_as("FILE");
    holding.action([&context, party] { run_key_party(context, *party); });
}

}  // namespace bioeth::cli
