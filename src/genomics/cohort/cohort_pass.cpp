#include "genomics/cohort/cohort_pass.hpp"

#include "core/text.hpp"
#include "genomics/cohort/own_variants.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

/// A larger panel touches nearly every block of a file, so using an index gains nothing.
constexpr std::uint32_t kSmallPanel = 50000;

CarrierMerger::GenotypeSink genotype_sink(GenotypeSums* sums, std::optional<Coverage>& coverage) {
    if (sums == nullptr) return {};
    return [sums, &coverage](std::uint32_t position, std::span<const Genotype> genotypes) {
        sums->add(position, genotypes, coverage.value());
    };
}

std::optional<Coverage> coverage_for(const CohortPass::Setting& setting) {
    if (setting.sums == nullptr) return std::nullopt;
    return Coverage{setting.finder.dictionary(), setting.kit, setting.request.acceptance.is_private,
                    setting.sums->called_alleles()};
}

/// A marker that the row has as its REF is carried by those with 0/0 too.
Calls::Detail detail_for(const std::vector<Hit>& hits, Calls::Detail least) {
    return std::ranges::count(hits, 0U, &Hit::number) > 0 ? Calls::Detail::all : least;
}

bool has_marker_in(const Regions& kit, const Dictionary& dictionary, const Dictionary::Chromosome& chromosome) {
    for (auto marker = chromosome.markers.first; marker < chromosome.markers.last; ++marker) {
        const auto [pos, ref, alt] = dictionary.site(marker);
        if (kit.overlap(chromosome.name, span_of(pos, ref, alt))) return true;
    }
    return false;
}

}  // namespace

CohortPass::CohortPass(const Setting& setting, const std::set<std::uint32_t>& held,
                       std::span<const std::uint32_t> ignored, reading::Findings& findings)
    : setting_{setting},
      findings_{findings},
      evidence_{setting.finder.dictionary(), setting.request},
      matcher_{setting.finder, evidence_, setting.request.acceptance, findings},
      screen_{setting.request, findings},
      ploidy_{setting.sexes, setting.request.acceptance.is_private},
      coverage_{coverage_for(setting)},
      merger_{setting.finder.dictionary().size(), held, setting.sink, genotype_sink(setting.sums, coverage_)},
      small_sites_{setting.finder, ploidy_, merger_, coverage_ ? &*coverage_ : nullptr},
      structural_sites_{small_sites_},
      assembler_{setting.finder.dictionary(), evidence_},
      look_alikes_{setting.sexes.size()} {
    for (const auto position : ignored) merger_.ignore(position);
}

void CohortPass::read(const std::vector<std::vector<CohortFile*>>& groups) {
    if (setting_.files.size() > groups.size()) last_files_.resize(setting_.finder.dictionary().size());
    for (const auto& group : groups) {
        if (coverage_) coverage_->begin_group(group);
        for (auto* const file : group) read_file(*file);
        assembler_.end_group(merger_, ploidy_);
        merger_.end_group();
        if (coverage_) coverage_->end_group();
    }
}

CohortPass::Open CohortPass::open(CohortFile& source) {
    const auto& dictionary = setting_.finder.dictionary();
    const auto whole = [&] {
        auto file = source.reopen(dictionary.build());
        const FileKind kind{*file};
        return Open{source, std::move(file), kind};
    };
    auto open = whole();
    // Only all of a file's rows show whether it has structural variants.
    const bool needs_all_rows =
        setting_.sums != nullptr && setting_.sums->called_alleles().has_markers_of(Scale::structural);
    if (!open.file->is_plink_set() && (dictionary.size() > kSmallPanel || needs_all_rows)) return open;
    if (!marker_regions_) marker_regions_ = setting_.finder.regions();
    open.plan = open.file->narrow_to(*marker_regions_);
    if (!open.plan || !coverage_) return open;
    open.kind = FileKind::by_first_rows(*source.reopen(dictionary.build()));
    // An index may not know where a block with LEN ends.
    return open.kind.has_lengths() ? whole() : std::move(open);
}

void CohortPass::read_file(CohortFile& source) {
    auto current = open(source);
    const auto& name = current.file->file().name();
    screen_.begin_file(source.people);
    ploidy_.begin_file(source.people);
    small_sites_.begin_file(source);
    structural_sites_.begin_file(source);
    look_alikes_.begin_file(source);
    if (coverage_) coverage_->begin_file(source);
    std::uint64_t rows = 0;
    for (; current.file->next(); ++rows) read_row(current);
    small_sites_.end_site();
    structural_sites_.end_site();
    screen_.end_file(name);
    if (current.plan) {
        evidence_.pass_over(*current.plan, rows);
        findings_.notes.push_back(
            fmt::format("read {} of the {} rows of {} through its index", rows, current.plan->records, name));
        current.chromosomes = current.plan->chromosomes;
        rows = current.plan->records;
    } else if (rows == 0) {
        findings_.warnings.push_back(fmt::format("{} has a header but no rows", name));
    }
    if (coverage_) coverage_->end_file(current.kind, current.chromosomes, rows);
}

void CohortPass::read_row(Open& open) {
    const auto& chrom = open.file->record().chrom;
    if (setting_.request.has_own_dictionary && !has_a_place(*open.file))
        return findings_.count_row("skipped: on no position of the build", *open.file);
    if (!same_text(chrom, open.chrom)) {
        open.chromosomes.insert(open.chrom = chrom);
        evidence_.note_chromosome(chrom);
        open.depends_on_sex = chrom == "Y" || (chrom == "X" && ploidy_.knows_a_sex());
    }
    coverage_ || open.depends_on_sex ? read_genotypes(open) : read_carriers(open);
}

bool CohortPass::match(Open& open, bool speaks_of_markers) {
    auto& file = *open.file;
    matcher_.match(file, open.source.group);
    if (!last_files_.empty()) {
        for (const auto hit : matcher_.hits()) note_overlap(hit.position, open.source);
    }
    if (speaks_of_markers || !matcher_.hits().empty() || !matcher_.pieces().empty()) return true;
    look_alikes_.add(file);
    if (file.record().has_bad_call) findings_.count_row("skipped: a GT is malformed, but the row is no marker", file);
    return false;
}

/// The short way, where nothing but an allele's presence matters.
void CohortPass::read_carriers(Open& open) {
    auto& file = *open.file;
    if (!screen_.admits(file) || !match(open, false)) return;
    const auto& people = open.source.people;
    const auto detail = detail_for(matcher_.hits(), Calls::Detail::alts);
    const bool needs_subject =
        detail != Calls::Detail::alts || setting_.request.min_dp > 0 || setting_.request.min_gq > 0;
    screen_.read(file, needs_subject ? subject_of(file) : Subject{}, detail);
    look_alikes_.add(file);
    for (const auto [position, number] : matcher_.hits()) {
        screen_.find_carriers(number, carriers_);
        for (auto& carrier : carriers_) carrier = people[carrier];
        merger_.add(position, carriers_);
    }
    for (const auto& piece : matcher_.pieces()) assembler_.add(piece, file, screen_, people);
}

void CohortPass::read_genotypes(Open& open) {
    auto& file = *open.file;
    const auto& record = file.record();
    const auto subject = subject_of(file);
    open.kind.note(subject, record.pos);
    const bool shows_who_was_read = coverage_ && !open.source.shows_only_carriers;
    small_sites_.end_site_unless_at(record);
    structural_sites_.end_site_unless_at(record);
    auto& sites = subject.is_structural() ? structural_sites_ : small_sites_;
    if (!screen_.admits(file, subject.kind == Subject::block)) {
        if (shows_who_was_read) sites.add_failed(file, subject);
        return;
    }
    const auto spanned = setting_.finder.markers_within(record.chrom, record.pos, subject.last);
    const bool has_variants = subject.kind == Subject::small_variants || subject.kind == Subject::structural_variants;
    const bool speaks = has_variants || (shows_who_was_read && subject.speaks_of(Scale::small));
    if (!match(open, speaks && spanned.first < spanned.last && (file.can_give_calls() || !record.has_genotypes)))
        return;
    screen_.read(file, subject, detail_for(matcher_.hits(), Calls::Detail::carriers));
    look_alikes_.add(file);
    if (subject.kind != Subject::block || !matcher_.hits().empty()) sites.add(file, subject, screen_, matcher_);
    if (shows_who_was_read && (open.kind.lists_every_base() || subject.has_placeholder)) add_blocks(open, subject);
    for (const auto& piece : matcher_.pieces()) assembler_.add(piece, file, screen_, open.source.people);
}

/// A gVCF has no block over the bases of a deletion, so its row stands for one.
void CohortPass::add_blocks(Open& open, const Subject& subject) {
    auto& file = *open.file;
    const auto& record = file.record();
    if (subject.kind != Subject::block && subject.last == record.pos) return;
    const auto lengths = subject.has_lengths ? file.field("LEN") : std::span<const std::string_view>{};
    auto markers = setting_.finder.markers_within(record.chrom, record.pos, subject.last);
    for (std::size_t column = 0; const auto call : screen_.written_calls()) {
        if (!lengths.empty()) {
            const auto last = last_base_by_length(record.pos, lengths[column]).value_or(record.pos);
            markers = setting_.finder.markers_within(record.chrom, record.pos, last);
        }
        const auto person = open.source.people[column++];
        if (call.read() != 0 && markers.first < markers.last)
            coverage_.value().add_block(person, markers, call.read() == WrittenCall::kBoth);
    }
}

/// Some pipelines call every sample "SAMPLE", which would make all their people one.
void CohortPass::note_overlap(std::uint32_t position, const CohortFile& source) {
    const auto number = static_cast<std::uint32_t>(&source - setting_.files.data() + 1);
    const auto last = std::exchange(last_files_[position], number);
    if (overlap_noted_ || last == 0 || last == number) return;
    const auto& earlier = setting_.files[last - 1];
    if (earlier.name_group != source.name_group) return;
    overlap_noted_ = true;
    findings_.raise_or_warn(
        earlier.people.size() == 1 && source.people.size() == 1, reading::Finding::same_sample_name,
        fmt::format("{} and {} have the same markers, among files that share sample names. One name counts "
                    "as one person: rename the samples if they are different people",
                    earlier.path.string(), source.path.string()));
}

void CohortPass::finish(std::uint32_t groups) {
    const auto& dictionary = setting_.finder.dictionary();
    bool needs_sexes = false;
    for (const auto& chromosome : dictionary.chromosomes()) {
        // The cohort lacks nothing where its kit did not look.
        if (setting_.kit != nullptr && !has_marker_in(*setting_.kit, dictionary, chromosome))
            evidence_.note_chromosome(chromosome.name);
        needs_sexes |= coverage_ && is_one_of(chromosome.name, {"X", "Y"});
    }
    evidence_.report(groups, findings_);
    screen_.report();
    if (coverage_) setting_.sums->add_coverage(*coverage_, findings_);
    setting_.sink.drop(evidence_.unsettled(groups));
    ploidy_.report(needs_sexes, findings_);
    look_alikes_.report(setting_.files, findings_);
}

}  // namespace bioeth::genomics
