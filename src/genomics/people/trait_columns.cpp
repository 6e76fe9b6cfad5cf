#include "genomics/people/trait_columns.hpp"

#include "core/text.hpp"
#include "genomics/people/id_columns.hpp"
#include "reading/encoding.hpp"

namespace bioeth::genomics {
namespace {

const reading::ColumnNames kSex{"sex",         "sexmf",      "sexfm",         "sexatbirth",
                                "gender",      "gendermf",   "biologicalsex", "sexassignedatbirth",
                                "reportedsex", "patientsex", "geneticsex",    "karyotypicsex"};
/// A Beacon's individuals have both, which say the same.
const reading::ColumnNames kSexTerm{"sexid"};
const reading::ColumnNames kSexLabel{"sexlabel"};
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
                                "ageindays"};

/// A karyotype other than XX and XY does not say how its person is recorded.
bool is_other_karyotype(std::string_view cell) {
    const auto word = keyword(cell);
    const auto chromosomes = word.substr(std::min(word.find_first_not_of("456789"), word.size()));
    return is_one_of(chromosomes, {"x0", "xo", "xxy", "xyy", "xxx", "xxyy", "xxxy"}) || word == "45x";
}

}  // namespace

std::optional<Sex> sex_in_cell(std::string_view cell) {
    if (is_missing(cell) || cell == "-9") return Sex::unknown;
    if (const auto sex = try_parse_sex(cell)) return sex;
    if (const auto code = parse_whole_number(cell)) {
        if (*code > 2) return std::nullopt;
        return *code == 0 ? Sex::unknown : *code == 1 ? Sex::male : Sex::female;
    }
    if (!reading::is_ascii(cell)) return std::nullopt;
    const auto word = keyword(cell);
    if (is_one_of(word, {"xx", "46xx", "girl", "women", "females", "pato0000383"})) return Sex::female;
    if (is_one_of(word, {"xy", "46xy", "boy", "men", "males", "pato0000384"})) return Sex::male;
    if (is_one_of(word, {"nonbinary", "diverse"})) return Sex::other;
    if (is_one_of(word, {"unk", "notknown", "notspecified", "unspecified", "notstated", "notrecorded", "notprovided",
                         "notcollected", "notavailable", "undetermined", "indeterminate", "unknownkaryotype"})) {
        return Sex::unknown;
    }
    return std::nullopt;
}

void report_lack(const reading::Table& table, std::string_view trait, reading::Findings& findings) {
    findings.raise(reading::Finding::missing_trait,
                   fmt::format("{} has no column named {}, so nobody's {} is known", table.name(), trait, trait));
}

bool TraitColumns::are_in(const reading::Header& header) {
    return header.has(kSex) || header.has(kSexTerm) || header.has(kSexLabel) || header.has(kAge) ||
           PhenotypeColumns::are_in(header);
}

TraitColumns::TraitColumns(const reading::Table& table, reading::ColumnChoice& choice, const CellLayout& layout,
                           reading::Findings& findings)
    : has_parents_{table.header().has(kParentColumn)}, in_pedigree_{has_parents_ || table.header().has({"iid"})} {
    // Genotypes need it for the ploidy of X and Y.
    if (layout.has(Filter::sex) || layout.has_genotypes) {
        for (const auto names : {kSex, kSexTerm, kSexLabel}) sex_ = sex_ ? sex_ : choice.take(names);
        if (!sex_ && layout.has(Filter::sex)) report_lack(table, "sex", findings);
    }
    if (layout.has(Filter::age)) {
        age_ = choice.take(kAge);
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

void TraitColumns::check_coding(const reading::Table& table) {
    const auto code = table.cell(sex_) == "-9" ? 9 : parse_whole_number(table.cell(sex_));
    if (!code) return;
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
    if (is_missing(age) || age == "-9") return AgeBand::unknown;
    if (is_digit(age.back()))
        age += is_missing(table.cell(age_unit_)) ? std::string{unit_} : keyword(table.cell(age_unit_));
    if (const auto band = try_parse_age(age)) return *band;
    table.fail_here(
        "the age is not years from 0 to 130, a duration such as P43Y6M, or a range within one band "
        "(0-17, 18-29, 30-39, 40-49, 50-59, 60+)");
}

Traits TraitColumns::read(const reading::Table& table, reading::Findings& findings) {
    auto sex = sex_in_cell(table.cell(sex_));
    if (!sex && is_other_karyotype(table.cell(sex_))) {
        findings.count_row("of unknown sex: the karyotype is neither XX nor XY", table);
        sex = Sex::unknown;
    }
    if (!sex) table.fail_here("the sex is not one of female, male, other, withheld or unknown (or F, M, XX or XY)");
    return {*sex, read_age(table), phenotypes_ ? phenotypes_->read(table, findings) : std::set<std::string>{}};
}

}  // namespace bioeth::genomics
