#pragma once

#include "genomics/cohort/genotype_reader.hpp"

namespace bioeth::genomics {

/// Finds the carriers of a marker such as AC>GT among people who were called A>G and C>T. They carry it if all its
/// parts are certainly on one chromosome: by being homozygous, or by their phase.
class SubstitutionAssembler {
public:
    SubstitutionAssembler(const Dictionary& dictionary, MatchEvidence& evidence)
        : dictionary_{dictionary}, evidence_{evidence} {}

    /// Takes a piece of the file's current record, which `screen` has read. `people` is by column.
    void add(const Piece& piece, VariantFile& file, const CallScreen& screen, const std::vector<std::uint32_t>& people);
    /// Hands on the carriers, as Sightings unless `genotypes` is null. Call it before CarrierMerger::end_group().
    void end_group(CarrierMerger& merger, const GenotypeReader* genotypes);

private:
    struct PieceCall {
        std::uint32_t person;
        std::uint32_t bases;
        /// A bit for each of the call's alleles that is this one, or all bits if the call is homozygous.
        std::uint32_t copies;
        /// Calls with the same number, other than 0, list their copies in the same order.
        std::uint32_t phase_set;
        bool spoils;
        /// Nothing from PLINK, which stores two for everyone.
        std::optional<std::uint8_t> alleles = {};
    };
    struct Marker {
        /// The bases that any row has, whoever carries them.
        std::uint32_t bases = 0;
        std::vector<PieceCall> calls;
    };
    enum class Verdict { on_every_copy, carries, does_not, unknown };

    [[nodiscard]] static Verdict judge(std::span<const PieceCall> calls, std::uint32_t needed);

    const Dictionary& dictionary_;
    MatchEvidence& evidence_;
    std::map<std::uint32_t, Marker> markers_;
    /// By file, column and PS.
    std::map<std::tuple<std::string, std::uint32_t, std::string>, std::uint32_t> phase_sets_;
};

}  // namespace bioeth::genomics
