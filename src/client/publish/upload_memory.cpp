#include "client/publish/upload_memory.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

using reading::Finding;

constexpr std::string_view kMemoryFormat = "bioeth-uploads-v1";

/// Each with its value, as in "--min-gq 20".
std::set<std::string> options_in(const std::string& method) {
    std::vector<std::string> options;
    for (const auto word : words(method, " ")) {
        if (word.starts_with("--")) {
            options.emplace_back(word);
        } else if (!options.empty()) {
            options.back().append(" ").append(word);
        }
    }
    return {options.begin(), options.end()};
}

/// How many of `people` have any name in `names`.
std::uint64_t count_named(const std::vector<std::vector<std::uint64_t>>& people, const std::set<std::uint64_t>& names) {
    return static_cast<std::uint64_t>(std::ranges::count_if(people, [&](const auto& own) {
        return std::ranges::any_of(own, [&](std::uint64_t name) { return names.contains(name); });
    }));
}

std::set<std::uint64_t> all_names(const std::vector<std::vector<std::uint64_t>>& people) {
    std::set<std::uint64_t> names;
    for (const auto& own : people) names.insert(own.begin(), own.end());
    return names;
}

}  // namespace

UploadMemory::UploadMemory(const Session& session, const Dataset& dataset, const Contribution& contribution,
                           const std::optional<Digest>& files, const std::string& method)
    : dataset_{dataset}, upload_{method, "", contribution.counts.people} {
    const auto hash_of = [&](std::string_view purpose, ByteView text) {
        return session.sender().key().fingerprint(purpose, Sha256{}.add(dataset.version.line).add(text).finish());
    };
    const auto name_of = [&](const std::string& name) {
        // JSON keeps whole numbers of 53 bits through any tool.
        return from_big_endian(ByteView{hash_of("bioeth.person.v1", bytes_of(name))}.first(8)) >> 11;
    };
    path_ = session.home().path() / "uploaded" /
            (to_hex(hash_of("bioeth.line.v1", session.network().contracts.registry)) + ".json");
    if (files) upload_.files = to_hex(hash_of("bioeth.files.v1", *files));
    if (const auto& census = contribution.census) {
        for (const auto& person : census->counted)
            std::ranges::transform(person, std::back_inserter(upload_.names.emplace_back()), name_of);
        std::ranges::transform(census->removed, std::inserter(removed_, removed_.end()), name_of);
    }
    if (dataset.version.number == 1) return;
    for (const auto& source : sources_of(session, read_dataset(session, dataset.version.current))) {
        if (source.account == session.address()) origin_before_ = source.origin;
    }
}

UploadMemory::Stored UploadMemory::load() const try {
    if (!fs::exists(path_)) return {};
    const auto document = Json::parse(read_file(path_));
    if (document.at("format") != kMemoryFormat) fail(Errc::bad_input, "{} is of a newer bioeth", path_.string());
    Stored stored{document.at("removed").get<std::set<Name>>(), {}};
    for (const auto& [version, upload] : document.at("uploads").items()) {
        const auto& people = upload.at("people");
        stored.uploads[version] = {upload.at("method"), upload.at("files"),
                                   people.is_null() ? std::nullopt : std::optional{people.get<std::uint64_t>()},
                                   upload.at("names").get<std::vector<std::vector<Name>>>()};
    }
    return stored;
} catch (const Json::exception&) {
    fail(Errc::bad_input,
         "{} is damaged, and it says whom this home has removed from {}; restore it, or delete it and check --remove "
         "yourself",
         path_.string(), dataset_.name);
}

void UploadMemory::change(const std::function<void(Stored&)>& edit) const {
    make_private_directory(path_.parent_path());
    const FileLock lock{path_.parent_path() / "lock"};
    auto stored = load();
    edit(stored);
    Json uploads = Json::object();
    for (const auto& [version, upload] : stored.uploads) {
        uploads[version] = {{"method", upload.method},
                            {"files", upload.files},
                            {"people", upload.people ? Json(*upload.people) : Json{}},
                            {"names", upload.names}};
    }
    const Json document{{"format", kMemoryFormat}, {"removed", stored.removed}, {"uploads", uploads}};
    write_file(path_, bytes_of(document.dump(-1, ' ', false, Json::error_handler_t::replace)), Visibility::owner);
}

void UploadMemory::save_removals() const {
    if (!removed_.empty()) change([&](Stored& stored) { stored.removed.insert(removed_.begin(), removed_.end()); });
}

void UploadMemory::save_upload() const {
    change([&](Stored& stored) {
        // Whoever is counted now has been taken back with --accept.
        for (const auto name : all_names(upload_.names)) stored.removed.erase(name);
        stored.uploads[dataset_.id.hex()] = upload_;
    });
}

void UploadMemory::review_removals(const Stored& stored, reading::Findings& findings) const {
    if (const auto again = count_named(upload_.names, stored.removed); again > 0) {
        findings.raise(Finding::removed_person,
                       fmt::format("{} counted whom this home has removed from {} before; pass --remove with everyone "
                                   "who has ever withdrawn",
                                   again == 1 ? "1 person is" : fmt::format("{} people are", again), dataset_.name));
    } else if (upload_.names.empty() && !stored.removed.empty()) {
        findings.raise(Finding::removed_person,
                       fmt::format("this home has removed people from {} before, and a counts table does not show that "
                                   "they are still left out; give the genotypes themselves",
                                   dataset_.name));
    }
}

void UploadMemory::review_options(const Upload& before, reading::Findings& findings) const {
    const auto now = options_in(upload_.method);
    std::vector<std::string> lost;
    for (const auto& option : options_in(before.method)) {
        // Removals are checked by name, and the other two stand in for each other.
        if (!now.contains(option) && !is_one_of(option, {"--remove", "--reference", "--assume-normalized"}))
            lost.push_back(option);
    }
    if (lost.empty()) return;
    findings.raise(Finding::other_options, fmt::format("your upload to the version before had {}, and this one has not",
                                                       printable(join(lost, " "), 200)));
}

std::optional<std::uint64_t> UploadMemory::people_changed(const Upload& before) const {
    if (!upload_.names.empty() && !before.names.empty()) {
        return upload_.names.size() - count_named(upload_.names, all_names(before.names)) + before.names.size() -
               count_named(before.names, all_names(upload_.names));
    }
    if (!upload_.files.empty() && upload_.files == before.files) return 0;
    if (!upload_.people || !before.people) return std::nullopt;
    // At least so many, and as many may have gone as have come.
    const auto least = std::max(*upload_.people, *before.people) - std::min(*upload_.people, *before.people);
    return least >= kSmallestUpdate ? std::optional{least} : std::nullopt;
}

void UploadMemory::review(reading::Findings& findings) const {
    const auto stored = load();
    review_removals(stored, findings);
    if (dataset_.version.number == 1) return;

    auto changed = upload_.people;
    if (!origin_before_) {
        findings.warnings.emplace_back(
            "you are joining a dataset that has answered without you: whoever asks before and after learns your "
            "counts, "
            "as far as its noise and floor allow");
    } else if (const auto before = stored.uploads.find(origin_before_->hex()); before != stored.uploads.end()) {
        review_options(before->second, findings);
        changed = people_changed(before->second);
    } else {
        changed.reset();
    }
    // Researchers keep the answers of every version, even of one that was rolled back.
    for (const auto& [version, earlier] : stored.uploads) {
        const auto since = version == dataset_.id.hex() || !changed ? std::nullopt : people_changed(earlier);
        if (since > 0U) changed = std::min(changed, since);
    }
    // Differential privacy hides one person's coming and going too.
    if (dataset_.rules.privacy || changed == 0U || changed >= kSmallestUpdate) return;
    findings.raise(
        Finding::small_update,
        fmt::format("{}, and whoever asks before and after learns what they carry. Wait until {} have, if "
                    "you may; `bioeth risk --update` measures it",
                    changed ? fmt::format("only {} come or gone since an earlier version",
                                          *changed == 1 ? "1 person has" : fmt::format("{} people have", *changed))
                            : "this home cannot tell how many people have come or gone since the version before",
                    kSmallestUpdate));
}

}  // namespace bioeth::client
