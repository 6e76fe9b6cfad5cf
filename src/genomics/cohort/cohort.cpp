#include "genomics/cohort/cohort.hpp"

#include "core/text.hpp"
#include "genomics/cohort/substitutions.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

using Columns = std::vector<std::uint32_t>;

constexpr auto kLeftOut = Roster::kLeftOut;
/// A larger panel touches nearly every block of a file, so using an index gains nothing.
constexpr std::uint32_t kSmallPanel = 50000;

std::size_t hash_of_samples(const VariantFile& file) {
    return std::hash<std::string>{}(join(file.samples(), "\t"));
}

/// The parts that are linked by members, which are samples or people.
class Sharing {
public:
    /// Call it for each part in turn.
    void add_part(const Columns& members) {
        const auto part = leaders_.size();
        leaders_.push_back(part);
        for (const auto member : members) {
            if (member == kLeftOut) continue;
            if (member >= seen_.size()) seen_.resize(member + 1);
            auto& [parts, last] = seen_[member];
            if (parts > 0 && last == part) continue;
            if (parts++ > 0) leaders_[group_of(part)] = group_of(last);
            last = part;
        }
    }

    [[nodiscard]] std::size_t group_of(std::size_t part) {
        while (leaders_[part] != part) part = leaders_[part] = leaders_[leaders_[part]];
        return part;
    }

    /// The fewest and the most parts that a member is in.
    [[nodiscard]] std::pair<std::size_t, std::size_t> spread() const {
        std::set<std::size_t> counts;
        for (const auto& member : seen_) counts.insert(member.parts);
        counts.erase(0);
        return {*counts.begin(), *counts.rbegin()};
    }

private:
    struct Member {
        std::size_t parts = 0;
        std::size_t last = 0;
    };

    std::vector<std::size_t> leaders_;
    std::vector<Member> seen_;
};

}  // namespace

/// One reading of all the files.
struct Cohort::Pass {
    Pass(MarkerFinder& finder, const CountRequest& request, const std::set<std::uint32_t>& held, CarrierSink& sink,
         reading::Findings& findings)
        : evidence{finder.dictionary(), request},
          matcher{finder, evidence, request.acceptance, findings},
          screen{request, findings},
          assembler{finder.dictionary(), evidence},
          merger{finder.dictionary().size(), held, sink} {}

    MatchEvidence evidence;
    RecordMatcher matcher;
    CallScreen screen;
    SubstitutionAssembler assembler;
    CarrierMerger merger;
    std::optional<GenotypeReader> genotypes;
    /// Of the current hit.
    Columns carriers;
};

Cohort::Cohort(CountRequest request, reading::InputFile first, const Dictionary& dictionary, const CellLayout& layout,
               reading::Findings& findings)
    : request_{std::move(request)}, finder_{dictionary, request_.reference}, has_genotypes_{layout.has_genotypes} {
    Roster roster;
    std::vector<Columns> samples;
    std::optional<reading::InputFile> opened{std::move(first)};
    for (const auto& path : request_.files) {
        auto file =
            VariantFile::open(opened ? *std::exchange(opened, {}) : reading::InputFile{path}, dictionary.build());
        if (file->samples().empty()) {
            fail(Errc::bad_input, "{} has no genotypes: it lists sites only, and INFO is never counted",
                 file->file().name());
        }
        if (auto warning = file->header_warning()) findings.warnings.push_back(std::move(*warning));
        has_plink_set_ |= file->file().format() == reading::InputFile::Format::plink;
        auto& columns = samples.emplace_back();
        for (const auto& name : file->samples()) {
            columns.push_back(
                roster.add_column(file->families().empty() ? "" : file->families()[columns.size()], name));
        }
        Part part{.path = path, .header_hash = hash_of_samples(*file)};
        if (!file->file().can_reopen()) part.pipe = std::move(file);
        parts_.push_back(std::move(part));
    }
    const auto headline = findings.notes.size();
    profiles_ = roster.settle({request_.keep, request_.remove, request_.people, request_.ontology}, layout, findings);
    sexes_ = roster.sexes();
    findings.notes.insert(
        findings.notes.begin() + static_cast<std::ptrdiff_t>(headline),
        fmt::format("{} people in {} file{}", profiles_.size(), parts_.size(), parts_.size() == 1 ? "" : "s"));
    for (std::size_t part = 0; part < parts_.size(); ++part) {
        for (auto& column : samples[part]) {
            parts_[part].people.push_back(roster.person_of(column));
            column = roster.sample_of(column);
        }
    }
    group_parts(samples, findings);
    if (has_genotypes_ && request_.acceptance.is_private) choose_who_counts_as_called(findings);
}

bool Cohort::is_own_gvcf(Part& part) const {
    // No header tells: a file that was called jointly from gVCFs keeps theirs.
    constexpr unsigned kRowsToLookAt = 1000;
    if (part.people.size() != 1 || part.pipe) return false;
    const auto file = reopen(part);
    for (unsigned row = 0; row < kRowsToLookAt && file->next(); ++row) {
        if (is_reference_block(*file)) return true;
    }
    return false;
}

void Cohort::choose_who_counts_as_called(reading::Findings& findings) {
    assumed_called_.resize(profiles_.size());
    for (auto& part : parts_) {
        if (is_own_gvcf(part)) continue;
        for (const auto person : part.people) {
            if (person != kLeftOut) assumed_called_[person] = true;
        }
    }
    findings.notes.push_back(fmt::format(
        "for differential privacy, a missing call counts as called for the {} people who have no gVCF of their own",
        std::ranges::count(assumed_called_, true)));
}

void Cohort::group_parts(const std::vector<Columns>& samples, reading::Findings& findings) {
    Sharing by_person;
    Sharing by_name;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
        by_person.add_part(parts_[part].people);
        by_name.add_part(samples[part]);
    }
    std::map<std::size_t, std::vector<std::size_t>> groups;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
        parts_[part].name_group = by_name.group_of(part);
        if (std::ranges::any_of(parts_[part].people, [](auto person) { return person != kLeftOut; })) {
            groups[by_person.group_of(part)].push_back(part);
        }
    }
    for (auto& [_, parts] : groups) {
        for (const auto part : parts) parts_[part].group = static_cast<std::uint32_t>(groups_.size());
        groups_.push_back(std::move(parts));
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

std::unique_ptr<VariantFile> Cohort::reopen(Part& part) const {
    if (part.pipe) return std::move(part.pipe);
    auto file = VariantFile::open(reading::InputFile{part.path}, finder_.dictionary().build());
    if (hash_of_samples(*file) != part.header_hash) file->fail_here("the file changed while it was being read");
    return file;
}

/// Some pipelines call every sample "SAMPLE", which would make all their people one.
void Cohort::note_overlap(std::uint32_t position, std::size_t index, reading::Findings& findings) {
    const auto last = std::exchange(last_parts_[position], static_cast<std::uint32_t>(index + 1));
    if (overlap_noted_ || last == 0 || last == index + 1) return;
    const auto& earlier = parts_[last - 1];
    const auto& part = parts_[index];
    if (earlier.name_group != part.name_group) return;
    overlap_noted_ = true;
    findings.raise_or_warn(
        earlier.people.size() == 1 && part.people.size() == 1, reading::Finding::same_sample_name,
        fmt::format("{} and {} have the same markers, among files that share sample names. One name counts "
                    "as one person: rename the samples if they are different people",
                    earlier.path.string(), part.path.string()));
}

std::optional<IndexPlan> Cohort::narrow(VariantFile& file) {
    const bool is_plink = file.file().format() == reading::InputFile::Format::plink;
    if (!is_plink && finder_.dictionary().size() > kSmallPanel) return std::nullopt;
    if (!regions_) regions_ = finder_.regions();
    return file.narrow_to(*regions_);
}

void Cohort::scan_row(VariantFile& file, std::size_t index, Pass& pass, reading::Findings& findings) {
    const auto& part = parts_[index];
    pass.evidence.note_chromosome(file.record().chrom);
    const bool covers_markers = pass.genotypes && pass.genotypes->find_covered(file);
    if (!pass.screen.admits(file)) {
        if (covers_markers) pass.genotypes->add_uncalled(part.people);
        return;
    }
    pass.matcher.match(file, part.group);
    const auto& hits = pass.matcher.hits();
    if (hits.empty() && pass.matcher.pieces().empty() && !covers_markers) {
        if (file.record().has_bad_call)
            findings.count_row("skipped: a GT is malformed, but the row is no marker", file);
        return;
    }
    pass.screen.read(file, pass.genotypes || std::ranges::count(hits, 0U, &Hit::number) > 0);
    if (pass.genotypes) pass.genotypes->add(file, pass.screen, hits, part.people);
    for (const auto [position, number] : hits) {
        if (!last_parts_.empty()) note_overlap(position, index, findings);
        if (pass.genotypes) continue;
        pass.carriers.clear();
        pass.screen.add_carriers(number, pass.carriers);
        for (auto& carrier : pass.carriers) carrier = part.people[carrier];
        pass.merger.add(position, pass.carriers);
    }
    for (const auto& piece : pass.matcher.pieces()) pass.assembler.add(piece, file, pass.screen, part.people);
}

void Cohort::scan_part(std::size_t index, Pass& pass, reading::Findings& findings) {
    auto& part = parts_[index];
    const auto file = reopen(part);
    const auto plan = narrow(*file);
    pass.screen.begin_file(part.people);
    std::uint64_t records = 0;
    for (; file->next(); ++records) scan_row(*file, index, pass, findings);
    pass.screen.end_file(file->file().name());
    if (plan) {
        pass.evidence.pass_over(*plan, records);
        findings.notes.push_back(
            fmt::format("read {} of the {} rows of {} through its index", records, plan->records, file->file().name()));
    } else if (records == 0) {
        findings.warnings.push_back(fmt::format("{} has a header but no rows", file->file().name()));
    }
}

void Cohort::scan(CarrierSink& sink, reading::Findings& findings) {
    const bool has_pipe = std::ranges::any_of(parts_, [](const Part& part) { return part.pipe != nullptr; });
    const auto groups = static_cast<std::uint32_t>(groups_.size());
    const auto before_scan = findings;
    // Their carriers are known only at the end of a group.
    auto held = finder_.assembled_markers();
    std::vector<std::uint32_t> unsettled;
    for (bool is_first_pass = true;; is_first_pass = false) {
        Pass pass{finder_, request_, held, sink, findings};
        if (has_genotypes_) pass.genotypes.emplace(finder_, sexes_, pass.merger);
        for (const auto position : unsettled) pass.merger.ignore(position);
        last_parts_.assign(parts_.size() > groups ? finder_.dictionary().size() : 0, 0);
        overlap_noted_ = false;
        for (const auto& group : groups_) {
            for (const auto part : group) scan_part(part, pass, findings);
            pass.assembler.end_group(pass.merger, pass.genotypes ? &*pass.genotypes : nullptr);
            pass.merger.end_group();
        }
        if (const auto mismatch = pass.evidence.other_build()) {
            reading::Findings{.raised = {*mismatch}}.require_accepted(request_.acceptance);
            findings.raised.push_back(*mismatch);
        }
        unsettled = pass.evidence.unsettled(groups);
        // A gene cannot forget one marker's carriers, so a second reading leaves them out.
        const bool spoils_genes = is_first_pass && !unsettled.empty() && !finder_.dictionary().genes().empty();
        if (pass.merger.late().empty() && !spoils_genes) {
            sink.drop(unsettled);
            pass.evidence.report(groups, findings);
            pass.screen.report();
            if (pass.genotypes) pass.genotypes->report(findings);
            return;
        }
        if (has_pipe) {
            fail(Errc::bad_input, "{}, which takes a second reading, and a pipe allows only one; {}give it as a file",
                 spoils_genes ? "a variant in a gene has REF and ALT swapped"
                              : "a variant is on rows that lie far apart",
                 spoils_genes ? "" : "sort the input or ");
        }
        if (!is_first_pass) fail(Errc::bad_input, "the cohort's files changed while they were being read");
        held.insert(pass.merger.late().begin(), pass.merger.late().end());
        findings = before_scan;
        sink.clear();
    }
}

}  // namespace bioeth::genomics
