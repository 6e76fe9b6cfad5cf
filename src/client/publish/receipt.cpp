#include "client/publish/receipt.hpp"

#include "core/reason.hpp"
#include "protocol/seen_roster.hpp"

namespace bioeth::client {
namespace {

using genomics::CountRequest;

constexpr std::string_view kReceiptFormat = "bioeth-receipt-v1";
constexpr std::size_t kLargestReceipt = 100'000'000;
constexpr std::size_t kKeyBytes = 32;

constexpr std::array kReceiptFlags{std::pair{"keep-failed", &CountRequest::keep_failed},
                                   std::pair{"assume-normalized", &CountRequest::assume_normalized}};
constexpr std::array kReceiptNumbers{std::pair{"min-gq", &CountRequest::min_gq},
                                     std::pair{"min-dp", &CountRequest::min_dp}};

/// A path need not be UTF-8.
std::string text_of_receipt(const nlohmann::json& document, int indent) {
    return document.dump(indent, ' ', false, nlohmann::json::error_handler_t::replace);
}

nlohmann::json rules_in(const Dataset& dataset) {
    const auto& rules = dataset.rules;
    nlohmann::json stated{{"max_people", rules.max_people},
                          {"max_contributors", rules.max_contributors},
                          {"min_contributors", rules.min_contributors},
                          {"noise_bound", rules.noise_bound},
                          {"floor", rules.floor},
                          {"dictionary_sha256", to_hex(dataset.dictionary_digest)},
                          {"layout_sha256", to_hex(dataset.layout_digest)}};
    if (const auto& terms = rules.privacy)
        stated["privacy"] = {{"budget", terms->budget},
                             {"honest", terms->honest},
                             {"deviation_thousandths", terms->deviation_thousandths}};
    return stated;
}

std::string digest_of_counts(const Contribution& contribution) {
    const auto& panel = contribution.panel;
    Sha256 hash;
    // With no public dictionary, a cell's number means nothing by itself.
    for (std::uint32_t marker = 0; !panel.is_listed() && marker < panel.dictionary.value().size(); ++marker)
        hash.add_framed(bytes_of(to_string(panel.dictionary.value().at(marker))));
    const auto cells = std::as_bytes(std::span{contribution.counts.cells});
    return to_hex(hash.add({reinterpret_cast<const std::uint8_t*>(cells.data()), cells.size()}).finish());
}

}  // namespace

UploadReceipt::UploadReceipt(const Session& session, const Dataset& dataset, const CountRequest& request,
                             const std::vector<CohortFile>& files, const Contribution& contribution,
                             const UploadOptions& options, std::string_view program)
    : statement_{{"format", kReceiptFormat},
                 {"program", program},
                 {"chain_id", number_of(session.network().chain_id)},
                 {"dataset", {{"id", dataset.id.hex()}, {"name", dataset.name}, {"version", dataset.version.number}}},
                 {"contributor", checksummed(session.address())},
                 {"rules", rules_in(dataset)},
                 {"accepted", nlohmann::json::array()},
                 {"counts_sha256", digest_of_counts(contribution)}},
      key_{Secret::random(kKeyBytes)} {
    for (const auto& account : options.roster) statement_["roster"].push_back(checksummed(account));
    for (const auto& [role, path, digest] : files) {
        statement_["files"].push_back(
            {{"role", role}, {"path", path}, {"sha256", digest ? nlohmann::json(to_hex(*digest)) : nlohmann::json{}}});
    }
    for (const auto& [name, flag] : kReceiptFlags) statement_["options"][name] = request.*flag;
    for (const auto& [name, number] : kReceiptNumbers) statement_["options"][name] = request.*number;
    for (const auto finding : request.acceptance.findings) statement_["accepted"].push_back(kind_of(finding).name);
}

UploadReceipt::UploadReceipt(const fs::path& path) {
    const Secret file{read_file(path, kLargestReceipt)};
    try {
        statement_ = nlohmann::json::parse(text_of(file.expose()));
        if (statement_.at("format") != kReceiptFormat) fail(Errc::bad_input, "another format");
        key_ = Secret{from_hex(statement_.at("seed").get<std::string>())};
        if (key_.size() != kKeyBytes) fail(Errc::bad_input, "a short seed");
        upload_ = Digest::parse(statement_.at("upload").get<std::string>());
        statement_.erase("seed");
        statement_.erase("upload");
    } catch (const std::exception&) {
        // The parser's own message could quote the seed.
        fail(Errc::bad_input, "{} is no receipt of `bioeth upload`, or is damaged, or of a newer bioeth",
             path.string());
    }
}

UploadSeed UploadReceipt::seed() const {
    return UploadSeed{keyed_hash(key_.expose(), bytes_of(text_of_receipt(statement_, -1)))};
}

fs::path UploadReceipt::save(const Home& home, const Digest& upload) const {
    auto document = statement_;
    document.update({{"seed", to_hex(key_.expose())}, {"upload", upload.hex()}});
    const auto& dataset = statement_["dataset"];
    auto path = home.folder("receipts") / fmt::format("{}@{}-{}.json", dataset["name"].get<std::string>(),
                                                      dataset["version"].dump(), to_hex(ByteView{upload}.first(6)));
    write_new_secret_file(path, bytes_of(text_of_receipt(document, 2) + "\n"));
    return path;
}

std::vector<CohortFile> UploadReceipt::files() const {
    std::vector<CohortFile> listed;
    for (const auto& file : statement_.at("files")) {
        const auto& digest = file.at("sha256");
        listed.push_back(
            {file.at("role"), file.at("path"),
             digest.is_null() ? std::nullopt : std::optional{Digest::from(from_hex(digest.get<std::string>()))}});
    }
    return listed;
}

CountRequest UploadReceipt::with_own_options(CountRequest given) const {
    const auto& options = statement_.at("options");
    const auto adopt = [&]<typename Value>(const char* name, Value& value) {
        const auto own = options.at(name).get<Value>();
        if (value != Value{} && value != own) fail(Reason::receipt_false, fmt::format("its --{} was {}", name, own));
        value = own;
    };
    for (const auto& [name, flag] : kReceiptFlags) adopt(name, given.*flag);
    for (const auto& [name, number] : kReceiptNumbers) adopt(name, given.*number);
    if (given.pass_only && given.keep_failed) fail(Reason::receipt_false, "it had --keep-failed");
    for (const auto& name : statement_.at("accepted")) {
        if (const auto* kind = reading::finding_named(name.get<std::string>()))
            given.acceptance.findings.insert(kind->finding);
    }
    const auto listed = files();
    for (const auto& [role, option] : kFileRoles) {
        const auto own = std::ranges::find(listed, role, &CohortFile::role);
        auto& path = given.*option;
        if (path && own == listed.end()) fail(Reason::receipt_false, fmt::format("it had no --{}", role));
        if (path || own == listed.end()) continue;
        if (!own->sha256 || !fs::exists(own->path))
            fail(Errc::bad_input, "the upload had --{0} {1}, which is not there now; give it with --{0}", role,
                 printable(own->path, 400));
        path = own->path;
    }
    return given;
}

bool UploadReceipt::require_same_files(const CountRequest& request) const {
    const auto listed = files();
    const auto given = hash_files(request);
    bool has_pipe = false;
    for (const auto& file : given) {
        if (!file.sha256 && file.path != "-" && !fs::exists(file.path))
            fail(Errc::bad_input, "there is no file {}", file.path);
    }
    std::set<std::string> roles;
    for (const auto& file : listed) roles.insert(file.role);
    for (const auto& role : roles) {
        const auto own = joint_digest(listed, role);
        const auto other = joint_digest(given, role);
        if (own && !other) fail(Errc::bad_input, "a pipe cannot be compared with the receipt; give the file itself");
        if (own && own != other) {
            fail(Reason::receipt_false,
                 role == "cohort" ? "the cohort's files are not those that were counted"
                                  : fmt::format("the file of --{} is not the one that was used", printable(role)));
        }
        has_pipe = has_pipe || !own;
    }
    return has_pipe;
}

void UploadReceipt::require_on_chain(const Session& session, const Dataset& dataset,
                                     const chain::Address& contributor) const {
    if (rules_in(dataset) != statement_.at("rules"))
        fail(Reason::receipt_false, "the dataset has other rules than it states");
    const auto uploads = beacon_of(session, dataset).read("getUploads", {dataset.id});
    const auto contributors = uploads["contributors"].as_list<chain::Address>();
    const auto place = static_cast<std::size_t>(std::ranges::find(contributors, contributor) - contributors.begin());
    if (place == contributors.size() || uploads["digests"].items().at(place).as<Digest>() != upload_) {
        fail(Reason::receipt_false,
             fmt::format("{} has {} upload of {}", dataset.label(), place == contributors.size() ? "no" : "another",
                         session.home().label_of(contributor)));
    }
}

UploadReceipt::Verdict UploadReceipt::check(const Session& session, CountRequest given, std::string_view program) const
    try {
    if (statement_.at("chain_id") != number_of(session.network().chain_id))
        fail(Errc::bad_input, "the receipt is of another chain than this home has joined");
    const auto dataset =
        read_dataset(session, protocol::DatasetId::parse(statement_.at("dataset").at("id").get<std::string>()));
    const auto& tier = tier_of(dataset);
    if (!tier.leaves_receipt(session)) fail(Reason::receipt_false, "uploads to its dataset leave none");
    const auto contributor = chain::parse_address(statement_.at("contributor").get<std::string>());
    require_on_chain(session, dataset, contributor);
    const auto request = with_own_options(std::move(given));
    const bool has_pipe = require_same_files(request);

    const auto uploader = printable(statement_.at("program").get<std::string>());
    const auto differs = [&](const std::string& how) {
        if (uploader == program) fail(Reason::receipt_false, how);
        fail(Errc::bad_input,
             "the files and options are the receipt's, but this release counts them otherwise than bioeth {0} "
             "may have: {1}. Check it with bioeth {0}",
             uploader, how);
    };
    reading::Findings findings;
    const auto counted = count_contribution(dataset, panel_of(session, dataset), request, findings);
    if (statement_.at("counts_sha256") != digest_of_counts(counted)) differs("the files give other counts");
    protocol::SeenRoster seen{{dataset.beacon, dataset.id, contributor},
                              tier.encrypt_again(session, dataset, counted.panel, counted.counts, contributor, seed())};
    for (const auto& account : statement_.at("roster"))
        seen.accounts.push_back(chain::parse_address(account.get<std::string>()));
    std::ranges::sort(seen.accounts);
    if (seen.digest(session.network()) != upload_) differs("what it states does not give the table on chain");
    return {dataset, contributor, has_pipe};
} catch (const nlohmann::json::exception&) {
    fail(Errc::bad_input, "the receipt is damaged");
}

}  // namespace bioeth::client
