#pragma once

#include "genomics/cohort/call_screen.hpp"
#include "genomics/cohort/carrier_merger.hpp"
#include "genomics/cohort/ploidy_check.hpp"
#include "genomics/cohort/record_matcher.hpp"

namespace bioeth::genomics {

/// Finds the carriers of a marker such as AC>GT among people who were called A>G and C>T. They carry it if all its
/// parts are certainly on one chromosome: by being homozygous, or by their phase.
class SubstitutionAssembler {
public:
    SubstitutionAssembler(const Dictionary& dictionary, MatchEvidence& evidence)
        : dictionary_{dictionary}, evidence_{evidence} {}

    /// Takes a piece of the file's current record, which `screen` has read. `people` is by column.
    void add(const Piece& piece, VariantFile& file, const CallScreen& screen, const std::vector<std::uint32_t>& people);
    /// Hands on the carriers. Call it before CarrierMerger::end_group().
    void end_group(CarrierMerger& merger, PloidyCheck& ploidy);

private:
    struct PieceCall {
        std::uint32_t person;
        std::uint32_t bases;
        /// As Phase::chromosomes.
        std::uint32_t copies;
        /// Calls with the same number, other than 0, list their copies in the same order.
        std::uint32_t phase_set;
        bool spoils;
        bool is_haploid;
        bool is_shared_with_y;
    };
    struct Marker {
        /// The bases that any row has, whoever carries them.
        std::uint32_t bases = 0;
        std::vector<PieceCall> calls;
    };
    enum class Verdict { on_every_copy, carries, does_not, unknown };

    [[nodiscard]] static Verdict judge(std::span<const PieceCall> calls, std::uint32_t needed);
    [[nodiscard]] Genotype genotype_of(std::uint32_t position, const PieceCall& call, Verdict verdict,
                                       PloidyCheck& ploidy) const;

    const Dictionary& dictionary_;
    MatchEvidence& evidence_;
    std::map<std::uint32_t, Marker> markers_;
    /// By file, column and Phase::set.
    std::map<std::tuple<std::string, std::uint32_t, std::string>, std::uint32_t> phase_sets_;
};

}  // namespace bioeth::genomics
