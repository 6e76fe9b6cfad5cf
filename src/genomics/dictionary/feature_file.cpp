#include "genomics/dictionary/feature_file.hpp"

#include "core/text.hpp"
#include "genomics/dictionary/gene_names.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/stated_build.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::size_t kFeatureColumns = 9;

bool is_feature_comment(std::string_view line) {
    return line.starts_with('#') || line.starts_with("track ") || line.starts_with("browser ");
}

/// The part of a comment in which Ensembl, NCBI or GENCODE states the build. Empty for any other comment.
std::string_view build_statement_in(std::string_view comment) {
    const auto key = keyword(comment);
    if (comment.starts_with("#!genome-") || comment.starts_with("##genome-")) return comment;
    if (!key.starts_with("description")) return {};
    // A lifted release names the build that it came from first.
    for (const std::string_view lead : {"mapped to ", "genome ("}) {
        if (const auto at = comment.find(lead); at != std::string_view::npos)
            return comment.substr(at, comment.find_first_of(",)", at) - at);
    }
    return {};
}

/// Ensembl's GFF3 marks genes and transcripts by their ids, and has given both such types as RNA and pseudogene.
bool is_gene_row(std::string_view type, std::string_view attributes) {
    const auto id = gene_attribute(attributes, "id");
    if (id.starts_with("gene:")) return true;
    return (type == "gene" || type == "pseudogene" || type.ends_with("_gene")) && !id.starts_with("transcript:");
}

}  // namespace

bool FeatureFile::recognises(reading::InputFile& file) {
    if (file.format() != reading::InputFile::Format::text) return false;
    for (const auto line : words(file.peek_text(), "\r\n")) {
        if (line.starts_with("##gff-version")) return true;
        const auto cells = split(line, '\t');
        if (is_feature_comment(line) || cells.size() == 1) continue;
        return cells.size() >= kFeatureColumns && !parse_digits(cells[2]) && parse_digits(trim(cells[3])) &&
               is_one_of(trim(cells[6]), {"+", "-", ".", "?"});
    }
    return false;
}

FeatureFile::FeatureFile(reading::InputFile file, std::string build, reading::Findings& findings)
    : lines_{std::move(file), reading::limits::kTableRow, reading::limits::kVariantTable},
      build_{std::move(build)},
      findings_{findings} {}

std::string FeatureFile::where() const {
    return fmt::format("{}:{}", lines_.file().name(), lines_.number());
}

void FeatureFile::check_build_of_comment(std::string_view line) {
    if (const auto parts = words(line); parts.size() == 4 && parts[0] == "##sequence-region")
        require_build(lines_.file().name(), parts[1], parse_digits(parts[3]).value_or(0), build_);
    require_named_build(build_statement_in(line), where(), build_);
    check_build_of_line(line, where(), build_, findings_);
}

FeatureFile::Feature FeatureFile::read_feature(std::string_view line) {
    auto cells = split(line, '\t');
    cells.resize(std::max(cells.size(), kFeatureColumns));
    auto chrom = canonical_chromosome(trim(cells[0]));
    const auto first = parse_digits(trim(cells[3]));
    const auto last = parse_digits(trim(cells[4]));
    const auto attributes = cells[8];
    if (!chrom || !first || !last || *first == 0 || *first > *last || *last > kMaxPosition || attributes.empty()) {
        fail(Errc::bad_input,
             "{}: a row of GFF3 or GTF has nine columns with tabs between them, and a one-based start and end in the "
             "fourth and fifth",
             where());
    }
    // A row from the first base may be the whole chromosome.
    require_build(lines_.file().name(), trim(cells[0]), *first == 1 ? *last : 0, build_);
    // UCSC writes hg19_refGene as the source, and Ensembl GRCh37.
    if (!sources_.contains(cells[1])) require_named_build(*sources_.emplace(cells[1]).first, where(), build_);

    Feature feature{std::move(*chrom),
                    {*first, *last},
                    is_gene_row(lower(trim(cells[2])), attributes),
                    gene_symbol_in(attributes),
                    gene_attribute(attributes, "gene_id")};
    // Elsewhere, Name is that of a transcript or an exon.
    if (feature.symbol.empty() && feature.is_gene) feature.symbol = gene_attribute(attributes, "name");
    return feature;
}

std::optional<FeatureFile::Feature> FeatureFile::next() {
    for (auto line = lines_.next(); line && !line->starts_with("##FASTA"); line = lines_.next()) {
        if (is_feature_comment(*line)) {
            check_build_of_comment(*line);
        } else if (!trim(*line).empty()) {
            auto feature = read_feature(*line);
            if (feature.is_gene || !feature.symbol.empty() || !feature.gene_id.empty()) return feature;
        }
    }
    return std::nullopt;
}

}  // namespace bioeth::genomics
