#include "fixtures.hpp"

#include <htslib/bgzf.h>
#include <htslib/vcf.h>
#include <zip.h>

#include "core/owned.hpp"
#include "core/text.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "genomics/dictionary/dictionary_builder.hpp"

namespace bioeth::genomics {
namespace {

std::string replaced(std::string_view text, char letter, std::string_view with) {
    const auto pieces = split(text, letter);
    return join({pieces.begin(), pieces.end()}, with);
}

/// For ASCII alone.
std::string widened(std::string_view text, std::size_t width, bool little_endian) {
    std::string wide;
    for (const char letter : text) {
        const std::string zeros(width - 1, '\0');
        wide += little_endian ? letter + zeros : zeros + letter;
    }
    return wide;
}

}  // namespace

std::string tabbed(std::string text) {
    std::ranges::replace(text, ' ', '\t');
    return text;
}

std::string vcf(const std::string& samples, const Strings& rows, const std::string& meta) {
    auto text = "##fileformat=VCFv4.3\n" + meta + "#CHROM POS ID REF ALT QUAL FILTER INFO" +
                (samples.empty() ? "" : " FORMAT " + samples) + '\n';
    for (const auto& row : rows) {
        const auto fields = words(row);
        text += fmt::format("{} {} . {} {} . PASS .", fields[0], fields[1], fields[2], fields[3]);
        if (!samples.empty()) text += " GT " + join({fields.begin() + 4, fields.end()}, " ");
        text += '\n';
    }
    return tabbed(text);
}

Dictionary dictionary_of(const Strings& variants, DictionaryInfo info) {
    DictionaryBuilder builder{std::move(info)};
    for (const auto& variant : variants) builder.add(parse_variant(variant));
    return std::move(builder).finish();
}

Strings variants_of(const Dictionary& dictionary) {
    Strings variants;
    for (std::uint32_t i = 0; i < dictionary.size(); ++i) variants.push_back(to_string(dictionary.at(i)));
    return variants;
}

Cells cells_of(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout) {
    Cells cells;
    for (const auto [cell, carriers] : counts.cells) {
        const auto offset = static_cast<std::uint32_t>(cell % layout.cells_per_marker());
        auto name = to_string(dictionary.at(static_cast<std::uint32_t>(cell / layout.cells_per_marker())));
        if (offset != 0) {
            for (const auto& part : describe(layout.selection(offset))) name += ' ' + part;
        }
        EXPECT_TRUE(cells.emplace(name, carriers).second) << name << " comes twice";
    }
    return cells;
}

std::string text_of(const reading::Findings& findings) {
    std::string text;
    for (const auto& line : findings.notes) text += line + '\n';
    for (const auto& [fate, rows] : findings.rows)
        text += fmt::format("{} rows {} at {}\n", rows.count, fate, rows.first);
    for (const auto& line : findings.warnings) text += "warning: " + line + '\n';
    for (const auto& [finding, line] : findings.raised) text += fmt::format("{}: {}\n", kind_of(finding).name, line);
    return text;
}

void write_compressed(const std::string& path, std::string_view text, const char* mode) {
    const Owned<BGZF, bgzf_close> file{bgzf_open(path.c_str(), mode)};
    ensure(file && bgzf_write(file.get(), text.data(), text.size()) >= 0, "cannot compress");
}

void write_bcf(const std::string& path, const std::string& vcf_path) {
    const Owned<htsFile, hts_close> in{hts_open(vcf_path.c_str(), "r")};
    const Owned<htsFile, hts_close> out{hts_open(path.c_str(), "wb")};
    const Owned<bcf_hdr_t, bcf_hdr_destroy> header{bcf_hdr_read(in.get())};
    const Owned<bcf1_t, bcf_destroy> row{bcf_init()};
    ensure(header && bcf_hdr_write(out.get(), header.get()) == 0, "cannot write a BCF header");
    while (bcf_read(in.get(), header.get(), row.get()) == 0) {
        ensure(bcf_write(out.get(), header.get(), row.get()) == 0, "cannot write a BCF record");
    }
}

void write_zip(const std::string& path, const std::map<std::string, std::string>& parts) {
    auto* const archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto& [name, content] : parts) {
        zip_file_add(archive, name.c_str(), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
    }
    ensure(zip_close(archive) == 0, "cannot write an archive");
}

void write_workbook(const std::string& path, const Strings& sheets, const std::string& shared_strings) {
    std::map<std::string, std::string> parts{
        {"xl/strings.xml", "<sst>" + shared_strings + "</sst>"},
        {"xl/styles.xml", R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts>)"
                          R"(<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>)"}};
    std::string links = R"(<Relationship Id="a" Type="x/sharedStrings" Target="/xl/strings.xml"/>)"
                        R"(<Relationship Id="b" Type="x/styles" Target="styles.xml"/>)";
    std::string names;
    for (std::size_t i = 0; i < sheets.size(); ++i) {
        parts[fmt::format("xl/s{}.xml", i)] = "<worksheet><sheetData>" + sheets[i] + "</sheetData></worksheet>";
        links += fmt::format(R"(<Relationship Id="r{0}" Type="x/worksheet" Target="s{0}.xml"/>)", i);
        names += fmt::format(R"(<sheet name="S{0}" sheetId="{0}" r:id="r{0}"/>)", i);
    }
    parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
    parts["xl/workbook.xml"] = "<workbook><sheets>" + names + "</sheets></workbook>";
    write_zip(path, parts);
}

std::string sheet_of(std::string_view csv) {
    std::string xml;
    for (const auto line : words(csv, "\n")) {
        xml += "<row>";
        for (const auto cell : split(line, ',')) {
            xml += parse_digits(cell) && !cell.starts_with('0')
                       ? fmt::format("<c><v>{}.0</v></c>", cell)
                       : fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)", replaced(cell, '>', "&gt;"));
        }
        xml += "</row>";
    }
    return xml;
}

std::map<std::string, std::string> resaved(const std::string& csv) {
    const auto windows = replaced(csv, '\n', "\r\n");
    const auto semicolons = replaced(windows, ',', ";");
    const auto header_size = csv.find('\n');
    const auto quoted = '"' + replaced(replaced(csv, ',', "\",\""), '\n', "\"\n\"");
    const test::Scratch scratch;
    write_workbook(scratch.at("book"), {sheet_of("Read me first"), sheet_of("Export of 3 May\n" + csv)});
    write_compressed(scratch.at("gzip"), csv, "wg");
    return {{"tabs", replaced(csv, ',', "\t")},
            {"padded", replaced(csv, ',', " ,\u00a0")},
            {"quoted", quoted.substr(0, quoted.size() - 1)},
            {"old Mac", replaced(csv, '\n', "\r")},
            {"no last line end", csv.substr(0, csv.size() - 1)},
            {"capitals", upper(csv.substr(0, header_size)) + csv.substr(header_size)},
            {"empty rows", "\n,,\n" + replaced(csv, '\n', "\n\n,,\n")},
            {"empty columns", replaced(csv, '\n', ",,\n")},
            {"Excel", "\ufeffExport of 3 May\r\n;;\r\n" + semicolons},
            {"separator line", "sep=;\r\n" + semicolons},
            {"Windows-1252", "Kl\xednica S\xe3o Jo\xe3o\r\n" + windows},
            {"UTF-16", "\xff\xfe" + widened(replaced(windows, ',', "\t"), 2, true)},
            {"UTF-16 big-endian", "\xfe\xff" + widened(csv, 2, false)},
            {"UTF-32", std::string{"\xff\xfe\0\0", 4} + widened(csv, 4, true)},
            {"gzip", scratch.read("gzip")},
            {"xlsx", scratch.read("book")}};
}

Cells FilesTest::count_paths(const Strings& paths, const Dictionary& dictionary, const CellLayout& layout) {
    request.files.assign(paths.begin(), paths.end());
    findings = {};
    const auto counts = count_carriers(request, dictionary, layout, findings);
    EXPECT_TRUE(std::ranges::is_sorted(counts.cells, {}, &CellCount::cell));
    return cells_of(counts, dictionary, layout);
}

Strings stops_in(const reading::Findings& findings) {
    Strings texts;
    for (const auto& [finding, text] : findings.raised) {
        if (reading::Acceptance{}.is_stopped_by(finding)) texts.push_back(text);
    }
    return texts;
}

Strings FilesTest::build_path(const std::string& path) {
    panel.files = {path};
    findings = {};
    return variants_of(build_dictionary(panel, findings));
}

std::string refusal(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        EXPECT_EQ(error.code(), Errc::bad_input) << error.what();
        return error.what();
    }
    return "(accepted)";
}

}  // namespace bioeth::genomics
