#include "genomics/cohort/substitutions.hpp"

#include "genomics/cohort/phase.hpp"

namespace bioeth::genomics {
namespace {

constexpr auto kAllCopies = Phase::kAll;

std::uint32_t changed_bases(const Dictionary::Site& site) {
    std::uint32_t bases = 0;
    for (std::size_t i = 0; i < site.ref.size(); ++i) bases |= site.ref[i] != site.alt[i] ? 1U << i : 0;
    return bases;
}

}  // namespace

void SubstitutionAssembler::add(const Piece& piece, VariantFile& file, const CallScreen& screen,
                                const std::vector<std::uint32_t>& people) {
    auto& marker = markers_[piece.position];
    marker.bases |= piece.bases;
    std::vector<std::uint32_t> columns;
    screen.find_carriers(piece.number, columns);
    columns.erase(std::ranges::unique(columns).begin(), columns.end());
    if (columns.empty()) return;
    const auto phases = phases_of(file, piece.number, columns);
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const auto& [chromosomes, set, ploidy] = phases[i];
        const auto number =
            set ? phase_sets_.try_emplace({file.file().name(), columns[i], *set}, phase_sets_.size() + 1).first->second
                : 0;
        marker.calls.push_back({people[columns[i]], piece.bases, chromosomes, number, piece.spoils, ploidy == 1,
                                file.record().is_shared_with_y});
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

Genotype SubstitutionAssembler::genotype_of(std::uint32_t position, const PieceCall& call, Verdict verdict,
                                            PloidyCheck& ploidy) const {
    const auto place =
        inheritance_at(dictionary_.build(), dictionary_.chromosome_of(position), dictionary_.site(position).pos);
    const bool is_single = call.is_haploid && verdict == Verdict::on_every_copy;
    // Its place is not one of any row, so it has a column that no row has.
    Genotype genotype{.person = call.person,
                      .column = Genotype::kNoColumn,
                      .is_direct = 1,
                      .places = verdict == Verdict::on_every_copy && !is_single ? WrittenCall::kBoth : 1};
    ploidy.apply(genotype, {static_cast<std::uint8_t>(is_single ? 1 | WrittenCall::kHaploid : WrittenCall::kBoth)},
                 {call.is_shared_with_y ? Inheritance::diploid : place, place == Inheritance::mitochondrial});
    return genotype;
}

void SubstitutionAssembler::end_group(CarrierMerger& merger, PloidyCheck& ploidy) {
    for (auto& [position, marker] : markers_) {
        const auto needed = changed_bases(dictionary_.site(position));
        if (marker.bases != needed) continue;
        evidence_.flag(position, MatchEvidence::kFound | MatchEvidence::kRespelled);
        auto& all = marker.calls;
        std::ranges::sort(all, {}, &PieceCall::person);
        std::vector<Genotype> carriers;
        for (auto first = all.begin(); first != all.end();) {
            const auto last = std::ranges::upper_bound(first, all.end(), first->person, {}, &PieceCall::person);
            const auto verdict = judge({first, last}, needed);
            if (verdict <= Verdict::carries) {
                const auto genotype = genotype_of(position, *first, verdict, ploidy);
                if (genotype.zygosity != Genotype::none) carriers.push_back(genotype);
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
