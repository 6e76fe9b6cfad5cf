#include "genomics/dictionary/criteria.hpp"

#include <charconv>

#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::uint64_t kMostStars = 4;
const std::vector<std::string> kSignificances{"pathogenic",
                                              "likely-pathogenic",
                                              "uncertain",
                                              "likely-benign",
                                              "benign",
                                              "conflicting",
                                              "drug-response",
                                              "risk-factor",
                                              "association",
                                              "protective",
                                              "affects",
                                              "established-risk-allele",
                                              "likely-risk-allele",
                                              "uncertain-risk-allele",
                                              "low-penetrance",
                                              "confers-sensitivity"};

/// As keyword() spells one of ours. ClinVar has reworded its longer terms more than once.
std::string significance_of(std::string_view term) {
    const auto key = keyword(term);
    if (key.starts_with("conflicting")) return "conflicting";
    return key == "uncertainsignificance" || key.starts_with("vus") ? "uncertain" : key;
}

std::optional<std::uint64_t> stars_of(std::string_view status) {
    const auto key = keyword(status);
    if (key == "practiceguideline") return 4;
    if (key == "reviewedbyexpertpanel") return 3;
    if (key.starts_with("criteriaprovidedmultiplesubmitters")) return 2;
    if (key.starts_with("criteriaprovided")) return 1;
    if (key.starts_with("no") || key == "flaggedsubmission") return 0;
    return std::nullopt;
}

/// Single precision, as BCF has, so that a value at a bound falls on the same side in every format.
std::optional<float> frequency_of(std::string text) {
    std::ranges::replace(text, ',', '.');
    const bool is_percent = text.ends_with('%');
    const auto digits = trim(std::string_view{text}.substr(0, text.size() - (is_percent ? 1 : 0)));
    double value = 0;
    const auto [end, problem] = std::from_chars(digits.begin(), digits.end(), value);
    if (is_percent) value /= 100;
    if (problem != std::errc{} || end != digits.end() || !(value >= 0 && value <= 1)) return std::nullopt;
    return static_cast<float>(value);
}

/// gnomAD's export has one for its exomes, one for its genomes and one for both.
bool is_filter_heading(const std::string& heading) {
    return heading.starts_with("filters") || heading.ends_with("filters") ||
           is_one_of(heading, {"filter", "filterstatus", "vcffilter"});
}

constexpr std::string_view kNotPass = "skipped: FILTER is not PASS";

}  // namespace

std::string significance_names() {
    return join(kSignificances, ", ");
}

CriteriaCheck::CriteriaCheck(PanelCriteria criteria) : criteria_{std::move(criteria)} {
    for (const auto name : words(criteria_.significance, ",")) {
        const auto key = significance_of(name);
        if (std::ranges::count(kSignificances, key, keyword) == 0) {
            fail(Errc::bad_input, "'{}' is not a significance; use {}", printable(name), significance_names());
        }
        significances_.insert(key);
    }
    if (criteria_.min_stars > kMostStars) fail(Errc::bad_input, "--min-stars takes 0 to {}", kMostStars);
    const auto least = criteria_.min_frequency;
    const auto most = criteria_.max_frequency;
    if (!(least >= 0 && least <= most && most <= 1)) {
        fail(Errc::bad_input, "--min-af and --max-af take shares from 0 to 1, such as 0.01, the smaller first");
    }
    needed_ = {!significances_.empty(), criteria_.min_stars > 0, least > 0 || most < 1};
    if (!needed_[kFrequency] && !criteria_.frequency_field.empty()) {
        fail(Errc::bad_input, "--af-field needs --min-af or --max-af");
    }
}

void CriteriaCheck::choose_columns(reading::ColumnChoice& choice) {
    const auto& headings = choice.header().keywords();
    for (std::size_t column = 0; criteria_.pass_only && column < headings.size(); ++column) {
        if (!is_filter_heading(headings[column])) continue;
        choice.use(column);
        filter_columns_.push_back(column);
        has_filters_ = true;
    }
    if (needed_[kSignificance]) {
        columns_[kSignificance] =
            choice.take({"clinicalsignificance", "germlineclassification", "clnsig", "clinvargermlineclassification",
                         "clinvarclinicalsignificance", "clinicalsignificancelastreviewed"});
    }
    if (needed_[kReview]) columns_[kReview] = choice.take({"reviewstatus", "germlinereviewstatus", "clnrevstat"});
    if (!needed_[kFrequency]) return;
    columns_[kFrequency] = criteria_.frequency_field.empty() ? choice.take({"af", "allelefrequency"})
                                                             : choice.take({keyword(criteria_.frequency_field)});
}

std::optional<std::string_view> CriteriaCheck::objection(VariantFile& file, std::uint32_t number) {
    if (criteria_.pass_only && !file.record().passed) return kNotPass;
    if (needed_ == decltype(needed_){}) return std::nullopt;
    const std::array<std::string, kFields> keys{"CLNSIG", "CLNREVSTAT",
                                                criteria_.frequency_field.empty() ? "AF" : criteria_.frequency_field};
    Values values;
    for (std::size_t field = 0; field < kFields; ++field) {
        if (needed_[field]) values[field] = file.info(keys[field]).value_or("");
    }
    const auto alts = file.record().alts.size();
    if (alts > 1 && !(values[kSignificance].empty() && values[kReview].empty())) {
        file.fail_here("one classification cannot stand for several ALT alleles; give each a row");
    }
    if (!is_missing(values[kFrequency])) {
        const auto frequencies = split(values[kFrequency], ',');
        if (frequencies.size() != alts)
            file.fail_here(printable(keys[kFrequency]) + " does not have one value for each ALT");
        values[kFrequency] = std::string{frequencies[number - 1]};
    }
    return objection(values, [&file] { return file.where(); });
}

std::optional<std::string_view> CriteriaCheck::objection(const reading::Table& table, bool has_several_alts) {
    for (const auto column : filter_columns_) {
        const auto filters = table.cell(column);
        if (!passes(filters) && !is_missing(filters) && upper(filters) != "PASS") return kNotPass;
    }
    if (needed_ == decltype(needed_){}) return std::nullopt;
    if (has_several_alts)
        table.fail_here("one classification or frequency cannot stand for several ALT alleles; give each a row");
    Values values;
    for (std::size_t field = 0; field < kFields; ++field) values[field] = table.cell(columns_[field]);
    return objection(values, [&table] { return table.where(); });
}

/// "Pathogenic/Likely pathogenic" is both, and so is "Pathogenic, low penetrance; risk factor".
bool CriteriaCheck::is_wanted_significance(std::string_view listed) const {
    // Older downloads of a search add a date.
    return std::ranges::any_of(words(listed.substr(0, listed.find("(Last reviewed")), "/|;,"),
                               [this](auto term) { return significances_.contains(significance_of(term)); });
}

std::optional<std::string_view> CriteriaCheck::objection(const Values& values,
                                                         const std::function<std::string()>& where) {
    constexpr std::array<std::string_view, kFields> kLacks{"skipped: no clinical significance",
                                                           "skipped: no review status", "skipped: no allele frequency"};
    for (std::size_t field = 0; field < kFields; ++field) met_[field] = met_[field] || !is_missing(values[field]);
    for (std::size_t field = 0; field < kFields; ++field) {
        if (needed_[field] && is_missing(values[field])) return kLacks[field];
    }
    if (needed_[kSignificance] && !is_wanted_significance(values[kSignificance]))
        return "skipped: of another significance";
    if (needed_[kReview]) {
        const auto stars = stars_of(values[kReview]);
        if (!stars)
            fail(Errc::bad_input, "{}: '{}' is not one of ClinVar's review statuses", where(),
                 printable(values[kReview]));
        if (*stars < criteria_.min_stars) return "skipped: too few review stars";
    }
    if (!needed_[kFrequency]) return std::nullopt;
    const auto frequency = frequency_of(values[kFrequency]);
    if (!frequency)
        fail(Errc::bad_input, "{}: the frequency '{}' is not a share from 0 to 1", where(),
             printable(values[kFrequency]));
    if (*frequency < static_cast<float>(criteria_.min_frequency)) return "with an ALT skipped: rarer than --min-af";
    if (*frequency > static_cast<float>(criteria_.max_frequency)) return "with an ALT skipped: commoner than --max-af";
    return std::nullopt;
}

void CriteriaCheck::end_file(const std::string& name) {
    constexpr std::array<std::string_view, kFields> kNeeds{
        "CLNSIG or ClinicalSignificance, which --significance needs",
        "CLNREVSTAT or ReviewStatus, which --min-stars needs",
        "the allele frequency that --min-af and --max-af need; --af-field names another field than AF"};
    for (std::size_t field = 0; field < kFields; ++field) {
        if (needed_[field] && !met_[field]) fail(Errc::bad_input, "no variant of {} has {}", name, kNeeds[field]);
    }
    met_ = {};
    columns_ = {};
    filter_columns_.clear();
}

void CriteriaCheck::end_inputs() const {
    if (criteria_.pass_only && !has_filters_)
        fail(Errc::bad_input, "--pass-only needs a VCF, or a table with a FILTER column; leave it out for these files");
}

}  // namespace bioeth::genomics
