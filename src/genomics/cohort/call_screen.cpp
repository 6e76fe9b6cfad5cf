#include "genomics/cohort/call_screen.hpp"

#include <charconv>
#include <cmath>

#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

/// One small file among many may well have a matched row or two, and no call on them.
constexpr std::uint64_t kTellingCalls = 20;
constexpr std::size_t kLongestList = 300;

bool is_pass(std::string_view filter) {
    // SITE leaves the decision to FILTER, and NA marks an allele that was not assessed.
    return is_one_of(filter, {"PASS", ".", "", "SITE", "NA"});
}

/// Rounded down, so that 100% means all.
std::string percent(std::uint64_t part, std::uint64_t whole) {
    return fmt::format("{:.1f}%", std::floor(1000 * static_cast<double>(part) / static_cast<double>(whole)) / 10);
}

}  // namespace

CallScreen::CallScreen(const CountRequest& request, reading::Findings& findings)
    : pass_only_{request.pass_only},
      thresholds_{{{"GQ", "--min-gq", request.min_gq}, {"DP", "--min-dp", request.min_dp}}},
      findings_{findings} {}

void CallScreen::begin_file(std::vector<bool> counted) {
    counted_ = std::move(counted);
    counted_columns_ = static_cast<std::size_t>(std::ranges::count(counted_, true));
    missing_by_column_.assign(counted_.size(), 0);
    is_good_.assign(counted_.begin(), counted_.end());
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
    findings_.count_row(
        pass_only_ ? "skipped: FILTER is not PASS" : "counted although FILTER is not PASS (--pass-only drops them)",
        file);
    return !pass_only_;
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
    const auto statuses = split(*listed, alts == 1 || listed->find('|') != std::string_view::npos ? '|' : ',');
    if (std::ranges::all_of(statuses, is_pass)) return;
    if (statuses.size() != alts) {
        return findings_.count_row("counted although AS_FilterStatus has a failure, which fits no one allele", file);
    }
    findings_.count_row(pass_only_ ? "with an ALT skipped: its AS_FilterStatus is not PASS"
                                   : "counted although an ALT's AS_FilterStatus is not PASS (--pass-only drops them)",
                        file);
    for (std::uint32_t alt = 0; pass_only_ && alt < alts; ++alt) {
        if (!is_pass(statuses[alt])) failed_alleles_.push_back(alt + 1);
    }
}

void CallScreen::apply_sample_filters(VariantFile& file) {
    const auto filters = file.field("FT");
    for (std::uint32_t column = 0; column < filters.size(); ++column) {
        if (is_good_[column] == 0 || is_pass(filters[column])) continue;
        ++failed_sample_filter_;
        if (pass_only_) drop(column);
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
    (threshold.checked == 0 ? findings_.doubts : findings_.warnings)
        .push_back(fmt::format("{} calls have no {}, so {} could not check them, and they count", threshold.unchecked,
                               threshold.key, threshold.option));
}

void CallScreen::report() const {
    if (calls_ == 0) return;
    const auto made = calls_ - missing_;
    findings_.notes.push_back(
        fmt::format("call rate {}: {} of {} genotypes on the matched rows", percent(made, calls_), made, calls_));
    if (failed_sample_filter_ > 0) {
        findings_.notes.push_back(fmt::format("{} calls {}", failed_sample_filter_,
                                              pass_only_ ? "count as missing: FT is not PASS"
                                                         : "counted although FT is not PASS (--pass-only drops them)"));
    }
    for (const auto& threshold : thresholds_) report(threshold);
    if (made == 0 || !files_without_calls_.empty()) {
        const auto files = made == 0 ? "the cohort" : printable(join(files_without_calls_, ", "), kLongestList);
        findings_.doubts.push_back(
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
