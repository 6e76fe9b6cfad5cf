#pragma once

#include <gmock/gmock.h>

#include <map>

#include "genomics/cohort/counting.hpp"
#include "genomics/dictionary/panel.hpp"
#include "support/support.hpp"

namespace bioeth::genomics {

using Strings = std::vector<std::string>;
/// Carriers by "variant", or by "variant sex age phenotype" where a cell is filtered.
using Cells = std::map<std::string, std::uint64_t>;

inline const std::string kAToC = "1:100:A>C";
inline const std::string kAToG = "1:100:A>G";

/// A VCF from rows such as "1 100 A C 0/1 0/0": chromosome, position, REF, ALT and a GT for each of `samples`.
std::string vcf(const std::string& samples, const Strings& rows, const std::string& meta = "");
/// With tabs for spaces.
std::string tabbed(std::string text);
Dictionary dictionary_of(const Strings& variants, DictionaryInfo info = {"GRCh38"});
Strings variants_of(const Dictionary& dictionary);
Cells cells_of(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout);
/// Everything that would be shown, one finding a line.
std::string text_of(const reading::Findings& findings);
/// The findings that stop any upload.
Strings stops_in(const reading::Findings& findings);

/// Saves `text` through htslib in the given mode: "wg" is gzip, "w" bgzip.
void write_compressed(const std::string& path, std::string_view text, const char* mode);
/// Converts a VCF that declares its contigs.
void write_bcf(const std::string& path, const std::string& vcf_path);
/// A zip archive of named parts.
void write_zip(const std::string& path, const std::map<std::string, std::string>& parts);
/// A workbook from the XML of each sheet's rows. Style 1 pads numbers to five digits.
void write_workbook(const std::string& path, const Strings& sheets, const std::string& shared_strings = "");
/// The XML of a sheet with these comma-separated lines.
std::string sheet_of(std::string_view csv);

/// One clean comma-separated table with a header, in every other way that people save it.
std::map<std::string, std::string> resaved(const std::string& csv);

/// Reads files from a scratch folder, and keeps the findings of the last reading.
class FilesTest : public testing::Test {
protected:
    std::string file(std::string_view content) { return scratch.write("f" + std::to_string(++files_), content); }
    Cells count_paths(const Strings& paths, const Dictionary& dictionary, const CellLayout& layout = {});
    Cells count(const std::string& content, const Strings& variants, const CellLayout& layout = {}) {
        return count_paths({file(content)}, dictionary_of(variants), layout);
    }
    Strings build_path(const std::string& path);
    Strings build(const std::string& content) { return build_path(file(content)); }
    [[nodiscard]] std::string found() const { return text_of(findings); }
    [[nodiscard]] Strings stops() const { return stops_in(findings); }

    test::Scratch scratch;
    CountRequest request;
    PanelRequest panel{.info = {"GRCh38"}};
    reading::Findings findings;

private:
    int files_ = 0;
};

/// The message of the Errc::bad_input that `work` throws.
std::string refusal(const std::function<void()>& work);

}  // namespace bioeth::genomics
