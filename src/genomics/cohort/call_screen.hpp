#pragma once

#include <array>

#include "genomics/cohort/call_quality.hpp"
#include "genomics/cohort/counting.hpp"
#include "genomics/cohort/genotype.hpp"
#include "genomics/variants/row_subject.hpp"

namespace bioeth::genomics {

/// Applies filters and thresholds to the calls of the rows that match a marker, and keeps the call rates.
class CallScreen {
public:
    CallScreen(const CountRequest& request, reading::Findings& findings);

    /// `people` is by column: a person, or Roster::kLeftOut.
    void begin_file(const std::vector<std::uint32_t>& people);
    void end_file(const std::string& name);
    /// Whether the current record is to be looked at, by its GT and its FILTER. freebayes writes a block with no GT.
    [[nodiscard]] bool admits(const VariantFile& file, bool is_block = false);
    /// Reads the current record's calls.
    void read(VariantFile& file, const Subject& subject, Calls::Detail detail);
    /// Whether a filter leaves out allele `number` of the current record.
    [[nodiscard]] bool has_failed(std::uint32_t number) const {
        return std::ranges::binary_search(failed_alleles_, number);
    }
    /// Gives the counted columns whose good call has allele `number`, once for each copy.
    void find_carriers(std::uint32_t number, std::vector<std::uint32_t>& columns) const;

    // These two are for a record of which more than the ALTs was read.

    /// By column. A call that is not good is all dots.
    [[nodiscard]] std::span<const WrittenCall> written_calls() const { return written_; }
    /// The places of a column's call that have some allele.
    struct Places {
        static constexpr unsigned kPhased = 4;

        std::uint32_t column;
        /// As in a WrittenCall, and with kPhased if the call is.
        std::uint32_t bits;
    };
    /// Adds those of allele `number`, for each good call that has it.
    void add_places(std::uint32_t number, std::vector<Places>& places) const;

    void report() const;

private:
    struct Threshold {
        const Measure& measure;
        std::uint64_t least = 0;
        std::uint64_t below = 0;
        std::uint64_t checked = 0;
        std::uint64_t unchecked = 0;
        /// The files of small variants in which it could check nothing.
        std::vector<std::string> unchecked_files = {};
        // Of the current file.
        bool has_checked = false;
        bool has_passed_over = false;
    };

    void drop(std::uint32_t column);
    void note_site_filter(const VariantFile& file);
    void apply_allele_filters(VariantFile& file);
    void apply_sample_filters(VariantFile& file);
    void fill_dots(VariantFile& file, const Subject& subject);
    void drop_calls_without_reads(VariantFile& file);
    void apply(Threshold& threshold, VariantFile& file, const Subject& subject);
    void write_calls();
    void report(const Threshold& threshold) const;

    bool keep_failed_;
    std::array<Threshold, 2> thresholds_;
    reading::Findings& findings_;
    std::uint64_t calls_ = 0;
    std::uint64_t missing_ = 0;
    std::uint64_t failed_sample_filter_ = 0;
    std::uint64_t without_reads_ = 0;
    std::uint64_t poorly_called_samples_ = 0;
    std::vector<std::string> files_without_calls_;
    /// The first row of a joint file where a filter left out everybody's calls, and the first whose failure fits no
    /// one allele.
    std::string site_filter_;
    std::string unclear_filter_;

    // Of the current file.
    bool is_joint_ = false;
    std::size_t counted_columns_ = 0;
    /// The columns that are not counted.
    std::vector<std::uint32_t> left_out_;
    std::vector<std::uint64_t> missing_by_column_;
    std::uint64_t rows_ = 0;

    // Of the current record.
    const Calls* row_ = nullptr;
    /// What `row_` points to where fill_dots() has changed the file's calls.
    Calls filled_;
    /// By column: 1 if its person is counted and its call is good.
    std::vector<std::uint8_t> is_good_;
    std::vector<std::uint32_t> dropped_;
    std::vector<std::uint32_t> failed_alleles_;
    // By column.
    std::vector<WrittenCall> written_;
    std::vector<double> values_;
};

}  // namespace bioeth::genomics
