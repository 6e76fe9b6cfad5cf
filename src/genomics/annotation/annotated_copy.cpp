// A VCF's lines are changed as text, since htslib would spell their numbers anew.

#include "genomics/annotation/annotated_copy.hpp"

#include <fcntl.h>
#include <htslib/hfile.h>
#include <htslib/vcf.h>

#include "reading/limits.hpp"
#include "reading/line_reader.hpp"

namespace bioeth::genomics {
namespace {

using BcfHeader = Owned<bcf_hdr_t, bcf_hdr_destroy>;
/// For each field, its text for each ALT. None if no ALT has any.
using Columns = std::vector<std::vector<std::string>>;

constexpr std::size_t kInfoColumn = 7;

std::vector<std::string> header_lines_of(const Annotation& annotation) {
    constexpr std::array kTypeNames{"Integer", "Float", "String"};
    std::vector<std::string> lines;
    for (const auto& [id, type, description] : annotation.fields)
        lines.push_back(fmt::format(R"(##INFO=<ID={},Number=A,Type={},Description="{}">)", id,
                                    kTypeNames.at(static_cast<std::size_t>(type)), description));
    for (const auto& source : annotation.sources) lines.push_back(fmt::format("##{}={}", annotation.key, source));
    return lines;
}

/// Whether `text` begins with the name of one of the fields, up to an `end`.
bool names_field(const Annotation& annotation, std::string_view text, char end) {
    return std::ranges::count(annotation.fields, text.substr(0, text.find(end)), &InfoField::id) > 0;
}

std::string annotated_text_header(reading::InputFile file, const Annotation& annotation) {
    constexpr std::string_view kInfoStart = "##INFO=<ID=";
    reading::LineReader lines{std::move(file), reading::limits::kVariantRecord};
    const auto source_start = fmt::format("##{}=", annotation.key);
    std::string header;
    while (const auto line = lines.next()) {
        if (line->starts_with("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"))
            return fmt::format("{}{}\n{}\n", header, join(header_lines_of(annotation), "\n"), *line);
        if (line->starts_with("#CHROM")) break;
        const bool is_ours =
            line->starts_with(source_start) ||
            (line->starts_with(kInfoStart) && names_field(annotation, line->substr(kInfoStart.size()), ','));
        if (!is_ours && !trim(*line).empty()) header.append(*line).push_back('\n');
    }
    fail(Errc::bad_input, "{} lacks the columns #CHROM POS ID REF ALT QUAL FILTER INFO", lines.file().name());
}

BcfHeader annotated_binary_header(reading::InputFile file, const Annotation& annotation) {
    // The magic, and the length of the text.
    constexpr std::size_t kPreamble = 9;
    std::string text;
    const auto read_to = [&](std::size_t size) {
        while (text.size() < size) {
            const auto piece = file.read_piece();
            if (piece.empty()) file.fail_damaged();
            text += piece;
        }
    };
    read_to(kPreamble);
    const std::size_t size = le_to_u32(bytes_of(text).data() + kPreamble - 4);
    read_to(kPreamble + size);
    text = text.substr(kPreamble, size);
    BcfHeader header{bcf_hdr_init("r")};
    if (bcf_hdr_parse(header.get(), text.data()) != 0) file.fail_damaged();
    for (const auto& field : annotation.fields)
        bcf_hdr_remove(header.get(), BCF_HL_INFO, std::string{field.id}.c_str());
    bcf_hdr_remove(header.get(), BCF_HL_GEN, std::string{annotation.key}.c_str());
    for (const auto& line : header_lines_of(annotation))
        ensure(bcf_hdr_append(header.get(), line.c_str()) == 0, "htslib takes our header lines");
    if (bcf_hdr_sync(header.get()) != 0) file.fail_damaged();
    return header;
}

Columns columns_of(const Annotation& annotation, std::span<const PatientAllele> alleles) {
    Columns columns(annotation.fields.size());
    if (std::ranges::none_of(alleles, &PatientAllele::is_wanted)) return columns;
    for (std::size_t alt = 0; alt < alleles.size(); ++alt) {
        auto values = annotation.values_of(alleles[alt]);
        for (std::size_t field = 0; field < columns.size(); ++field) {
            if (values.at(field).empty()) continue;
            columns[field].resize(alleles.size(), ".");
            columns[field][alt] = std::move(values[field]);
        }
    }
    return columns;
}

std::string annotated_line(std::string_view line, const Annotation& annotation, const Columns& columns) {
    std::size_t start = 0;
    for (std::size_t column = 0; column < kInfoColumn; ++column) start = line.find('\t', start) + 1;
    const auto info = line.substr(start, line.find('\t', start) - start);
    std::vector<std::string> entries;
    for (const auto entry : split(info, ';')) {
        if (!is_one_of(trim(info), {"", "."}) && !names_field(annotation, entry, '=')) entries.emplace_back(entry);
    }
    for (std::size_t field = 0; field < columns.size(); ++field) {
        if (!columns[field].empty())
            entries.push_back(fmt::format("{}={}", annotation.fields[field].id, join(columns[field], ",")));
    }
    return fmt::format("{}{}{}\n", line.substr(0, start), entries.empty() && !info.empty() ? "." : join(entries, ";"),
                       line.substr(start + info.size()));
}

/// With no values, it removes the field. False for a damaged row.
bool set_info(const bcf_hdr_t* header, bcf1_t* row, const InfoField& field, const std::vector<std::string>& values) {
    const std::string id{field.id};
    if (values.empty() || field.type == InfoField::Type::text)
        return bcf_update_info_string(header, row, id.c_str(), values.empty() ? nullptr : join(values, ",").c_str()) ==
               0;
    const auto size = static_cast<int>(values.size());
    if (field.type == InfoField::Type::integer) {
        std::vector<std::int32_t> numbers;
        for (const auto& value : values) numbers.push_back(value == "." ? bcf_int32_missing : std::stoi(value));
        return bcf_update_info_int32(header, row, id.c_str(), numbers.data(), size) == 0;
    }
    std::vector<float> numbers(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        bcf_float_set_missing(numbers[i]);
        if (values[i] != ".") numbers[i] = std::stof(values[i]);
    }
    return bcf_update_info_float(header, row, id.c_str(), numbers.data(), size) == 0;
}

/// The reader has checked every value's type, but for a second GT, which htslib could not print.
bool is_printable(const bcf_hdr_t* header, const bcf1_t* row) {
    const int genotype = bcf_hdr_id2int(header, BCF_DT_ID, "GT");
    return std::ranges::count(std::span{row->d.fmt, row->n_fmt}, genotype, &bcf_fmt_t::id) <= 1;
}

/// Takes a header and records as text or as htslib has them.
class VcfOutput {
public:
    VcfOutput(const Descriptor& file, const std::string& name, VcfFormat format) : name_{name}, format_{format} {
        constexpr std::array kModes{"w", "wz", "wb"};
        auto* const raw = hdopen(fcntl(file.get(), F_DUPFD_CLOEXEC, 0), "w");
        require_written(raw != nullptr);
        file_.reset(hts_hopen(raw, "output", kModes.at(static_cast<std::size_t>(format))));
        if (!file_) hclose_abruptly(raw);
        require_written(file_ != nullptr);
    }

    VcfOutput(const VcfOutput&) = delete;
    VcfOutput& operator=(const VcfOutput&) = delete;
    ~VcfOutput() { ks_free(&text_); }

    void begin(BcfHeader header) {
        header_ = std::move(header);
        require_written(bcf_hdr_write(file_.get(), header_.get()) == 0);
    }
    void begin(std::string text, const std::string& input_name) {
        if (format_ != VcfFormat::bcf) return write_text(text);
        BcfHeader header{bcf_hdr_init("r")};
        if (bcf_hdr_parse(header.get(), text.data()) != 0)
            fail(Errc::bad_input, "the header of {} cannot be turned into BCF; write a VCF", input_name);
        begin(std::move(header));
    }
    [[nodiscard]] const bcf_hdr_t* header() const { return header_.get(); }

    void add(bcf1_t* row) { require_written(bcf_write(file_.get(), header_.get(), row) == 0); }
    void add(std::string_view line, const VariantFile& input) {
        if (format_ != VcfFormat::bcf) return write_text(line);
        if (vcf_parse(hold(line.substr(0, line.size() - 1)), header_.get(), row_.get()) != 0 || row_->errcode != 0)
            input.fail_here("BCF needs each contig, filter and field to be as the header declares it; write a VCF");
        add(row_.get());
    }

    void close() { require_written(hts_close(file_.release()) == 0); }

private:
    /// htslib may reallocate the text that it is given.
    kstring_t* hold(std::string_view text) {
        if (kputsn(text.data(), text.size(), ks_clear(&text_)) < 0) throw std::bad_alloc{};
        return &text_;
    }
    void write_text(std::string_view lines) { require_written(vcf_write_line(file_.get(), hold(lines)) == 0); }

    void require_written(bool is_written) const {
        if (!is_written) fail(Errc::bad_input, "cannot write {}: {}", name_, std::generic_category().message(errno));
    }

    const std::string& name_;
    VcfFormat format_;
    Owned<htsFile, hts_close> file_;
    BcfHeader header_;
    Owned<bcf1_t, bcf_destroy> row_{bcf_init()};
    kstring_t text_{};
};

}  // namespace

void write_annotated(const PatientFile& input, const std::string& build, const Annotation& annotation, VcfFormat format,
                     const Descriptor& output, const std::string& output_name) {
    // Only a header within the reader's limits goes to htslib.
    const bool is_binary = VariantFile::open(input.open(), build)->file().format() == reading::InputFile::Format::bcf;
    VcfOutput copy{output, output_name, format};
    if (is_binary) {
        copy.begin(annotated_binary_header(input.open(), annotation));
    } else {
        copy.begin(annotated_text_header(input.open(), annotation), input.name());
    }
    input.read(build, [&](VariantFile& file, std::span<const PatientAllele> alleles) {
        const auto columns = columns_of(annotation, alleles);
        if (!is_binary) return copy.add(annotated_line(file.line(), annotation, columns), file);
        auto* const row = file.binary_row();
        bool is_sound = is_printable(copy.header(), row);
        for (std::size_t field = 0; is_sound && field < columns.size(); ++field)
            is_sound = set_info(copy.header(), row, annotation.fields[field], columns[field]);
        if (!is_sound) file.fail_here("the record is damaged");
        copy.add(row);
    });
    copy.close();
}

}  // namespace bioeth::genomics
