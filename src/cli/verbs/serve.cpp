#include <csignal>
#include <nlohmann/json.hpp>

#include "cli/verbs/verbs.hpp"
#include "core/log.hpp"
#include "core/signals.hpp"
#include "gateway/counting/network_backend.hpp"
#include "gateway/gateway.hpp"
#include "service/service.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

struct ServeArguments {
    http::ServerOptions server{.listen = "127.0.0.1:8080"};
    gateway::GatewayOptions gateway;
    std::optional<std::string> token_file;
    gateway::Exposure exposure;
    std::optional<std::uint64_t> pads;
    std::optional<std::string> reference;
    std::vector<std::string> coordinators;
};

/// Each question holds a connection, and some must stay free for everything else.
void check_room(const ServeArguments& arguments) {
    const auto most = arguments.server.most_connections * 3 / 4;
    const auto jobs = arguments.gateway.jobs;
    if (jobs == 0 || jobs > most || arguments.gateway.queue > most - jobs) {
        fail(Errc::bad_input, "--jobs must be at least 1, and with --queue at most {}", most);
    }
}

void complete_offer(ServeArguments& arguments) {
    auto& offer = arguments.gateway.offer;
    if (!offer.published.empty() && !arguments.exposure.is_public)
        fail(Errc::bad_input, "--public-dataset needs --public");
    offer.datasets.insert(offer.datasets.end(), offer.published.begin(), offer.published.end());
    // With no token, the public is all that a dataset can have been named for.
    if (arguments.exposure.is_public && !arguments.token_file && offer.published.empty())
        offer.published = offer.datasets;
}

/// A scan under way can take minutes, which the person at the terminal may not want to wait.
void let_next_signal_end_program() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_UNBLOCK, &all, nullptr);
}

void serve(const Context& context, ServeArguments& arguments) {
    check_room(arguments);
    complete_offer(arguments);
    auto& exposure = arguments.exposure;
    arguments.server.names_local_users = !exposure.is_public && !arguments.token_file;
    // Only strangers who reach it directly have addresses of their own.
    const bool tells_peers_apart = exposure.is_public && !exposure.behind_proxy;
    http::Server server{tells_peers_apart ? arguments.server : http::without_peer_limits(arguments.server)};
    exposure.loopback = server.is_loopback();
    exposure.tls = arguments.server.certificate.has_value();
    if (arguments.token_file) exposure.token = client::read_password_file(*arguments.token_file);
    gateway::Guard guard{exposure};
    if (exposure.behind_proxy && !exposure.loopback)
        warn("with --behind-proxy, whoever reaches this port directly can pose as any address; let only the proxy in");

    // Done at startup, so that a wrong name or password fails at once and the first question need not wait for keys.
    const client::Session session{client::Home{context.home()}, context.account, tiers::all(), log_line};
    (void)session.address();

    for (const auto& name : arguments.gateway.offer.datasets) (void)find_current_version(session, name);
    std::set<chain::Address> coordinators;
    for (const auto& account : arguments.coordinators) coordinators.insert(session.home().address_of(account));
    auto& options = arguments.gateway;
    options.genomes.reference = arguments.reference;
    options.genomes.home = session.home().path();
    if (exposure.is_public)
        options.limits.log_folder = session.home().folder(fs::path{"spending"} / session.address().hex());
    block_stop_signals();
    gateway::NetworkBackend backend{session, std::move(coordinators)};
    const auto identity = backend.identity();

    try {
        (void)session.keys();
    } catch (const Error& error) {
        if (error.code() != Errc::unreachable) throw;
        warn(error.what());
    }

    gateway::Gateway gateway{backend, std::move(guard), options, log_line};
    const Json announcement{{"url", server.url()}, {"account", identity.address}};
    server.start(gateway.application());
    context.print(announcement, server.url());
    log_line(fmt::format("serving on {}, asking as {}", server.url(), identity.label));
    wait_for_stop_signal([&] { server.reload_certificate(); });
    let_next_signal_end_program();
    gateway.close();
    server.stop();
    log_line("stopped");
}

}  // namespace

void add_serve_verb(Command program, const Context& context) {
    auto verb = program.verb("serve", "Serve GA4GH Beacon v2 and a web page, asking as the chosen account",
                             "bioeth serve --as researcher --listen 127.0.0.1:8080");
    const auto arguments = std::make_shared<ServeArguments>();
    auto& [server, options, token_file, exposure, pads, reference, coordinators] = *arguments;
    verb.option("--listen", server.listen, "Address to serve on; any but loopback needs TLS, and a token or --public")
        .shown_as("HOST:PORT");
    verb.option("--dataset", options.offer.datasets,
                "Serve only these datasets, the first by default; else those of known coordinators")
        .shown_as("NAME");
    verb.option("--coordinator", coordinators,
                "With no --dataset, serve these coordinators besides those that this home knows")
        .shown_as("ADDRESS");
    verb.option("--reference", reference,
                "On keyed datasets, check REF and left-align indels by this genome, and remember the file")
        .shown_as("FASTA");
    verb.flag("--assume-normalized", options.genomes.assume_normalized,
              "On keyed datasets, with no reference: clients spell variants rightly");
    verb.option("--token-file", token_file, "Require the bearer token on this file's first line").shown_as("FILE");
    verb.option("--public-url", exposure.public_url, "The URL that clients use, if it has a name").shown_as("URL");
    verb.flag("--public", exposure.is_public,
              "Let anyone ask datasets with open access, and those of --public-dataset");
    verb.option("--public-dataset", options.offer.published,
                "Let anyone ask these under this account's grant; with no token, all of --dataset by default")
        .shown_as("NAME");
    verb.flag("--allow-exact", options.offer.allow_exact, "Do that even for a dataset with no noise");
    verb.option("--spend-cap", options.limits.spend_cap,
                "With --public, most queries in 24 hours for those with no token");
    verb.option("--address-cap", options.limits.address_cap, "The same for one address; a tenth of that by default");
    verb.option("--address-rate", options.limits.address_rate,
                "With --public, most requests of one address in a minute");
    verb.flag("--behind-proxy", exposure.behind_proxy,
              "A proxy speaks TLS, and ends X-Forwarded-For with the client's address");
    verb.option("--allow-origin", exposure.origins, "Let pages of these sites call the Beacon API").shown_as("ORIGIN");
    verb.option("--path-prefix", options.path_prefix, "Serve the Beacon routes under this path too, such as /v2.0.0")
        .shown_as("PATH");
    verb.option("--pads", pads, "Has no effect: a question needs nothing made ahead");
    verb.option("--tls-cert", server.certificate, "Serve HTTPS with this certificate chain").shown_as("PEM");
    verb.option("--tls-key", server.private_key, "The certificate's private key").shown_as("PEM");
    verb.option("--jobs", options.jobs, "Questions to ask at once");
    verb.option("--queue", options.queue, "Further questions that may wait");
    verb.option("--beacon-id", options.profile.id,
                "The id in /info, by custom a reversed domain name; made of the account and --public-url by default")
        .shown_as("ID");
    verb.option("--organization", options.profile.organization, "The organization in /info").shown_as("NAME");
    verb.option("--environment", options.profile.environment, "The maturity in /info").one_of({"dev", "test", "prod"});
    verb.action([&context, arguments] { serve(context, *arguments); });
}

}  // namespace bioeth::cli
