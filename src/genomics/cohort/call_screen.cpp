#include "genomics/cohort/call_screen.hpp"

#include <cmath>

#include "core/text.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

/// One small file among many may well have a matched row or two, and no call on them.
constexpr std::uint64_t kTellingCalls = 20;
constexpr std::size_t kLongestList = 300;
constexpr WrittenCall kAllDots{WrittenCall::kBoth << WrittenCall::kDotShift};

bool is_pass(std::string_view filter) {
    // SITE leaves the decision to FILTER.
    return passes(filter) || filter == "SITE";
}

/// By column: whether its copy number is that of someone with no gain or loss. A man has one X.
std::vector<bool> with_usual_copies(VariantFile& file) {
    const bool may_be_single = is_one_of(file.record().chrom, {"X", "Y"});
    std::vector<bool> is_usual;
    for (const auto copies : file.field("CN")) is_usual.push_back(copies == "2" || (may_be_single && copies == "1"));
    is_usual.resize(file.samples().size());
    return is_usual;
}

/// Rounded down, so that 100% means all.
std::string percent(std::uint64_t part, std::uint64_t whole) {
    return fmt::format("{:.1f}%", std::floor(1000 * static_cast<double>(part) / static_cast<double>(whole)) / 10);
}

}  // namespace

CallScreen::CallScreen(const CountRequest& request, reading::Findings& findings)
    : keep_failed_{request.keep_failed},
      thresholds_{{{kQuality, request.min_gq}, {kDepth, request.min_dp}}},
      findings_{findings} {}

void CallScreen::begin_file(const std::vector<std::uint32_t>& people) {
    const auto is_counted = [](std::uint32_t person) { return person != Roster::kLeftOut; };
    const auto first = std::ranges::find_if(people, is_counted);
    is_joint_ = std::any_of(first, people.end(), [&](auto person) { return is_counted(person) && person != *first; });
    is_good_.clear();
    for (const auto person : people) is_good_.push_back(is_counted(person) ? 1 : 0);
    left_out_.clear();
    for (std::uint32_t column = 0; column < people.size(); ++column) {
        if (is_good_[column] == 0) left_out_.push_back(column);
    }
    counted_columns_ = people.size() - left_out_.size();
    missing_by_column_.assign(people.size(), 0);
    dropped_.clear();
    rows_ = 0;
}

void CallScreen::end_file(const std::string& name) {
    std::uint64_t missing = 0;
    for (const auto count : missing_by_column_) {
        missing += count;
        poorly_called_samples_ += 2 * count > rows_ ? 1 : 0;
    }
    if (missing >= kTellingCalls && missing == rows_ * counted_columns_) files_without_calls_.push_back(name);
    calls_ += rows_ * counted_columns_;
    missing_ += missing;
    for (auto& threshold : thresholds_) {
        if (threshold.has_passed_over && !threshold.has_checked) threshold.unchecked_files.push_back(name);
        threshold.has_passed_over = threshold.has_checked = false;
    }
}

bool CallScreen::admits(const VariantFile& file, bool is_block) {
    if (!file.record().has_genotypes && !(is_block && file.record().has_other_fields)) {
        findings_.count_row("skipped: no GT field", file);
        return false;
    }
    if (file.record().passed) return true;
    findings_.count_row(keep_failed_ ? "counted although FILTER is not PASS"
                                     : "skipped: FILTER is not PASS (--keep-failed counts them)",
                        file);
    if (!keep_failed_) note_site_filter(file);
    return keep_failed_;
}

void CallScreen::note_site_filter(const VariantFile& file) {
    if (is_joint_ && site_filter_.empty()) site_filter_ = file.where();
}

void CallScreen::drop(std::uint32_t column) {
    if (std::exchange(is_good_[column], 0) == 0) return;
    dropped_.push_back(column);
    ++missing_by_column_[column];
}

void CallScreen::read(VariantFile& file, const Subject& subject, Calls::Detail detail) {
    const bool in_full = detail != Calls::Detail::alts;
    for (const auto column : dropped_) is_good_[column] = 1;
    dropped_.clear();
    ++rows_;
    row_ = &file.calls(detail);
    if (in_full && row_->any.dots() != 0) fill_dots(file, subject);
    for (const auto column : row_->uncalled) drop(column);
    apply_allele_filters(file);
    if (file.record().has_other_fields) apply_sample_filters(file);
    for (auto& threshold : thresholds_) {
        if (threshold.least > 0) apply(threshold, file, subject);
    }
    if (in_full) {
        write_calls();
        if (file.record().has_other_fields && !subject.is_structural()) drop_calls_without_reads(file);
    }
    if (dropped_.size() == counted_columns_) findings_.count_row("on a marker, with no call that counts", file);
}

/// Two kinds of row write a dot for an allele that was read, and is not theirs. GLnexus does on a MONOALLELIC row, with
/// the reason 1 in RNC. Callers of copy numbers write a gain as ./1, since depth cannot say which chromosome has it,
/// and no change as ./. with its number.
void CallScreen::fill_dots(VariantFile& file, const Subject& subject) {
    const bool is_monoallelic = file.record().filters.find("MONOALLELIC") != std::string_view::npos;
    if ((!is_monoallelic && !subject.is_structural()) || file.is_plink_set()) return;
    const auto& calls = file.calls(Calls::Detail::all);
    filled_.begin(is_good_.size(), Calls::Detail::all);
    filled_.is_phased = calls.is_phased;
    const auto has_usual_copies = is_monoallelic ? std::vector<bool>{} : with_usual_copies(file);
    const auto reasons = file.field("RNC");
    std::vector<bool> is_called(is_good_.size());
    for (auto first = calls.copies.begin(); first != calls.copies.end();) {
        const auto column = first->sample;
        const auto last =
            std::find_if(first, calls.copies.end(), [column](auto copy) { return copy.sample != column; });
        const bool has_symbolic = std::any_of(first, last, [&](auto copy) {
            return copy.allele != 0 && copy.allele != Calls::kDot &&
                   file.record().alts[copy.allele - 1].starts_with('<');
        });
        const bool is_all_dots = calls.written[column].read() == 0;
        // A letter for each allele, which htslib may part with commas.
        auto letters = reasons.empty() ? "" : std::string{reasons[column]};
        std::erase(letters, ',');
        const auto first_copy = filled_.copies.size();
        for (std::size_t place = 0; first != last; ++first, ++place) {
            const bool was_read = is_monoallelic ? reasons.empty() || (place < letters.size() && letters[place] == '1')
                                                 : has_symbolic || (is_all_dots && has_usual_copies[column]);
            filled_.add(column, first->allele == Calls::kDot && was_read ? 0 : first->allele);
        }
        filled_.end_call(first_copy);
        is_called[column] = filled_.written[column].read() != 0;
    }
    std::ranges::copy_if(calls.uncalled, std::back_inserter(filled_.uncalled),
                         [&](auto column) { return !is_called[column]; });
    row_ = &filled_;
}

void CallScreen::write_calls() {
    written_ = row_->written;
    for (const auto column : left_out_) written_[column] = {};
    for (const auto column : dropped_) written_[column] = kAllDots;
}

/// GATK 4.2.3 to 4.5 and GLnexus write 0/0 where they saw nothing. An imputed call needs no reads.
void CallScreen::drop_calls_without_reads(VariantFile& file) {
    if (!read_measure(kDepth, file, is_good_, false, values_))
        values_.assign(file.record().has_genotypes ? 0 : is_good_.size(), NAN);
    // With no GT, only depth shows that anything was read.
    for (std::size_t column = 0; !file.record().has_genotypes && column < values_.size(); ++column) {
        if (is_good_[column] != 0 && std::isnan(values_[column])) values_[column] = 0;
    }
    if (std::ranges::count(values_, 0.0) == 0 || !file.field("DS").empty()) return;
    for (std::uint32_t column = 0; column < values_.size(); ++column) {
        if (values_[column] != 0 || written_[column].alts() != 0) continue;
        ++without_reads_;
        drop(column);
        written_[column] = kAllDots;
    }
}

/// GATK's FILTER is that of a row's best allele.
void CallScreen::apply_allele_filters(VariantFile& file) {
    failed_alleles_.clear();
    const auto listed = file.info("AS_FilterStatus");
    if (!listed) return;
    const auto alts = file.record().alts.size();
    // Mutect2 puts bars between alleles and commas between filters, and VQSR commas between alleles.
    const bool has_bars = listed->find('|') != std::string_view::npos;
    auto statuses = split(*listed, has_bars ? '|' : ',');
    const auto failures = static_cast<std::size_t>(std::ranges::count_if(statuses, std::not_fn(is_pass)));
    if (failures == 0) return;
    if (keep_failed_) return findings_.count_row("counted although an ALT's AS_FilterStatus is not PASS", file);
    note_site_filter(file);
    // Which status is whose does not matter when all have failed.
    if (failures == statuses.size()) statuses.assign(alts, "failed");
    if (statuses.size() != alts) {
        if (unclear_filter_.empty()) unclear_filter_ = file.where();
        return;
    }
    findings_.count_row("with an ALT skipped: its AS_FilterStatus is not PASS (--keep-failed counts them)", file);
    for (std::uint32_t alt = 0; alt < alts; ++alt) {
        if (!is_pass(statuses[alt])) failed_alleles_.push_back(alt + 1);
    }
}

void CallScreen::apply_sample_filters(VariantFile& file) {
    const auto filters = file.field("FT");
    for (std::uint32_t column = 0; column < filters.size(); ++column) {
        if (is_good_[column] == 0 || is_pass(filters[column])) continue;
        ++failed_sample_filter_;
        if (!keep_failed_) drop(column);
    }
}

void CallScreen::apply(Threshold& threshold, VariantFile& file, const Subject& subject) {
    if (!read_measure(threshold.measure, file, is_good_, true, values_)) values_.assign(is_good_.size(), NAN);
    for (std::uint32_t column = 0; column < values_.size(); ++column) {
        if (is_good_[column] == 0) continue;
        if (std::isnan(values_[column])) {
            ++threshold.unchecked;
            // Callers of copy numbers give neither depth nor quality.
            threshold.has_passed_over |= !subject.is_structural();
            continue;
        }
        ++threshold.checked;
        threshold.has_checked = true;
        if (values_[column] >= static_cast<double>(threshold.least)) continue;
        ++threshold.below;
        drop(column);
    }
}

void CallScreen::find_carriers(std::uint32_t number, std::vector<std::uint32_t>& columns) const {
    columns.resize(has_failed(number) ? 0 : row_->copies.size());
    if (columns.empty()) return;
    // With no branch, which nothing could predict.
    auto* next = columns.data();
    const auto* const is_good = is_good_.data();
    for (const auto [column, allele] : row_->copies) {
        *next = column;
        next += allele == number ? is_good[column] : 0;
    }
    columns.resize(static_cast<std::size_t>(next - columns.data()));
}

void CallScreen::add_places(std::uint32_t number, std::vector<Places>& places) const {
    const std::span copies{row_->copies};
    for (std::size_t first = 0, last = 0; first < copies.size(); first = last) {
        const auto column = copies[first].sample;
        // Which of its places have the allele. It has no branch on that, which nothing could predict.
        unsigned bits = copies[first].allele == number ? 1 : 0;
        for (last = first + 1; last < copies.size() && copies[last].sample == column; ++last)
            bits |= copies[last].allele == number ? 2 : 0;
        if (bits == 0 || is_good_[column] == 0) continue;
        // Of three or more alleles that differ, each has one copy. And a row that has the marker as its REF would have
        // been written 0/1 the right way round too.
        if ((number == 0 || last - first > 2) && written_[column].has(WrittenCall::kMixed)) bits = number == 0 ? 2 : 1;
        places.emplace_back() = {column, bits | row_->is_phased[column] * Places::kPhased};
    }
}

void CallScreen::report(const Threshold& threshold) const {
    const auto& [name, option, fields] = threshold.measure;
    if (threshold.checked > 0) {
        findings_.notes.push_back(
            fmt::format("{} calls count as missing: {} is below {}", threshold.below, name, threshold.least));
    }
    if (threshold.unchecked == 0) return;
    const auto files = printable(join(threshold.unchecked_files, ", "), kLongestList);
    findings_.raise_or_warn(
        threshold.checked == 0 || !files.empty(), reading::Finding::missing_quality,
        fmt::format("{} calls have no {}, so {} could not check them, and they count{}{}", threshold.unchecked, name,
                    option, files.empty() ? "" : ": all those of ", files));
}

void CallScreen::report() const {
    if (!site_filter_.empty()) {
        findings_.raise(reading::Finding::site_filters,
                        fmt::format("in a joint file, one person's reads can fail a site for everybody, as at {}; "
                                    "--keep-failed counts such rows",
                                    site_filter_));
    }
    if (!unclear_filter_.empty()) {
        findings_.raise(reading::Finding::unclear_filter,
                        fmt::format("AS_FilterStatus has a failure that fits no one allele, first at {}, and such rows "
                                    "count; declare the field Number=A before splitting rows, or pass --keep-failed",
                                    unclear_filter_));
    }
    if (calls_ == 0) return;
    const auto made = calls_ - missing_;
    findings_.notes.push_back(
        fmt::format("call rate {}: {} of {} genotypes on the matched rows", percent(made, calls_), made, calls_));
    if (failed_sample_filter_ > 0) {
        findings_.notes.push_back(fmt::format("{} calls {}", failed_sample_filter_,
                                              keep_failed_
                                                  ? "counted although FT is not PASS"
                                                  : "count as missing: FT is not PASS (--keep-failed counts them)"));
    }
    if (without_reads_ > 0)
        findings_.notes.push_back(
            fmt::format("{} calls of REF rest on no reads, and count as missing", without_reads_));
    for (const auto& threshold : thresholds_) report(threshold);
    if (made == 0 || !files_without_calls_.empty()) {
        const auto files = made == 0 ? "the cohort" : printable(join(files_without_calls_, ", "), kLongestList);
        findings_.raise(
            reading::Finding::no_calls,
            fmt::format("the matched rows of {} hold no called genotype, so their zeros mean nothing; a combined gVCF "
                        "must be genotyped first, and filters must leave some calls",
                        files));
    } else if (poorly_called_samples_ > 0) {
        findings_.warnings.push_back(fmt::format(
            "{} samples have no call on most matched rows of their file, and count as carrying nothing there",
            poorly_called_samples_));
    }
}

}  // namespace bioeth::genomics
