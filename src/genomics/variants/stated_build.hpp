#pragma once

#include "reading/column_choice.hpp"

namespace bioeth::genomics {

/// The one build that a value, a sentence or the path of a genome names. In a path, the file's own name goes first.
[[nodiscard]] std::optional<std::string> build_named_in(std::string_view text);

/// The build that a line such as "##reference=hs37d5.fa" or "# Genome build: 38" states.
[[nodiscard]] std::optional<std::string> build_stated_by(std::string_view line);

/// Errc::bad_input, naming both builds, if build_named_in() the text is another than `build`.
void require_named_build(std::string_view text, std::string_view where, std::string_view build);

/// Errc::bad_input, naming both builds, if `line` states another than `build`. A line that only mentions another draws
/// a warning.
void check_build_of_line(std::string_view line, const std::string& where, std::string_view build,
                         reading::Findings& findings);
/// The same for each line of the table's preamble.
void check_build_of_preamble(const reading::Table& table, std::string_view build, reading::Findings& findings);

[[noreturn]] void fail_on_stated_build(std::string_view where, std::string_view stated, std::string_view build);

/// A column such as "assembly", which gives each row's build.
class BuildColumn {
public:
    BuildColumn(reading::ColumnChoice& choice, std::string build);

    /// False, and counted in `findings`, if the current row is on another build.
    [[nodiscard]] bool admits(const reading::Table& table, reading::Findings& findings);
    /// The first other build that some row has named.
    [[nodiscard]] const std::optional<std::string>& other_build() const { return other_build_; }

private:
    std::optional<std::size_t> column_;
    std::string build_;
    std::optional<std::string> other_build_;
};

inline constexpr std::string_view kOtherBuild = "skipped: on another genome build";

/// A heading such as pos_hg19 in two parts.
struct LabelledHeading {
    std::string keyword;
    std::optional<std::string> build;
};
[[nodiscard]] LabelledHeading split_off_build(const std::string& keyword);

/// With headings such as pos_hg38 cut to their first part, and emptied if they are of another build than `build`.
/// A plain heading gives way to one that names the build.
[[nodiscard]] reading::Header on_build(const reading::Header& header, std::optional<std::string_view> build);
/// Errc::bad_input, naming both builds, if a heading names another than `build`.
void require_no_heading_of_other_build(const reading::Table& table, std::string_view build);

}  // namespace bioeth::genomics
