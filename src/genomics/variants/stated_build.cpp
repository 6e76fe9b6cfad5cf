#include "genomics/variants/stated_build.hpp"

#include <set>

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"

namespace bioeth::genomics {
namespace {

/// Also the names of the usual FASTA files.
std::optional<std::string> build_of_word(const std::string& word) {
    if (is_one_of(word, {"hs37", "g1kv37", "assembly19", "ncbi37", "build37"})) return "GRCh37";
    if (is_one_of(word, {"hs38", "hs38dh", "hs38d1", "assembly38", "build38"})) return "GRCh38";
    if (is_one_of(word, {"assembly18", "build36"})) return "NCBI36";
    if (word == "chm13v2") return "T2T-CHM13";
    // A patch may follow without its dot: GRCh38p14.
    return known_build(word.starts_with("grch") && word.find('p') == 6 ? word.substr(0, 6) : word);
}

std::set<std::string> builds_in(std::string_view text) {
    auto plain = lower(text);
    std::ranges::replace_if(
        plain, [](char letter) { return !is_letter(letter) && !is_digit(letter); }, ' ');
    std::set<std::string> builds;
    std::string before;
    for (const auto word : words(plain)) {
        if (const auto build = build_of_word(std::string{word})) builds.insert(*build);
        // "Build 37" is one name, but "ward B 37" is none.
        if (const auto build = build_of_word(before + std::string{word}); build && before.size() > 2) {
            builds.insert(*build);
        }
        before = word;
    }
    return builds;
}

}  // namespace

std::optional<std::string> build_named_in(std::string_view text) {
    if (const auto bare = keyword(text); is_one_of(bare, {"36", "37", "38"})) return build_of_word("build" + bare);
    auto builds = builds_in(text.substr(text.rfind('/') + 1));
    if (builds.empty()) builds = builds_in(text);
    return builds.size() == 1 ? std::optional{*builds.begin()} : std::nullopt;
}

std::optional<std::string> build_stated_by(std::string_view line) {
    const auto mark = line.find_first_of("=:");
    if (mark == std::string_view::npos) return std::nullopt;
    const bool states_build = is_one_of(keyword(line.substr(0, mark)),
                                        {"build", "genomebuild", "genome", "assembly", "assemblyid", "genomeassembly",
                                         "reference", "referencegenome", "referencebuild", "referenceassembly", "db"});
    return states_build ? build_named_in(line.substr(mark + 1)) : std::nullopt;
}

void fail_on_stated_build(std::string_view where, std::string_view stated, std::string_view build) {
    fail(Errc::bad_input, "{} says that it is on {}, not {}; use files of one build, or correct it if it is wrong",
         where, stated, build);
}

void require_named_build(std::string_view text, std::string_view where, std::string_view build) {
    if (const auto named = build_named_in(text); named && *named != build) fail_on_stated_build(where, *named, build);
}

void check_build_of_line(std::string_view line, const std::string& where, std::string_view build,
                         reading::Findings& findings) {
    // UCSC's track line is a list of settings, such as db=hg19.
    const bool is_track = line.starts_with("track ") || line.starts_with("track\t");
    for (const auto setting : is_track ? words(line) : std::vector{line}) {
        if (const auto stated = build_stated_by(setting); stated && *stated != build)
            fail_on_stated_build(where, *stated, build);
    }
    if (const auto builds = builds_in(line); !builds.empty() && !builds.contains(std::string{build})) {
        findings.raise(
            reading::Finding::other_build,
            fmt::format("{} mentions {}, but its positions were taken to be on {}", where, *builds.begin(), build));
    }
}

void check_build_of_preamble(const reading::Table& table, std::string_view build, reading::Findings& findings) {
    for (const auto& [number, text] : table.preamble()) {
        check_build_of_line(text, fmt::format("{}:{}", table.name(), number), build, findings);
    }
}

BuildColumn::BuildColumn(reading::ColumnChoice& choice, std::string build)
    : column_{choice.take(
          {"assembly", "assemblyid", "build", "genomebuild", "ncbibuild", "genome", "referencegenome"})},
      build_{std::move(build)} {}

bool BuildColumn::admits(const reading::Table& table, reading::Findings& findings) {
    const auto cell = table.cell(column_);
    if (cell.empty() || cell == build_ || is_missing(cell)) return true;
    const auto named = build_named_in(cell);
    if (!named) findings.count_row("kept, though the name of its genome build is not known", table);
    if (named.value_or(build_) == build_) return true;
    findings.count_row(kOtherBuild, table);
    if (!other_build_) other_build_ = named;
    return false;
}

LabelledHeading split_off_build(const std::string& keyword) {
    for (const std::string_view name : {"grch37", "grch38", "ncbi36", "hg18", "hg19", "hg38", "b37", "b38", "chm13"}) {
        if (keyword.starts_with(name)) return {keyword.substr(name.size()), known_build(name)};
        if (keyword.ends_with(name)) return {keyword.substr(0, keyword.size() - name.size()), known_build(name)};
    }
    return {keyword, std::nullopt};
}

reading::Header on_build(const reading::Header& header, std::optional<std::string_view> build) {
    std::vector<std::string> headings = header.keywords();
    for (std::size_t column = 0; column < headings.size(); ++column) {
        const auto [name, label] = split_off_build(header.keywords()[column]);
        if (!label) continue;
        const bool is_ours = !build || *label == *build;
        if (is_ours) std::ranges::replace(headings, name, std::string{});
        headings[column] = is_ours ? name : "";
    }
    return reading::Header{headings};
}

void require_no_heading_of_other_build(const reading::Table& table, std::string_view build) {
    for (const auto& heading : table.header().keywords()) {
        const auto label = split_off_build(heading).build;
        if (label && *label != build) fail_on_stated_build("the header of " + table.name(), *label, build);
    }
}

}  // namespace bioeth::genomics
