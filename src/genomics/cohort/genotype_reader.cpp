#include "genomics/cohort/genotype_reader.hpp"

#include "core/text.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

/// The last base of a gVCF's block of reference calls, or the row's own position.
std::uint32_t last_base_of(VariantFile& file) {
    const auto& record = file.record();
    const auto is_no_allele = [](auto alt) { return alt == "." || kind_of_allele(alt) == AlleleKind::placeholder; };
    if (!std::ranges::all_of(record.alts, is_no_allele)) return record.pos;
    return std::max(record.pos, parse_digits<std::uint32_t>(file.info("END").value_or("")).value_or(0));
}

}  // namespace

bool is_reference_block(VariantFile& file) {
    return last_base_of(file) > file.record().pos;
}

GenotypeReader::GenotypeReader(MarkerFinder& finder, const std::vector<Sex>& sexes, CarrierMerger& merger)
    : finder_{finder}, sexes_{sexes}, merger_{merger} {
    constexpr std::size_t kMostPeople = std::size_t{1} << (32 - Sighting::kPersonShift);
    if (sexes.size() > kMostPeople) fail(Errc::bad_input, "--genotypes counts at most {} people", kMostPeople);
}

bool GenotypeReader::find_covered(VariantFile& file) {
    const auto& record = file.record();
    covered_ = finder_.markers_at(record.chrom, record.pos);
    if (const auto last = last_base_of(file); last > record.pos) {
        const auto& dictionary = finder_.dictionary();
        covered_.last = dictionary.markers_at(dictionary.markers_on(record.chrom), last).last;
    }
    return covered_.first < covered_.last;
}

void GenotypeReader::count_called(VariantFile& file, const CallScreen& screen,
                                  const std::vector<std::uint32_t>& people) {
    inheritance_ = inheritance_at(finder_.dictionary().build(), file.record().chrom, file.record().pos);
    called_.assign(people.size(), 0);
    scratch_.clear();
    screen.add_called(scratch_);
    for (const auto column : scratch_) {
        if (++called_[column] > 2)
            file.fail_here(
                fmt::format("sample {} has more than two alleles, which --genotypes cannot count", column + 1));
    }
    if (inheritance_ == Inheritance::diploid) return;
    // PLINK stores two alleles for everyone, and leaves ploidy to the sex.
    const bool is_plink = file.file().format() == reading::InputFile::Format::plink;
    for (std::size_t column = 0; column < people.size(); ++column) {
        if (called_[column] < 2 || ploidy_of(sexes_[people[column]], inheritance_) == 2) continue;
        if (is_plink) called_[column] = 1;
        if (!is_plink) ++calls_beyond_ploidy_;
    }
}

void GenotypeReader::add_marker(std::uint32_t marker, const std::vector<Hit>& hits, VariantFile& file,
                                const CallScreen& screen, const std::vector<std::uint32_t>& people) {
    copies_.assign(people.size(), 0);
    scratch_.clear();
    // Several alleles of a row may hold one marker, as GC and GT both hold A>G at AC.
    bool is_called = false;
    for (const auto hit : hits) {
        if (hit.position != marker || screen.has_failed(hit.number)) continue;
        is_called = true;
        screen.add_carriers(hit.number, scratch_);
    }
    for (const auto column : scratch_) ++copies_[column];
    std::span<const std::string_view> genotypes;
    // Some callers write a haploid call as "1/.". Where everyone has two copies, that is half of a call.
    const auto is_haploid = [&](std::size_t column) {
        if (ploidy_of(sexes_[people[column]], inheritance_) < 2) return true;
        if (genotypes.empty()) genotypes = file.field("GT");
        return words(genotypes[column], "/|").size() == 1;
    };
    scratch_.clear();
    for (std::size_t column = 0; column < people.size(); ++column) {
        if (people[column] == Roster::kLeftOut) continue;
        Sighting sighting{people[column], true, Sighting::none, is_called ? called_[column] : 0U};
        if (copies_[column] > 0) sighting.zygosity = Sighting::one_copy;
        if (copies_[column] >= 2 && sighting.called == 2) sighting.zygosity = Sighting::homozygous;
        if (copies_[column] > 0 && sighting.called == 1 && is_haploid(column)) sighting.zygosity = Sighting::hemizygous;
        scratch_.push_back(sighting.packed());
    }
    merger_.add(marker, scratch_);
}

void GenotypeReader::add_to_covered(const std::vector<Hit>& hits, const std::vector<std::uint32_t>& people) {
    scratch_.clear();
    for (auto marker = covered_.first; marker < covered_.last; ++marker) {
        if (std::ranges::count(hits, marker, &Hit::position) > 0) continue;
        for (std::size_t column = scratch_.empty() ? 0 : people.size(); column < people.size(); ++column) {
            if (people[column] != Roster::kLeftOut)
                scratch_.push_back(Sighting{people[column], false, Sighting::none, called_[column]}.packed());
        }
        merger_.add(marker, scratch_);
    }
}

void GenotypeReader::add(VariantFile& file, const CallScreen& screen, const std::vector<Hit>& hits,
                         const std::vector<std::uint32_t>& people) {
    count_called(file, screen, people);
    for (auto hit = hits.begin(); hit != hits.end(); ++hit) {
        if (std::ranges::find(hits, hit->position, &Hit::position) == hit)
            add_marker(hit->position, hits, file, screen, people);
    }
    add_to_covered(hits, people);
}

void GenotypeReader::add_uncalled(const std::vector<std::uint32_t>& people) {
    called_.assign(people.size(), 0);
    add_to_covered({}, people);
}

std::uint32_t GenotypeReader::assembled(std::uint32_t marker, std::uint32_t person, bool on_every_copy,
                                        std::optional<std::size_t> alleles) const {
    const auto& dictionary = finder_.dictionary();
    const auto place =
        inheritance_at(dictionary.build(), dictionary.chromosome_of(marker), dictionary.site(marker).pos);
    if (!on_every_copy) return Sighting{person, true, Sighting::one_copy, 2}.packed();
    const bool is_diploid = alleles.value_or(ploidy_of(sexes_[person], place)) >= 2;
    return Sighting{person, true, is_diploid ? Sighting::homozygous : Sighting::hemizygous, is_diploid ? 2U : 1U}
        .packed();
}

void GenotypeReader::report(reading::Findings& findings) const {
    if (calls_beyond_ploidy_ == 0) return;
    findings.warnings.push_back(
        fmt::format("{} calls on Y, MT or a man's X have two alleles, and count as two. If they stand for one copy, "
                    "correct them first, as `bcftools +fixploidy` does",
                    calls_beyond_ploidy_));
}

}  // namespace bioeth::genomics
