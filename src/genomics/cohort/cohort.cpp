#include "genomics/cohort/cohort.hpp"

#include "genomics/cohort/cohort_pass.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

using Columns = std::vector<std::uint32_t>;

constexpr auto kLeftOut = Roster::kLeftOut;

/// The files that are linked by members, which are samples or people.
class Sharing {
public:
    /// Call it for each file in turn.
    void add_file(const Columns& members) {
        const auto file = leaders_.size();
        leaders_.push_back(file);
        for (const auto member : members) {
            if (member == kLeftOut) continue;
            if (member >= seen_.size()) seen_.resize(member + 1);
            auto& [files, last] = seen_[member];
            if (files > 0 && last == file) continue;
            if (files++ > 0) leaders_[group_of(file)] = group_of(last);
            last = file;
        }
    }

    [[nodiscard]] std::size_t group_of(std::size_t file) {
        while (leaders_[file] != file) file = leaders_[file] = leaders_[leaders_[file]];
        return file;
    }

    /// The fewest and the most files that a member is in.
    [[nodiscard]] std::pair<std::size_t, std::size_t> spread() const {
        std::set<std::size_t> counts;
        for (const auto& member : seen_) counts.insert(member.files);
        counts.erase(0);
        return {*counts.begin(), *counts.rbegin()};
    }

private:
    struct Member {
        std::size_t files = 0;
        std::size_t last = 0;
    };

    std::vector<std::size_t> leaders_;
    std::vector<Member> seen_;
};

}  // namespace

Cohort::Cohort(CountRequest request, reading::InputFile first, const Dictionary& dictionary, const CellLayout& layout,
               reading::Findings& findings)
    : request_{std::move(request)}, finder_{dictionary, request_.reference} {
    if (request_.regions) kit_ = Regions::read_bed(*request_.regions, dictionary.build(), findings);
    Roster roster;
    std::vector<Columns> samples;
    std::vector<std::string> stated_sexes;
    std::optional<reading::InputFile> opened{std::move(first)};
    for (std::uint32_t columns_so_far = 0; const auto& path : request_.files) {
        auto file =
            VariantFile::open(opened ? *std::exchange(opened, {}) : reading::InputFile{path}, dictionary.build());
        if (file->samples().empty()) {
            fail(Errc::bad_input, "{} has no genotypes: it lists sites only, and INFO is never counted",
                 file->file().name());
        }
        if (auto warning = file->header_warning()) findings.warnings.push_back(std::move(*warning));
        auto& columns = samples.emplace_back();
        for (const auto& name : file->samples()) {
            columns.push_back(
                roster.add_column(file->families().empty() ? "" : file->families()[columns.size()], name));
        }
        stated_sexes.emplace_back(file->sexes());
        files_.push_back({.path = path, .first_column = columns_so_far, .header_hash = hash_of_samples(*file)});
        columns_so_far += static_cast<std::uint32_t>(columns.size());
        if (!file->file().can_reopen()) files_.back().pipe = std::move(file);
    }
    const bool is_all_plink = std::ranges::none_of(stated_sexes, &std::string::empty);
    if (is_all_plink && (request_.min_gq > 0 || request_.min_dp > 0))
        fail(Errc::bad_input, "--min-gq and --min-dp cannot apply: a PLINK set has neither quality nor depth");

    const auto headline = findings.notes.size();
    // Sex decides which calls on X and Y are possible, so it is read as for genotypes.
    auto traits = layout;
    traits.has_genotypes |= dictionary.markers_on("X").last > 0 || dictionary.markers_on("Y").last > 0;
    profiles_ = roster.settle(
        {request_.keep, request_.remove, request_.people, request_.ontology, request_.on_census != nullptr}, traits,
        findings);
    findings.notes.insert(
        findings.notes.begin() + static_cast<std::ptrdiff_t>(headline),
        fmt::format("{} people in {} file{}", profiles_.size(), files_.size(), files_.size() == 1 ? "" : "s"));
    for (std::size_t file = 0; file < files_.size(); ++file) {
        for (auto& column : samples[file]) {
            files_[file].people.push_back(roster.person_of(column));
            column = roster.sample_of(column);
        }
    }
    if (request_.on_census) request_.on_census(roster.census());
    sexes_ = roster.sexes();
    add_stated_sexes(stated_sexes);
    group_files(samples, findings);
}

void Cohort::add_stated_sexes(const std::vector<std::string>& stated) {
    for (std::size_t file = 0; file < files_.size(); ++file) {
        for (std::size_t column = 0; const char letter : stated[file]) {
            const auto person = files_[file].people[column++];
            if (person == kLeftOut || letter == '?' || sexes_[person] == Sex::male || sexes_[person] == Sex::female)
                continue;
            sexes_[person] = letter == 'M' ? Sex::male : Sex::female;
        }
    }
}

void Cohort::group_files(const std::vector<Columns>& samples, reading::Findings& findings) {
    Sharing by_person;
    Sharing by_name;
    for (std::size_t file = 0; file < files_.size(); ++file) {
        by_person.add_file(files_[file].people);
        by_name.add_file(samples[file]);
    }
    std::map<std::size_t, std::vector<CohortFile*>> groups;
    for (std::size_t file = 0; file < files_.size(); ++file) {
        files_[file].name_group = by_name.group_of(file);
        if (std::ranges::any_of(files_[file].people, [](auto person) { return person != kLeftOut; }))
            groups[by_person.group_of(file)].push_back(&files_[file]);
    }
    for (auto& [_, files] : groups) {
        for (auto* const file : files) file->group = static_cast<std::uint32_t>(groups_.size());
        groups_.push_back(std::move(files));
    }

    const auto [fewest, most] = by_name.spread();
    if (most == 1) return;
    findings.notes.emplace_back("a sample name that is in several files counts as one person");
    if (fewest != most) {
        findings.warnings.push_back(fmt::format(
            "some people are in {} files and others in {}; a person carries nothing where no file covers them", most,
            fewest));
    }
}

void Cohort::scan_genotypes(GenotypeSums& sums, reading::Findings& findings) {
    if (request_.acceptance.is_private) {
        for (auto& file : files_) {
            file.shows_only_carriers =
                file.people.size() != 1 || file.pipe ||
                !FileKind::by_first_rows(*file.reopen(finder_.dictionary().build())).lists_every_base();
        }
        findings.notes.push_back(fmt::format(
            "for differential privacy, a missing call counts as read in the {} files that are not one person's gVCF",
            std::ranges::count_if(files_, &CohortFile::shows_only_carriers)));
    }
    scan(sums, &sums, findings);
}

void Cohort::scan(CarrierSink& sink, GenotypeSums* sums, reading::Findings& findings) {
    const bool has_pipe = std::ranges::any_of(files_, [](const CohortFile& file) { return file.pipe != nullptr; });
    const auto groups = static_cast<std::uint32_t>(groups_.size());
    const auto before_scan = findings;
    // Their carriers are known only at the end of a group.
    auto held = finder_.assembled_positions();
    std::vector<std::uint32_t> unsettled;
    for (bool is_first_pass = true;; is_first_pass = false) {
        CohortPass pass{
            {request_, finder_, files_, sexes_, kit_ ? &*kit_ : nullptr, sink, sums}, held, unsettled, findings};
        pass.read(groups_);
        if (const auto mismatch = pass.evidence().other_build()) {
            reading::Findings{.raised = {*mismatch}}.require_accepted(request_.acceptance);
            findings.raised.push_back(*mismatch);
        }
        unsettled = pass.evidence().unsettled(groups);
        // A gene cannot forget one marker's carriers, so a second reading leaves them out.
        const bool spoils_genes = is_first_pass && !unsettled.empty() && !finder_.dictionary().genes().empty();
        if (pass.late().empty() && !spoils_genes) return pass.finish(groups);
        if (has_pipe) {
            fail(Errc::bad_input, "{}, which takes a second reading, and a pipe allows only one; {}give it as a file",
                 spoils_genes ? "a variant in a gene has REF and ALT swapped"
                              : "a variant is on rows that lie far apart",
                 spoils_genes ? "" : "sort the input or ");
        }
        if (!is_first_pass) fail(Errc::bad_input, "the cohort's files changed while they were being read");
        held.insert(pass.late().begin(), pass.late().end());
        findings = before_scan;
        sink.clear();
    }
}

}  // namespace bioeth::genomics
