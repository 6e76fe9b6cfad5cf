#pragma once

#include "genomics/cohort/called_alleles.hpp"
#include "genomics/cohort/cohort_file.hpp"

namespace bioeth::genomics {

/// Works out who was read where no row has a call for them: from blocks, and from what each file's silence means.
class Coverage {
public:
    /// `kit` holds the bases that the lists of variants looked at, and is null for all. It refers to its arguments.
    Coverage(const Dictionary& dictionary, const Regions* kit, bool is_private, CalledAlleles& sums);

    /// Call it first for each set of files that shares no person with the others.
    void begin_group(const std::vector<CohortFile*>& files);
    void begin_file(const CohortFile& file);
    /// Everybody in the current file has a Genotype at this marker.
    void add_row(std::uint32_t marker);
    /// One person of the current file has one or two alleles read at these markers.
    void add_block(std::uint32_t person, Dictionary::Range markers, bool has_both);
    /// Carriers were read, whatever a file that shows only carriers leaves open.
    void add_carriers(std::uint32_t marker, std::span<const std::uint32_t> people);
    /// The file has so many `rows`, on these `chromosomes`.
    void end_file(const FileKind& kind, const std::set<std::string>& chromosomes, std::uint64_t rows);
    void end_group();

    /// After the last group: whether the lists of variants looked at this marker.
    [[nodiscard]] bool silence_counts_at(std::uint32_t marker, Scale scale) const;

private:
    using Runs = std::vector<MarkerRun>;
    struct FileAccount {
        const CohortFile* file;
        Runs rows = {};
        /// By scale.
        std::array<Runs, kScales.size()> silence = {};
    };

    [[nodiscard]] bool is_in_kit(std::uint32_t marker) const;
    void add_people(std::span<const std::uint32_t> people, const std::vector<std::size_t>& files, const Runs& blocks);

    const Dictionary& dictionary_;
    const Regions* kit_;
    bool is_private_;
    CalledAlleles& sums_;
    /// Those with rows of any file, and with rows of a file of small variants.
    std::set<std::string> chromosomes_;
    std::set<std::string> chromosomes_of_small_;

    // Of the current group.
    bool mixes_gvcfs_with_others_ = false;
    std::vector<FileAccount> files_;
    /// By person.
    std::unordered_map<std::uint32_t, Runs> blocks_;
};

}  // namespace bioeth::genomics
