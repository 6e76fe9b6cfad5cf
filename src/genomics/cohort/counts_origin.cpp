#include "genomics/cohort/counts_origin.hpp"

#include "core/hash.hpp"
#include "core/text.hpp"
#include "genomics/cohort/match_evidence.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/stated_build.hpp"

namespace bioeth::genomics {
namespace {

using reading::Finding;

constexpr std::string_view kUnknownMethod = "unknown";
constexpr std::string_view kNone = "none";
/// A spreadsheet may have split a line at its spaces.
constexpr std::string_view kSeparators = " ,";

std::string required_line(const reading::Table& table, std::string_view key) {
    const auto value = table.stated(keyword(key));
    if (!value || value->empty())
        fail(Errc::bad_input, "{} has lost its line '# {}=...'; count the cohort again", table.name(), key);
    return *value;
}

void read_findings(const reading::Table& table, reading::Findings& findings) {
    const auto names = required_line(table, "findings");
    for (const auto name : words(names, kSeparators)) {
        if (name == kNone) continue;
        const auto* kind = reading::finding_named(name);
        if (kind == nullptr)
            fail(Errc::bad_input, "{} has the finding '{}', which this program does not know; upgrade bioeth",
                 table.name(), printable(name));
        findings.raise(kind->finding, fmt::format("when {} was counted, {}", table.name(), kind->meaning));
    }
}

void check_dictionary(const reading::Table& table, const Dictionary& dictionary, bool has_own_dictionary,
                      reading::Findings& findings) {
    const auto digest = table.stated("dictionary");
    if (!digest) return;
    if (lower(*digest) == kNoDictionary) {
        // With no panel, counting could not tell which chromosomes would matter.
        if (!has_own_dictionary && !findings.chromosomes.empty())
            report_absent_chromosomes(dictionary, findings.chromosomes, findings);
    } else if (has_own_dictionary) {
        findings.raise(
            Finding::other_dictionary,
            fmt::format(
                "{} was counted with a dictionary, so every other variant would count as 0; count again with --build",
                table.name()));
    } else if (lower(*digest) != sha256(dictionary.bytes()).hex() &&
               lower(*digest) != dictionary.digest_without_rsids().hex()) {
        findings.raise(
            Finding::other_dictionary,
            fmt::format("{} was counted with another dictionary, so markers which that one lacks would count as 0",
                        table.name()));
    }
}

}  // namespace

std::string origin_lines(const reading::Findings& findings) {
    auto text = fmt::format("# counted_with={}\n", findings.method.empty() ? kUnknownMethod : findings.method);
    std::vector<std::string> chromosomes;
    // Other contigs can be thousands, and their names can mention a build.
    std::ranges::copy_if(findings.chromosomes, std::back_inserter(chromosomes), is_main_chromosome);
    std::ranges::sort(chromosomes, chromosome_less);
    if (!chromosomes.empty()) text += fmt::format("# chromosomes={}\n", join(chromosomes, " "));
    return text +
           fmt::format("# findings={}\n", findings.raised.empty() ? std::string{kNone} : names_of(findings.kinds()));
}

void read_origin(const reading::Table& table, const Dictionary& dictionary, bool has_own_dictionary,
                 reading::Findings& findings) {
    const auto format = table.stated("bioethcounts");
    if (format && !is_one_of(*format, {"1", kCountsFormat})) {
        fail(Errc::bad_input, "{} has counts format {}, and this program reads formats 1 and {}", table.name(),
             printable(*format), kCountsFormat);
    }
    if (const auto build = table.stated("build"); build && known_build(*build) != dictionary.build()) {
        fail(Errc::bad_input, "{} is on {}, but the {} is on {}", table.name(), printable(*build),
             has_own_dictionary ? "dataset" : "dictionary", dictionary.build());
    }
    check_build_of_preamble(table, dictionary.build(), findings);
    // A table that has lost its first line keeps its findings.
    if (format == kCountsFormat || (table.stated("countedwith") && table.stated("findings"))) {
        findings.method = printable(required_line(table, "counted_with"), 200);
        const auto chromosomes = table.stated("chromosomes").value_or("");
        for (const auto chrom : words(chromosomes, kSeparators)) findings.chromosomes.emplace(chrom);
        read_findings(table, findings);
    } else {
        findings.method = kUnknownMethod;
        findings.raise(Finding::unchecked_table,
                       fmt::format("{} does not say how it was counted, so nothing shows that a person adds at most 1 "
                                   "to a count; count the cohort again with this release",
                                   table.name()));
    }
    check_dictionary(table, dictionary, has_own_dictionary, findings);
}

}  // namespace bioeth::genomics
