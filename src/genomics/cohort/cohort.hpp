#pragma once

#include "genomics/cohort/cohort_file.hpp"
#include "genomics/cohort/counting.hpp"
#include "genomics/cohort/genotype_sums.hpp"
#include "genomics/cohort/marker_finder.hpp"

namespace bioeth::genomics {

/// The genotypes of one hospital, in any number of files. A sample name is one person, in whichever files it occurs,
/// and so are the samples that a sheet gives to one. Every failure is Errc::bad_input.
class Cohort {
public:
    /// Reads the headers, and the files about people. `first` is the first of the request's files, already open.
    Cohort(CountRequest request, reading::InputFile first, const Dictionary& dictionary, const CellLayout& layout,
           reading::Findings& findings);

    /// Of the people who are counted. A sink gets indices into this.
    [[nodiscard]] const std::vector<Profile>& profiles() const { return profiles_; }
    [[nodiscard]] const std::vector<Sex>& sexes() const { return sexes_; }

    // Call one of these, once.

    /// Tells `sink` who carries each marker.
    void scan(CarrierSink& sink, reading::Findings& findings) { scan(sink, nullptr, findings); }
    /// Tells `sums` what was read of everyone.
    void scan_genotypes(GenotypeSums& sums, reading::Findings& findings);

private:
    /// `samples` is by file and column, as CohortFile::people is.
    void group_files(const std::vector<std::vector<std::uint32_t>>& samples, reading::Findings& findings);
    /// `stated` is by file, as VariantFile::sexes() gives it.
    void add_stated_sexes(const std::vector<std::string>& stated);
    void scan(CarrierSink& sink, GenotypeSums* sums, reading::Findings& findings);

    CountRequest request_;
    MarkerFinder finder_;
    std::optional<Regions> kit_;
    std::vector<Profile> profiles_;
    std::vector<Sex> sexes_;
    std::vector<CohortFile> files_;
    /// No person is in two groups.
    std::vector<std::vector<CohortFile*>> groups_;
};

}  // namespace bioeth::genomics
