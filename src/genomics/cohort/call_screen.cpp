#include "genomics/cohort/call_screen.hpp"

#include <charconv>
#include <cmath>

#include "core/text.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

/// One small file among many may well have a matched row or two, and no call on them.
constexpr std::uint64_t kTellingCalls = 20;
constexpr std::size_t kLongestList = 300;

bool is_pass(std::string_view filter) {
    // SITE leaves the decision to FILTER.
    return passes(filter) || filter == "SITE";
}

/// Rounded down, so that 100% means all.
std::string percent(std::uint64_t part, std::uint64_t whole) {
    return fmt::format("{:.1f}%", std::floor(1000 * static_cast<double>(part) / static_cast<double>(whole)) / 10);
}

}  // namespace

CallScreen::CallScreen(const CountRequest& request, reading::Findings& findings)
    : keep_failed_{request.keep_failed},
      thresholds_{{{"GQ", "--min-gq", request.min_gq}, {"DP", "--min-dp", request.min_dp}}},
      findings_{findings} {}

void CallScreen::begin_file(const std::vector<std::uint32_t>& people) {
    std::set<std::uint32_t> counted{people.begin(), people.end()};
    counted.erase(Roster::kLeftOut);
    is_joint_ = counted.size() > 1;
    is_good_.clear();
    for (const auto person : people) is_good_.push_back(person != Roster::kLeftOut ? 1 : 0);
    counted_columns_ = static_cast<std::size_t>(std::ranges::count(is_good_, 1));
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
}

bool CallScreen::admits(const VariantFile& file) {
    if (!file.record().has_genotypes) {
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

void CallScreen::read(VariantFile& file, bool with_reference) {
    for (const auto column : dropped_) is_good_[column] = 1;
    dropped_.clear();
    ++rows_;
    row_ = &file.calls(with_reference);
    for (const auto column : row_->uncalled) drop(column);
    apply_allele_filters(file);
    apply_sample_filters(file);
    for (auto& threshold : thresholds_) {
        if (threshold.least > 0) apply(threshold, file);
    }
    if (dropped_.size() == counted_columns_) findings_.count_row("on a marker, with no call that counts", file);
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

void CallScreen::apply(Threshold& threshold, VariantFile& file) {
    const auto values = file.field(threshold.key);
    if (values.empty()) threshold.unchecked += counted_columns_ - dropped_.size();
    for (std::uint32_t column = 0; column < values.size(); ++column) {
        const auto text = values[column];
        if (is_good_[column] == 0) continue;
        if (text == "." || text.empty()) {
            ++threshold.unchecked;
            continue;
        }
        double value = 0;
        const auto [end, problem] = std::from_chars(text.begin(), text.end(), value);
        if (problem != std::errc{} || end != text.end()) {
            file.fail_here(fmt::format("{} of sample {} is not one number", threshold.key, column + 1));
        }
        ++threshold.checked;
        if (value >= static_cast<double>(threshold.least)) continue;
        ++threshold.below;
        drop(column);
    }
}

void CallScreen::add_carriers(std::uint32_t number, std::vector<std::uint32_t>& columns) const {
    if (has_failed(number)) return;
    for (const auto [column, allele] : row_->copies) {
        if (allele == number && is_good_[column] != 0) columns.push_back(column);
    }
}

void CallScreen::add_called(std::vector<std::uint32_t>& columns) const {
    for (const auto [column, allele] : row_->copies) {
        if (is_good_[column] != 0) columns.push_back(column);
    }
}

void CallScreen::report(const Threshold& threshold) const {
    if (threshold.checked > 0) {
        findings_.notes.push_back(
            fmt::format("{} calls count as missing: {} is below {}", threshold.below, threshold.key, threshold.least));
    }
    if (threshold.unchecked == 0) return;
    findings_.raise_or_warn(threshold.checked == 0, reading::Finding::missing_quality,
                            fmt::format("{} calls have no {}, so {} could not check them, and they count",
                                        threshold.unchecked, threshold.key, threshold.option));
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
