#include "genomics/cohort/substitutions.hpp"

#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::uint32_t kAllCopies = 0xffffffff;
constexpr std::size_t kMostCopies = 31;

std::uint32_t changed_bases(const Dictionary::Site& site) {
    std::uint32_t bases = 0;
    for (std::size_t i = 0; i < site.ref.size(); ++i) bases |= site.ref[i] != site.alt[i] ? 1U << i : 0;
    return bases;
}

std::uint32_t copies_of(std::uint32_t number, std::string_view genotype) {
    const auto alleles = words(genotype, "/|");
    if (std::ranges::all_of(alleles, [number](auto allele) { return parse_digits(allele) == number; }))
        return kAllCopies;
    std::uint32_t copies = 0;
    for (std::size_t i = 0; i < std::min(alleles.size(), kMostCopies); ++i) {
        copies |= parse_digits(alleles[i]) == number ? 1U << i : 0;
    }
    return copies;
}

}  // namespace

void SubstitutionAssembler::add(const Piece& piece, VariantFile& file, const CallScreen& screen,
                                const std::vector<std::uint32_t>& people) {
    auto& marker = markers_[piece.position];
    marker.bases |= piece.bases;
    std::vector<std::uint32_t> columns;
    screen.add_carriers(piece.number, columns);
    columns.erase(std::ranges::unique(columns).begin(), columns.end());
    if (columns.empty()) return;
    std::vector<std::string> sets;
    const auto stated = file.field("PS");
    for (const auto column : columns) sets.emplace_back(stated.empty() ? "." : stated[column]);
    const auto genotypes = file.field("GT");
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const auto genotype = genotypes[columns[i]];
        PieceCall call{people[columns[i]], piece.bases, copies_of(piece.number, genotype), 0, piece.spoils};
        if (call.copies != kAllCopies && genotype.find('/') == std::string_view::npos) {
            call.phase_set = phase_sets_.try_emplace({file.file().name(), columns[i], sets[i]}, phase_sets_.size() + 1)
                                 .first->second;
        }
        if (file.file().format() != reading::InputFile::Format::plink)
            call.alleles = static_cast<std::uint8_t>(std::min(words(genotype, "/|").size(), kMostCopies));
        marker.calls.push_back(call);
    }
}

SubstitutionAssembler::Verdict SubstitutionAssembler::judge(std::span<const PieceCall> calls, std::uint32_t needed) {
    std::uint32_t anywhere = 0;
    std::uint32_t everywhere = 0;
    std::set<std::uint32_t> sets;
    for (const auto& each : calls) {
        anywhere |= each.bases;
        if (each.copies == kAllCopies) everywhere |= each.bases;
        if (each.copies != kAllCopies) sets.insert(each.phase_set);
    }
    if (anywhere != needed) return Verdict::does_not;
    if (std::ranges::any_of(calls, &PieceCall::spoils)) return Verdict::unknown;
    if (everywhere == needed) return Verdict::on_every_copy;
    // Each call in turn names a chromosome, to which those in phase with it add their bases.
    for (const auto& anchor : calls) {
        for (auto copies = anchor.copies == kAllCopies ? 1 : anchor.copies; copies != 0; copies &= copies - 1) {
            const auto copy = 1U << std::countr_zero(copies);
            auto bases = everywhere | anchor.bases;
            for (const auto& other : calls) {
                if (anchor.phase_set != 0 && other.phase_set == anchor.phase_set && (other.copies & copy) != 0)
                    bases |= other.bases;
            }
            if (bases == needed) return Verdict::carries;
        }
    }
    return sets.size() == 1 && !sets.contains(0) ? Verdict::does_not : Verdict::unknown;
}

void SubstitutionAssembler::end_group(CarrierMerger& merger, const GenotypeReader* genotypes) {
    for (auto& [position, marker] : markers_) {
        const auto needed = changed_bases(dictionary_.site(position));
        if (marker.bases != needed) continue;
        evidence_.flag(position, MatchEvidence::kFound | MatchEvidence::kRespelled);
        auto& all = marker.calls;
        std::ranges::sort(all, {}, &PieceCall::person);
        std::vector<std::uint32_t> carriers;
        for (auto first = all.begin(); first != all.end();) {
            const auto last = std::ranges::upper_bound(first, all.end(), first->person, {}, &PieceCall::person);
            const auto verdict = judge({first, last}, needed);
            if (verdict <= Verdict::carries) {
                carriers.push_back(genotypes == nullptr
                                       ? first->person
                                       : genotypes->assembled(position, first->person,
                                                              verdict == Verdict::on_every_copy, first->alleles));
            }
            if (verdict == Verdict::unknown) evidence_.flag(position, MatchEvidence::kUnphased);
            first = last;
        }
        merger.add(position, carriers);
    }
    markers_.clear();
    phase_sets_.clear();
}

}  // namespace bioeth::genomics
