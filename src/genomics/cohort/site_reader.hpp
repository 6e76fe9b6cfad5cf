#pragma once

#include "core/text.hpp"
#include "genomics/cohort/call_screen.hpp"
#include "genomics/cohort/carrier_merger.hpp"
#include "genomics/cohort/coverage.hpp"
#include "genomics/cohort/ploidy_check.hpp"
#include "genomics/cohort/record_matcher.hpp"

namespace bioeth::genomics {

/// Turns the rows at one position into a Genotype for each person and marker. It takes them together, since a split
/// file spreads one call over several. Small and structural variants need a reader each.
class SiteReader {
public:
    /// `coverage` is null if only carriers are counted. It refers to its arguments.
    SiteReader(MarkerFinder& finder, PloidyCheck& ploidy, CarrierMerger& merger, Coverage* coverage)
        : finder_{finder}, ploidy_{ploidy}, merger_{merger}, coverage_{coverage}, zones_{finder.dictionary()} {}

    void begin_file(const CohortFile& file);
    /// Takes the current row, which `screen` has read in full and `matcher` has matched.
    void add(VariantFile& file, const Subject& subject, const CallScreen& screen, const RecordMatcher& matcher);
    /// Takes a row that a filter leaves out. Nobody is read at the markers that it has.
    void add_failed(VariantFile& file, const Subject& subject);
    /// Hands on what the latest rows say. Call it at the end of a file.
    void end_site();
    void end_site_unless_at(const Record& record) {
        if (pos_ && (record.pos != pos_ || !same_text(record.chrom, chrom_))) end_site();
    }

private:
    /// One row's account of one of its markers.
    struct Account {
        std::uint32_t marker;
        /// Among those in calls_, or kFailed.
        std::uint32_t row;
        /// Of the row's REF, and of its allele that has the marker.
        std::size_t ref_hash = 0;
        std::size_t allele_hash = 0;
        /// A stretch of copies_.
        std::size_t first_copy = 0;
        std::size_t last_copy = 0;
    };
    static constexpr std::uint32_t kFailed = 0xffffffff;
    static constexpr unsigned kPhased = CallScreen::Places::kPhased;

    void move_to(const Record& record);
    [[nodiscard]] std::span<const WrittenCall> calls_of(std::uint32_t row) const;
    void add_to_site(std::span<const WrittenCall> calls);
    void add_others(VariantFile& file, const Subject& subject, const std::vector<Hit>& hits);
    void add_accounts(const Record& record, const std::vector<Hit>& hits, const CallScreen& screen);
    void add_places(const Account& account, bool is_other_allele);
    void join(std::span<const Account> accounts);
    void hand_on(std::uint32_t marker, std::span<const WrittenCall> calls, bool is_direct);

    MarkerFinder& finder_;
    PloidyCheck& ploidy_;
    CarrierMerger& merger_;
    Coverage* coverage_;
    Zones zones_;
    const CohortFile* file_ = nullptr;
    bool repeats_people_ = false;

    // Of the current site.
    std::string chrom_;
    std::optional<std::uint32_t> pos_;
    bool is_shared_with_y_ = false;
    /// The last base up to which `others_` has the markers.
    std::optional<std::uint32_t> told_up_to_;
    std::size_t rows_read_ = 0;
    std::uint32_t rows_with_markers_ = 0;
    /// By column, for each row that has a marker.
    std::vector<WrittenCall> calls_;
    /// By column: all rows' calls as one.
    std::vector<WrittenCall> site_;
    std::vector<Account> accounts_;
    std::vector<CallScreen::Places> copies_;
    /// The markers that the rows speak of without having them.
    std::vector<std::uint32_t> others_;

    // Of the current marker, by column.
    std::vector<WrittenCall> joined_;
    std::vector<std::uint8_t> places_;
    std::vector<Genotype> genotypes_;
};

}  // namespace bioeth::genomics
