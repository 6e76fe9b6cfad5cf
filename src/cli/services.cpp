#include <malloc.h>

#include "cli/verbs.hpp"
#include "client/home.hpp"
#include "coprocessor/coprocessor.hpp"
#include "core/log.hpp"
#include "core/signals.hpp"
#include "fhe/kernel_check.hpp"
#include "fhe/parallel.hpp"
#include "kms/key_party.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

struct ServiceOptions {
    http::ServerOptions server;
    std::string keys;

    void declare(Command verb) {
        verb.option("--listen", server.listen, "Address to serve on").required().shown_as("HOST:PORT");
        verb.option("--keys", keys, "The public folder from `bioeth keygen`").required().shown_as("DIR");
        verb.option("--tls-cert", server.certificate, "Serve HTTPS with this certificate chain").shown_as("PEM");
        verb.option("--tls-key", server.private_key, "The certificate's private key").shown_as("PEM");
    }
};

struct CoprocessorArguments : ServiceOptions {
    std::optional<std::string> database;
    std::optional<std::uint64_t> threads;
    std::uint64_t jobs = coprocessor::CoprocessorOptions{}.jobs;
    std::uint64_t input_rate = coprocessor::CoprocessorOptions{}.inputs_per_second;
};

struct KeyPartyArguments : ServiceOptions {
    std::string share;
};

unsigned bounded(std::string_view option, std::uint64_t value) {
    constexpr std::uint64_t kMost = 4096;
    if (value == 0 || value > kMost) fail(Errc::bad_input, "{} must be from 1 to {}", option, kMost);
    return static_cast<unsigned>(value);
}

void serve_until_stopped(http::Server& server, protocol::Service service) {
    if (!server.is_loopback() && !server.url().starts_with("https")) warn("serving without TLS; see --tls-cert");
    server.start(application_of(std::move(service)));
    log_line("serving on " + server.url());
    wait_for_stop_signal();
    server.stop();
    log_line("stopped");
}

void run_coprocessor(const Context& context, const CoprocessorArguments& arguments) {
    fhe::check_processor();
    if (arguments.threads) fhe::limit_threads(bounded("--threads", *arguments.threads));
    const client::Home home{context.home()};
    auto network = home.network();
    auto signer = home.unlock(context.account);
    const coprocessor::CoprocessorOptions options{arguments.database.value_or(home.path() / "coprocessor.sqlite"),
                                                  bounded("--jobs", arguments.jobs),
                                                  bounded("--input-rate", arguments.input_rate)};
    block_stop_signals();
    http::Server server{arguments.server};
    coprocessor::Coprocessor coprocessor{std::move(network), std::move(signer), protocol::KeyFolder{arguments.keys},
                                         tiers::table_kinds(), options};
    // Loading the server key leaves much freed memory behind.
    malloc_trim(0);
    serve_until_stopped(server, coprocessor.service());
}

void run_key_party(const Context& context, const KeyPartyArguments& arguments) {
    const client::Home home{context.home()};
    const kms::KeyParty party{home.network(), home.unlock(context.account), protocol::KeyFolder{arguments.keys},
                              Secret{read_file(arguments.share)}};
    block_stop_signals();
    http::Server server{arguments.server};
    serve_until_stopped(server, party.service());
}

}  // namespace

void add_service_verbs(Command program, const Context& context) {
    auto computing = program.verb("coprocessor", "Run a coprocessor in the foreground, signing as the chosen account",
                                  "bioeth coprocessor --as signer --keys keys/public --listen 0.0.0.0:8443 --tls-cert "
                                  "cert.pem --tls-key key.pem");
    const auto arguments = std::make_shared<CoprocessorArguments>();
    arguments->declare(computing);
    computing
        .option("--database", arguments->database,
                "An SQLite file, or a postgresql:// URL that workers share; a file in the home by default")
        .shown_as("PATH|URL");
    computing.option("--threads", arguments->threads, "Cores to compute on; all by default");
    computing.option("--jobs", arguments->jobs, "Results to compute at once");
    computing.option("--input-rate", arguments->input_rate, "Inputs a second to accept from one IP address");
    computing.action([&context, arguments] { run_coprocessor(context, *arguments); });

    auto holding =
        program.verb("kms", "Run a key party in the foreground, signing as the chosen account",
                     "bioeth kms --as signer --keys keys/public --share party-1.share --listen 127.0.0.1:8444");
    const auto party = std::make_shared<KeyPartyArguments>();
    party->declare(holding);
    holding.option("--share", party->share, "This party's file from `bioeth keygen`").required().shown_as("FILE");
    holding.action([&context, party] { run_key_party(context, *party); });
}

}  // namespace bioeth::cli
