#include "genomics/people/trait_columns.hpp"

#include "core/text.hpp"
#include "genomics/people/id_columns.hpp"
#include "genomics/people/no_value.hpp"
#include "reading/encoding.hpp"

namespace bioeth::genomics {
namespace {

const reading::ColumnNames kSex{"sex",         "sexmf",         "sexfm",           "sexatbirth",
                                "gender",      "gendermf",      "biologicalsex",   "sexassignedatbirth",
                                "reportedsex", "patientsex",    "geneticsex",      "karyotypicsex",
                                "genderfm",    "sexmalefemale", "gendermalefemale"};
/// A Beacon's individuals have both, which say the same. REDCap's export for R has a label beside its numbers.
const reading::ColumnNames kSexTerm{"sexid"};
const reading::ColumnNames kSexLabel{"sexlabel", "sexfactor", "genderlabel", "genderfactor"};
const reading::ColumnNames kAge{"age",
                                "ageyears",
                                "ageinyears",
                                "ageyrs",
                                "ageband",
                                "agegroup",
                                "agerange",
                                "currentage",
                                "ageatlastencounter",
                                "ageatenrollment",
                                "ageatenrolment",
                                "ageatrecruitment",
                                "ageatcollection",
                                "ageatsampling",
                                "agemonths",
                                "ageinmonths",
                                "agedays",
                                "ageindays",
                                "ageatconsent",
                                "ageatbaseline",
                                "ageatindex",
                                "patientage"};

/// Such as "Age at enrolment (years)".
std::optional<std::string_view> age_heading_with_unit(const reading::Header& header) {
    for (const std::string_view heading : header.keywords()) {
        for (const std::string_view unit :
             {"y", "yr", "yrs", "years", "inyears", "months", "inmonths", "days", "indays"}) {
            if (heading.ends_with(unit) && is_one_of(heading.substr(0, heading.size() - unit.size()), kAge))
                return heading;
        }
    }
    return std::nullopt;
}

/// A comment that heads a PED file's own columns, in any words for the parents.
bool is_ped_header(const reading::Table& table) {
    const auto& headings = table.header().keywords();
    return headings.size() >= 6 && table.title(0).starts_with('#') && is_one_of(headings[1], kSampleColumn) &&
           is_one_of(headings[4], kSex) && (headings[5].starts_with("pheno") || headings[5].starts_with("affect"));
}

/// 9, -9 and 99 are no sex in any coding.
bool is_all_nines(std::string_view cell) {
    if (cell.starts_with('-')) cell.remove_prefix(1);
    return !cell.empty() && cell.find_first_not_of('9') == std::string_view::npos;
}

/// Surveys use numbers that no age can be, and no year of birth.
bool is_code_for_no_age(std::string_view cell) {
    const bool is_negative = cell.starts_with('-');
    const auto number = parse_whole_number(cell.substr(is_negative ? 1 : 0));
    return number && (is_negative || is_one_of(std::to_string(*number),
                                               {"777", "888", "997", "998", "999", "7777", "8888", "9999", "99999"}));
}

}  // namespace

bool is_karyotype(std::string_view cell) {
    const auto word = keyword(cell);
    return reading::is_ascii(cell) && word.find('x') != std::string::npos &&
           word.find_first_not_of("0456789xyo") == std::string::npos;
}

std::optional<Sex> sex_in_cell(std::string_view cell) {
    if (is_missing(cell) || is_all_nines(cell)) return Sex::unknown;
    if (const auto code = parse_whole_number(cell)) {
        if (*code > 2) return std::nullopt;
        return *code == 0 ? Sex::unknown : *code == 1 ? Sex::male : Sex::female;
    }
    if (const auto sex = try_parse_sex(cell)) return sex;
    if (lacks_trait(cell)) return is_withheld(cell) ? Sex::withheld : Sex::unknown;
    if (!reading::is_ascii(cell)) return std::nullopt;
    const auto word = keyword(cell);
    if (is_one_of(word, {"xx", "46xx", "girl", "women", "females", "pato0000383"})) return Sex::female;
    if (is_one_of(word, {"xy", "46xy", "boy", "men", "males", "pato0000384"})) return Sex::male;
    if (is_one_of(word, {"nonbinary", "diverse"})) return Sex::other;
    if (is_one_of(word, {"indeterminate", "ambiguous", "unknownkaryotype", "otherkaryotype"})) return Sex::unknown;
    return std::nullopt;
}

void report_lack(const reading::Table& table, std::string_view trait, reading::Findings& findings) {
    findings.raise(reading::Finding::missing_trait,
                   fmt::format("{} has no column named {}, so nobody's {} is known", table.name(), trait, trait));
}

bool TraitColumns::are_in(const reading::Header& header) {
    return header.has(kSex) || header.has(kSexTerm) || header.has(kSexLabel) || header.has(kAge) ||
           age_heading_with_unit(header) || PhenotypeColumns::are_in(header);
}

TraitColumns::TraitColumns(const reading::Table& table, reading::ColumnChoice& choice, const CellLayout& layout,
                           reading::Findings& findings)
    : has_parents_{table.header().has(kParentColumn)},
      is_ped_file_{is_ped_header(table)},
      in_pedigree_{has_parents_ || is_ped_file_ || table.header().has({"iid"})} {
    // Genotypes need it for the ploidy of X and Y.
    if (layout.has(Filter::sex) || layout.has_genotypes) {
        for (const auto names : {kSex, kSexTerm, kSexLabel}) sex_ = sex_ ? sex_ : choice.take(names);
        sex_label_ = table.header().find(kSexLabel);
        if (!sex_ && layout.has(Filter::sex)) report_lack(table, "sex", findings);
    }
    if (layout.has(Filter::age)) {
        age_ = choice.take(kAge);
        if (const auto heading = age_heading_with_unit(table.header()); heading && !age_)
            age_ = choice.take({*heading});
        if (!age_) report_lack(table, "age", findings);
    }
    if (age_) {
        const auto& heading = table.header().keywords()[*age_];
        unit_ = heading.ends_with("months") ? "months" : heading.ends_with("days") ? "days" : "";
        age_unit_ = choice.take({"ageunit", "ageunits"});
    }
    if (layout.has(Filter::phenotype)) {
        phenotypes_.emplace(choice, in_pedigree_);
        if (!PhenotypeColumns::are_in(table.header())) report_lack(table, "phenotype", findings);
    }
}

void TraitColumns::mark_used(reading::ColumnChoice& choice) const {
    if (sex_label_) choice.use(*sex_label_);
    if (phenotypes_) phenotypes_->mark_used(choice);
}

std::string_view TraitColumns::sex_cell(const reading::Table& table) const {
    const bool label_is_clearer = !table.cell(sex_label_).empty() && parse_whole_number(table.cell(sex_));
    return table.cell(label_is_clearer ? sex_label_ : sex_);
}

void TraitColumns::check_coding(const reading::Table& table) {
    const auto cell = sex_cell(table);
    const auto code = parse_whole_number(cell);
    if (!code || is_all_nines(cell)) return;
    // Pedigrees and ISO 5218 agree on 2. Sheets that use it for men also use 1, which is refused.
    if (!in_pedigree_ && code != 2U) {
        table.fail_here("a sex given as a number is ambiguous outside a PED file; write female or male");
    }
    if (*code <= 2) sex_codes_.insert(*code);
}

void TraitColumns::check_coding_of_all(const reading::Table& table) const {
    // Covariate files have a pedigree's FID and IID, though not its parents, and often code sex as 0 and 1.
    if (!has_parents_ && sex_codes_ == std::set<std::uint64_t>{0, 1}) {
        fail(Errc::bad_input, "{} gives sex as 0 and 1 alone, which is ambiguous; write female, male or unknown",
             table.name());
    }
}

AgeBand TraitColumns::read_age(const reading::Table& table) const {
    std::string age{table.cell(age_)};
    if (lacks_trait(age)) return AgeBand::unknown;
    if (is_digit(age.back()))
        age += lacks_trait(table.cell(age_unit_)) ? std::string{unit_} : keyword(table.cell(age_unit_));
    if (const auto band = try_parse_age(age)) return *band;
    if (is_code_for_no_age(table.cell(age_))) return AgeBand::unknown;
    table.fail_here(
        "the age is not years from 0 to 130, a duration such as P43Y6M, or a range within one band "
        "(0-17, 18-29, 30-39, 40-49, 50-59, 60+)");
}

Sex TraitColumns::read_sex(const reading::Table& table, reading::Findings& findings) const {
    const auto cell = sex_cell(table);
    if (const auto sex = sex_in_cell(cell)) return *sex;
    // A karyotype other than XX and XY does not say how its person is recorded.
    if (is_karyotype(cell)) {
        findings.count_row("of unknown sex: the karyotype is neither XX nor XY", table);
    } else if (is_ped_file_ || (has_parents_ && parse_digits(cell.substr(cell.starts_with('-') ? 1 : 0)))) {
        findings.count_row(kOtherPedigreeSex, table);
    } else {
        table.fail_here("the sex is not one of female, male, other, withheld or unknown (or F, M, XX or XY)");
    }
    return Sex::unknown;
}

Traits TraitColumns::read(const reading::Table& table, reading::Findings& findings) {
    return {read_sex(table, findings), read_age(table),
            phenotypes_ ? phenotypes_->read(table, findings) : std::set<std::string>{}};
}

}  // namespace bioeth::genomics
