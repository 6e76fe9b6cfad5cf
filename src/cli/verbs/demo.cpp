#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "cli/verbs/verbs.hpp"
#include "client/network/session.hpp"
#include "core/signals.hpp"
#include "devnet/devnet.hpp"
#include "tiers/table.hpp"

namespace bioeth::embedded {
extern const std::string_view example_panel, example_hospital_1, example_hospital_2, example_hospital_3,
    example_hospital_4;
}

namespace bioeth::cli {
namespace {

using Arguments = std::vector<std::string>;

/// A local network in a temporary folder. However the demo ends, Ctrl-C included, the services and the folder go.
class TemporaryNetwork {
public:
    TemporaryNetwork() {
        block_stop_signals();
        watcher_ = std::jthread{[this](const std::stop_token& finished) {
            wait_for_stop_signal();
            if (finished.stop_requested()) return;
            network_.down();
            std::error_code ignored;
            fs::remove_all(folder_.path(), ignored);
            std::_Exit(128 + SIGINT);
        }};
    }
    TemporaryNetwork(const TemporaryNetwork&) = delete;
    TemporaryNetwork& operator=(const TemporaryNetwork&) = delete;
    ~TemporaryNetwork() {
        network_.down();
        watcher_.request_stop();
        pthread_kill(watcher_.native_handle(), SIGINT);
    }

    [[nodiscard]] const fs::path& folder() const { return folder_.path(); }
    [[nodiscard]] const devnet::Devnet& devnet() const { return network_; }

private:
    TemporaryDirectory folder_;
    devnet::Devnet network_{client::Home{folder_.path()}};
    std::jthread watcher_;
};

/// Tells the story by running this program as its users would.
class Story {
public:
    Story(const Context& context, fs::path folder) : context_{context}, folder_{std::move(folder)} {}

    void say(const std::string& line) const {
        auto* stream = context_.json ? stderr : stdout;
        fmt::print(stream, "{}\n", line);
        (void)std::fflush(stream);
    }

    /// Shows the command, and returns its standard output or, if it is meant to fail, its error.
    std::string run(const Arguments& shown, const Arguments& hidden = {}, int expected_status = 0) const {
        std::string line = "$ bioeth";
        for (const auto& word : shown) line += word.find('>') == std::string::npos ? " " + word : " '" + word + "'";
        say(line);
        Arguments arguments{own_program(), "--home", folder_};
        arguments.insert(arguments.end(), shown.begin(), shown.end());
        arguments.insert(arguments.end(), hidden.begin(), hidden.end());
        const int status =
            wait_for_exit(spawn({arguments, folder_ / "out", folder_ / "err", Lifetime::bound_to_parent, folder_}));
        const auto out = take("out");
        const auto err = take("err");
        if (status != expected_status) fail(Errc::internal, "the demo's step ended with status {}:\n{}", status, err);
        return status == 0 ? out : err;
    }

    void show(const Arguments& arguments) const { say(run(arguments)); }

private:
    [[nodiscard]] std::string take(const std::string& name) const {
        std::string text{text_of(read_file(folder_ / name))};
        fs::remove(folder_ / name);
        return text.substr(0, text.find_last_not_of('\n') + 1);
    }

    const Context& context_;
    fs::path folder_;
};

void write_examples(const fs::path& folder) {
    const std::array cohorts{embedded::example_hospital_1, embedded::example_hospital_2, embedded::example_hospital_3,
                             embedded::example_hospital_4};
    write_file(folder / "panel.vcf", bytes_of(embedded::example_panel));
    for (std::size_t i = 0; i < cohorts.size(); ++i)
        write_file(folder / fmt::format("hospital-{}.vcf", i + 1), bytes_of(cohorts[i]));
}

void create(const Story& story, const std::string& name, const client::TierFacts& tier) {
    Arguments creating{"dataset", "create", name, "--build", "GRCh38", "--max-entries", "1000"};
    if (tier.needs_dictionary) {
        story.show({"dict", "build", "panel.vcf", "--build", "GRCh38", "--dict-version", "marker-matrix-v2026-05", "-o",
                    "panel.dict"});
        creating = {"dataset", "create", name, "--dict", "panel.dict"};
    }
    creating.insert(creating.end(), {"--tier", std::string{tier.name}, "--min-contributors", "4", "--max-people",
                                     "1000", "--allow-exact"});
    story.show(creating);
    story.show({"dataset", "approve", name, "hospital-1", "hospital-2", "hospital-3", "hospital-4"});
}

void fill_and_publish(const Story& story, const std::string& name, const client::TierFacts& tier) {
    for (const std::string hospital : {"hospital-1", "hospital-2", "hospital-3", "hospital-4"}) {
        Arguments uploading{"upload", name, hospital + ".vcf", "--as", hospital};
        if (!tier.needs_dictionary) uploading.emplace_back("--assume-normalized");
        story.show(uploading);
    }
    story.show({"dataset", "lock", name});
    story.show({"dataset", "finalize", name});
    story.show({"dataset", "grant", name, "researcher"});
}

/// The examples come with no genome to check a question against.
Arguments question(const std::string& name, const client::TierFacts& tier, const std::string& variant,
                   const std::string& account) {
    Arguments asking{"query", name, variant, "--as", account};
    if (!tier.needs_dictionary) asking.emplace_back("--assume-normalized");
    return asking;
}

Json ask(const Story& story, const std::string& name, const client::TierFacts& tier, const std::string& variant) {
    auto answer = Json::parse(story.run(question(name, tier, variant, "researcher"), {"--json"}));
    story.say(answer["count"].dump());
    return answer;
}

Json discover(const Story& story, const client::TierFacts& first_tier) {
    const std::string variant = "chr7:117559590:ATCT>A";
    if (!first_tier.needs_dictionary) {
        story.say("\n6. This dataset has no list, so even a rare deletion can be asked.");
        return {{variant, ask(story, "demo", first_tier, variant)["count"]}};
    }
    story.say("\n6. A rare deletion is not in the panel. A keyed dataset has no list, and answers for any variant.");
    story.say(story.run({"query", "demo", variant, "--as", "researcher"}, {}, static_cast<int>(Errc::not_in_panel)));
    const auto& tier = tiers::chosen(std::nullopt, false).facts;
    create(story, "exomes", tier);
    fill_and_publish(story, "exomes", tier);
    return {{variant, ask(story, "exomes", tier, variant)["count"]}};
}

void show_observer(const Story& story, const fs::path& folder, const Json& answer) {
    const client::Session observer{client::Home{folder}, "outsider", tiers::all(), note};
    const auto hash = Digest::parse(answer["transaction_hashes"][0].get<std::string>());
    const auto data = observer.chain().rpc.transaction_data(hash);
    story.say("\n4. An observer of the chain sees who asked which dataset, and when, but no variant and no count.");
    story.say(fmt::format(
        "transaction  {}\nsender       {} (researcher)\ncall data    {} bytes of handles and signatures: {}...\n"
        "result       {}, a handle that only the sender may have decrypted\ngas          {}",
        hash.hex(), checksummed(observer.home().address_of("researcher")), data.size(),
        to_hex0x(ByteView{data}.first(24)), answer["handle"].get<std::string>(), answer["gas"].get<std::uint64_t>()));
}

void demo(const Context& context, const std::optional<std::string>& keys, const std::string& tier) {
    const TemporaryNetwork temporary;
    const Story story{context, temporary.folder()};
    story.say("Starting a chain, a coprocessor and four key parties, with real keys, in a temporary folder.");
    temporary.devnet().up({keys, Lifetime::bound_to_parent}, note);
    write_examples(temporary.folder());
    const auto& facts = tiers::named(tier).facts;
    story.say(facts.needs_dictionary
                  ? "\n1. A coordinator publishes a panel of variants, and the rules. Made-up people need no noise."
                  : "\n1. A coordinator publishes the rules.");
    create(story, "demo", facts);
    story.say("\n2. Four made-up hospitals count their carriers, and upload the counts encrypted, with proofs.");
    fill_and_publish(story, "demo", facts);

    story.say("\n3. A researcher asks. The question and the answer are encrypted from end to end.");
    Json counts;
    Json answer;
    for (const auto* variant : {"chr7:117199644:C>T", "chrX:153296891:A>G", "chr22:19952036:C>T"}) {
        answer = ask(story, "demo", facts, variant);
        counts[variant] = answer["count"];
    }
    show_observer(story, temporary.folder(), answer);

    story.say("\n5. An outsider is refused.");
    const auto refusal =
        story.run(question("demo", facts, "chr7:117199644:C>T", "outsider"), {}, static_cast<int>(Errc::refused));
    story.say(refusal);
    const auto unlisted = discover(story, facts);
    context.print({{"counts", counts}, {"outsider", refusal}, {"unlisted", unlisted}},
                  "\nThe demo's network is now removed. For one that stays, run `bioeth dev up`.");
}

}  // namespace

void add_demo_verb(Command program, const Context& context) {
    auto verb = program.verb("demo", "Run the whole story on made-up data, in about a minute", "bioeth demo");
    const auto keys = std::make_shared<std::optional<std::string>>();
    const auto tier = std::make_shared<std::string>(tiers::names().front());
    verb.option("--tier", *tier, "How counts are stored and searched").one_of(tiers::names());
    verb.option("--keys", *keys, "Copy the keys of an earlier `bioeth keygen`").shown_as("DIR");
    verb.action([&context, keys, tier] { demo(context, *keys, *tier); });
}

}  // namespace bioeth::cli
