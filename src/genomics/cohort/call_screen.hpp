#pragma once

#include <array>

#include "genomics/cohort/counting.hpp"
#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// Applies filters and thresholds to the calls of the rows that match a marker, and keeps the call rates.
class CallScreen {
public:
    CallScreen(const CountRequest& request, reading::Findings& findings);

    /// `people` is by column: a person, or Roster::kLeftOut.
    void begin_file(const std::vector<std::uint32_t>& people);
    void end_file(const std::string& name);
    /// Whether the current record is to be looked at, by its GT and its FILTER.
    [[nodiscard]] bool admits(const VariantFile& file);
    /// Reads the current record's calls. `with_reference` is as for VariantFile::calls().
    void read(VariantFile& file, bool with_reference);
    /// Whether a filter leaves out allele `number` of the current record.
    [[nodiscard]] bool has_failed(std::uint32_t number) const {
        return std::ranges::count(failed_alleles_, number) > 0;
    }
    /// Adds the counted columns whose good call has allele `number`, once for each copy.
    void add_carriers(std::uint32_t number, std::vector<std::uint32_t>& columns) const;
    /// The same for every allele that was read.
    void add_called(std::vector<std::uint32_t>& columns) const;

    void report() const;

private:
    struct Threshold {
        std::string_view key;
        std::string_view option;
        std::uint64_t least = 0;
        std::uint64_t below = 0;
        std::uint64_t checked = 0;
        std::uint64_t unchecked = 0;
    };

    void drop(std::uint32_t column);
    void note_site_filter(const VariantFile& file);
    void apply_allele_filters(VariantFile& file);
    void apply_sample_filters(VariantFile& file);
    void apply(Threshold& threshold, VariantFile& file);
    void report(const Threshold& threshold) const;

    bool keep_failed_;
    std::array<Threshold, 2> thresholds_;
    reading::Findings& findings_;
    std::uint64_t calls_ = 0;
    std::uint64_t missing_ = 0;
    std::uint64_t failed_sample_filter_ = 0;
    std::uint64_t poorly_called_samples_ = 0;
    std::vector<std::string> files_without_calls_;
    /// The first row of a joint file where a filter left out everybody's calls, and the first whose failure fits no
    /// one allele.
    std::string site_filter_;
    std::string unclear_filter_;

    // Of the current file.
    bool is_joint_ = false;
    std::size_t counted_columns_ = 0;
    std::vector<std::uint64_t> missing_by_column_;
    std::uint64_t rows_ = 0;

    // Of the current record.
    const Calls* row_ = nullptr;
    /// By column: 1 if its person is counted and its call is good.
    std::vector<std::uint8_t> is_good_;
    std::vector<std::uint32_t> dropped_;
    std::vector<std::uint32_t> failed_alleles_;
};

}  // namespace bioeth::genomics
