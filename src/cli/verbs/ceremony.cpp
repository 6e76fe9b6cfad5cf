#include <nlohmann/json.hpp>
#include <thread>

#include "ceremony/founder.hpp"
#include "ceremony/http_post.hpp"
#include "cli/options/node_options.hpp"
#include "cli/options/operators.hpp"
#include "cli/verbs/verbs.hpp"
#include "core/signals.hpp"

namespace bioeth::cli {
namespace {

struct PlanOptions {
    std::string output;
    std::vector<std::string> key_parties;
    std::optional<std::string> authority;
};

struct FounderOptions {
    std::string plan;
    std::string output;
    http::ServerOptions server;
    std::optional<std::string> authority;
    bool yes = false;
};

std::string describe_plan(const ceremony::Plan& plan) {
    auto text = fmt::format("plan       {}", to_hex(plan.digest()));
    for (unsigned number = 1; const auto& [account, url] : plan.founders)
        text += fmt::format("\nfounder {}  {}  {}", number++, checksummed(account), url);
    return text + (plan.authority.empty() ? "" : "\nIt has certificates to trust for these URLs.");
}

void write_plan(const Context& context, const PlanOptions& options) {
    const client::Home home{context.home()};
    std::vector<ceremony::Founder> founders;
    for (const auto& seat : read_party_seats(home, options.key_parties)) founders.push_back({seat.account, seat.url});
    const auto plan = ceremony::Plan::make(founders, read_authority(options.authority));
    write_file(options.output, plan.serialize());
    context.print({{"file", options.output}, {"plan", to_hex(plan.digest())}},
                  fmt::format("{}\nGive {} to the four founders, who each run `bioeth ceremony run` on it.",
                              describe_plan(plan), options.output));
}

/// Lets Ctrl-C end the ceremony in order, so that the others hear of it and no file stays behind.
std::stop_token stop_on_signal() {
    block_stop_signals();
    const std::stop_source source;
    std::thread{[source] {
        wait_for_stop_signal();
        note("stopping");
        source.request_stop();
    }}.detach();
    return source.get_token();
}

void run_founder(const Context& context, const FounderOptions& options) {
    const client::Home home{context.home()};
    const auto plan = ceremony::Plan::parse(read_file(options.plan, ceremony::Plan::kLargest));
    const auto self = plan.place_of(home.address_of(context.account));
    const auto record = home.folder("ceremonies") / to_hex(plan.digest());
    if (fs::exists(record))
        fail(Errc::bad_input, "this home has run this plan before, and a ceremony never resumes; make a new plan");
    note(fmt::format("{}\nYou are founder {}.", describe_plan(plan), self + 1));
    if (!options.yes && !is_confirmed("Any two founders together can read everything. Have the other three told you, "
                                      "by a way that you trust, that they have this plan?"))
        fail(Errc::bad_input, "the plan was not confirmed; answer at a terminal, or check it and pass --yes");
    const auto key = home.unlock(context.account);
    const auto authority = home.authority_file({.authority = plan.authority + read_authority(options.authority)});

    const auto interrupted = stop_on_signal();
    ceremony::PendingKeys output{options.output};
    http::Server server{options.server};
    if (!server.is_loopback() && !server.url().starts_with("https"))
        warn("serving without TLS, so a proxy must add it; see --tls-cert");
    write_new_secret_file(record, bytes_of("bioeth-ceremony-run-v1\n"));
    ceremony::HttpPost post{plan, key, authority, server};
    note(fmt::format("serving on {}, and waiting for the others", server.url()));
    ceremony::Channel channel{{.plan = plan, .key = key, .post = post, .notify = note, .interrupted = interrupted}};
    const auto& keys = output.keys();
    try {
        take_part(channel, output);
    } catch (const Error& error) {
        throw error.reworded(
            fs::exists(options.output)
                ? fmt::format(
                      "{}\nYou have signed, so your share stays in {}. If another founder has finished, copy its "
                      "public/manifest.json there. If none has, delete the folder and make a new plan.",
                      error.what(), options.output)
                : fmt::format("{}\nNothing was kept. To try again, make a new plan.", error.what()));
    }
    const auto manifest = keys.public_files().manifest_path();
    const auto digest = to_hex(sha256(read_file(manifest)));
    context.print({{"public", manifest.parent_path().string()},
                   {"share", keys.share(self).string()},
                   {"manifest_sha256", digest},
                   {"bytes_sent", channel.bytes_sent()},
                   {"bytes_received", channel.bytes_received()}},
                  fmt::format("All four founders have signed the keys: sha256 {}\nGive {} to every operator. Keep {} "
                              "secret, and back it up.\nsent {}, received {}",
                              digest, manifest.parent_path().string(), keys.share(self).string(),
                              describe_size(channel.bytes_sent()), describe_size(channel.bytes_received())));
}

}  // namespace

void add_ceremony_verbs(Command program, const Context& context) {
    auto group =
        program.group("ceremony", "Make a network's keys among four key parties, so that nobody ever has them");

    auto planning =
        group.verb("plan", "Write the plan that names the four founders. It needs no network",
                   "bioeth ceremony plan -o plan --key-party 0x8a...=https://k1.example.org --key-party ...");
    const auto planned = std::make_shared<PlanOptions>();
    planning.option("-o,--output", planned->output, "The plan").required().shown_as("FILE");
    planning.option("--key-party", planned->key_parties, "A founder's signer and URL, four times")
        .required()
        .shown_as("ACCOUNT=URL");
    planning
        .option("--tls-authority", planned->authority,
                "Certificates that the founders are to trust, besides the system's")
        .shown_as("PEM");
    planning.action([&context, planned] { write_plan(context, *planned); });

    auto running = group.verb(
        "run", "Take part as one founder. The others may start up to three hours later",
        "bioeth ceremony run plan --as signer --listen 0.0.0.0:443 --tls-cert cert.pem --tls-key key.pem -o keys");
    const auto options = std::make_shared<FounderOptions>();
    running.option("plan", options->plan, "From `ceremony plan`").required().shown_as("PLAN");
    running.option("-o,--output", options->output, "A new folder, for public/ and this founder's share")
        .required()
        .shown_as("DIR");
    running.option("--listen", options->server.listen, "Address to serve on").required().shown_as("HOST:PORT");
    running.option("--tls-cert", options->server.certificate, "Serve HTTPS with this certificate chain")
        .shown_as("PEM");
    running.option("--tls-key", options->server.private_key, "The certificate's private key").shown_as("PEM");
    running.option("--tls-authority", options->authority, "Further certificates to trust, such as your proxy's")
        .shown_as("PEM");
    running.flag("--yes", options->yes, "The plan is right: do not ask");
    running.action([&context, options] { run_founder(context, *options); });
}

}  // namespace bioeth::cli
