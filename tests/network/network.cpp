#include "network/network.hpp"

#include <nlohmann/json.hpp>
#include <sstream>

#include "core/process.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

std::string example_cohort(int hospital) {
    return source_path(fmt::format("examples/hospital-{}.vcf", hospital));
}

Arguments joined(Arguments first, const Arguments& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

}  // namespace

fs::path test_keys() {
    const fs::path keys{BIOETH_TEST_KEYS};
    make_private_directory(keys.parent_path());
    const FileLock lock{keys.parent_path() / "lock"};
    if (!fs::exists(keys)) Cli{keys.parent_path()}.must({"keygen", "-o", keys});
    return keys;
}

Arguments Cli::unless_released(const std::string& flag) const {
    return program_ == bioeth_program() ? Arguments{flag} : Arguments{};
}

Cli Cli::remembering() const {
    auto same = *this;
    same.asks_anew_ = false;
    return same;
}

Outcome Cli::attempt(Arguments arguments) const {
    const auto has = [&](const char* option) { return std::ranges::count(arguments, option) > 0; };
    if (asks_anew_ && arguments.front() == "query" && !has("--resume") && !has("--file"))
        arguments = joined(std::move(arguments), unless_released("--anew"));
    arguments.insert(arguments.begin(), program_);
    return run(joined(std::move(arguments), {"--home", home_}));
}

std::string Cli::must(const Arguments& arguments) const {
    auto [status, out, err] = attempt(arguments);
    if (status != 0)
        throw std::runtime_error{fmt::format("`bioeth {}` ended with {}:\n{}", arguments.front(), status, err)};
    if (out.ends_with('\n')) out.pop_back();
    return out;
}

Json Cli::json(Arguments arguments) const {
    return Json::parse(must(joined(std::move(arguments), {"--json"})));
}

client::Session Cli::session(const std::string& account) const {
    return {client::Home{home_}, account, tiers::all(), [](const std::string&) {}};
}

std::string Cli::example_dictionary() const {
    const auto path = home_ / "example.dict";
    if (!fs::exists(path)) must({"dict", "build", source_path("examples/panel.vcf"), "--build", "GRCh38", "-o", path});
    return path;
}

std::string Cli::made_up_dictionary(std::uint64_t markers) const {
    const auto path = home_ / fmt::format("made-up-{}.dict", markers);
    if (fs::exists(path)) return path;
    std::string variants;
    for (std::uint64_t marker = 0; marker < markers; ++marker) variants += made_up_variant(marker) + "\n";
    must({"dict", "build", Scratch{}.write("panel.txt", variants), "--build", "GRCh38", "-o", path});
    return path;
}

std::string Cli::create(Arguments options) const {
    auto name = "test-" + to_hex(random_bytes(4));
    if (std::ranges::count(options, "--dict") + std::ranges::count(options, "--build") == 0)
        options = joined(options, {"--dict", example_dictionary()});
    if (std::ranges::count(options, "--max-people") == 0) options = joined(options, {"--max-people", "1000"});
    if (std::ranges::count(options, "--min-contributors") == 0) options = joined(options, {"--min-contributors", "1"});
    must(joined(joined({"dataset", "create", name}, options), unless_released("--allow-exact")));
    must({"dataset", "approve", name, "hospital-1", "hospital-2", "hospital-3", "hospital-4"});
    must({"dataset", "grant", name, "researcher"});
    return name;
}

void Cli::upload_example(const std::string& dataset, int hospital, const Arguments& options) const {
    must(joined({"upload", dataset, example_cohort(hospital), "--as", fmt::format("hospital-{}", hospital)}, options));
}

void Cli::lock_and_finalize(const std::string& dataset) const {
    must({"dataset", "lock", dataset});
    must({"dataset", "finalize", dataset});
}

std::string Cli::publish(const Arguments& options, int hospitals) const {
    auto name = create(options);
    for (int hospital = 1; hospital <= hospitals; ++hospital) upload_example(name, hospital);
    lock_and_finalize(name);
    return name;
}

std::uint64_t Cli::count(const std::string& dataset, const std::string& variant, const Arguments& options) const {
    return json(joined(joined({"query", dataset, variant, "--as", "researcher"}, options),
                       unless_released("--assume-normalized")))
        .at("count");
}

const Cli& network() {
    static const Cli shared = [] {
        Cli cli{BIOETH_TEST_HOME};
        cli.must({"dev", "up", "--keys", test_keys()});
        return cli;
    }();
    return shared;
}

fs::path built_release(const Arguments& options) {
    const Scratch scratch;
    const Arguments build{"/usr/bin/env", "BIOETH_CACHE=" BIOETH_CACHE, source_path("scripts/build-release")};
    if (wait_for_exit(spawn({joined(build, options), scratch.at("out")})) != 0)
        throw std::runtime_error{"the release is not built"};
    const auto printed = scratch.read("out");
    return printed.substr(0, printed.find('\n'));
}

void forget_council(protocol::Network& network) {
    network.contracts.council = network.contracts.installer = {};
}

std::vector<chain::Address> approved_for(const client::Session& session, const protocol::DatasetId& dataset) {
    std::vector<chain::Address> accounts;
    for (const auto& seat : roster_of(session, read_dataset(session, dataset))) accounts.push_back(seat.account);
    return accounts;
}

protocol::TableShape table_shape_of(const client::Session& session, const protocol::DatasetId& dataset) {
    return session.chain().table_shape(read_dataset(session, dataset).beacon, dataset);
}

Cli newcomer(const fs::path& home, const Arguments& accounts) {
    Cli cli{home};
    cli.must({"network", "join", client::Home{network().home()}.network_path(), "--trust"});
    const auto folder = client::Home{home}.folder("accounts");
    for (const auto& account : accounts) {
        for (const std::string ending : {".json", ".password"})
            fs::copy(network().home() / "accounts" / (account + ending), folder);
    }
    return cli;
}

std::vector<client::Release> pay_for_all(const client::Session& session, const client::Dataset& dataset,
                                         std::span<const client::Question> questions) {
    std::vector<client::Release> paid;
    tier_of(dataset).ask_list(session, dataset, panel_of(session, dataset), questions, {},
                              [&](client::Release release) { paid.push_back(std::move(release)); });
    return paid;
}

protocol::QuestionRequest padded(const client::Session& session, const client::Dataset& dataset,
                                 const std::vector<std::uint32_t>& cells) {
    std::vector<Bytes> questions;
    questions.reserve(cells.size());
    for (const auto cell : cells) questions.push_back(big_endian(cell, sizeof cell));
    return pad_questions(session, session.epoch(), dataset.beacon, dataset.id, questions);
}

client::Release pay_for(const client::Session& session, const client::Dataset& dataset,
                        const client::Question& question) {
    return pay_for_all(session, dataset, {&question, 1}).front();
}

std::string made_up_variant(std::uint64_t marker) {
    return fmt::format("1:{}:A>G", marker + 1);
}

std::uint64_t plain_count(const std::string& variant, int hospitals) {
    const Scratch scratch;
    const Cli cli{scratch.path()};
    const auto wanted = genomics::parse_variant(variant);
    const auto row = fmt::format("{}\t{}\t{}\t{}\t", wanted.chrom, wanted.pos, wanted.ref, wanted.alt);
    std::uint64_t total = 0;
    for (int hospital = 1; hospital <= hospitals; ++hospital) {
        std::istringstream table{cli.must({"count", example_cohort(hospital), "--dict", cli.example_dictionary()})};
        for (std::string line; std::getline(table, line);) {
            if (line.starts_with(row)) total += std::stoull(line.substr(line.rfind('\t') + 1));
        }
    }
    return total;
}

}  // namespace bioeth::test
