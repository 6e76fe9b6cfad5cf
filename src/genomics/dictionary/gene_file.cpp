#include "genomics/dictionary/gene_file.hpp"

#include "core/text.hpp"
#include "genomics/dictionary/dictionary_format.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/span_index.hpp"
#include "genomics/variants/stated_build.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::size_t kFeatureColumns = 9;

/// A gene's own row stands for it if it has one, and else the rows of its transcripts, or else any that name it.
enum class Rank { part, transcript, gene };

struct Annotated {
    std::string name;
    Rank rank = Rank::part;
    std::vector<std::pair<std::string, Span>> spans = {};
};

bool is_feature_file(reading::InputFile& file) {
    if (file.format() != reading::InputFile::Format::text) return false;
    for (const auto line : words(file.peek_text(), "\r\n")) {
        if (line.starts_with("##gff-version")) return true;
        const auto cells = split(line, '\t');
        if (!line.starts_with('#') && cells.size() > 1)
            return cells.size() >= kFeatureColumns && !parse_digits(cells[2]);
    }
    return false;
}

/// GFF3 writes key=value, and GTF key "value". Empty if absent.
std::string_view attribute(std::string_view attributes, std::string_view key) {
    for (auto entry : words(attributes, ";")) {
        entry = trim(entry);
        if (!entry.starts_with(key)) continue;
        const auto rest = trim(entry.substr(key.size()));
        const bool has_sign = rest.starts_with('=');
        // With neither a sign nor any kind of space after it, this is the start of a longer key.
        if (!has_sign && key.size() + rest.size() == entry.size()) continue;
        const auto value = words(trim(rest.substr(has_sign ? 1 : 0)), "\",");
        if (!value.empty()) return trim(value.front());
    }
    return {};
}

class GeneReader {
public:
    GeneReader(const Dictionary& dictionary, reading::Findings& findings)
        : dictionary_{dictionary}, findings_{findings} {}

    void read(reading::InputFile file) {
        if (!is_feature_file(file)) {
            return for_each_bed_row(std::move(file), dictionary_.build(), findings_,
                                    [this](const auto& chrom, Span span, std::string_view name, const auto& table) {
                                        add(table.used(name), Rank::gene, chrom, span, table);
                                    });
        }
        lines_.emplace(std::move(file), reading::limits::kTableRow, reading::limits::kVariantTable);
        for (auto line = lines_->next(); line && !line->starts_with("##FASTA"); line = lines_->next()) {
            if (line->starts_with('#')) check_build(*line);
            if (!line->starts_with('#') && !trim(*line).empty()) read_feature(*line);
        }
    }

    [[nodiscard]] std::string where() const { return fmt::format("{}:{}", lines_->file().name(), lines_->number()); }

    std::vector<Dictionary::Gene> finish() && {
        std::vector<Dictionary::Gene> genes;
        std::vector<std::tuple<std::string_view, Span, std::uint32_t>> all;
        for (const auto& [key, annotated] : by_name_) {
            for (const auto& [chrom, span] : annotated.spans) all.emplace_back(chrom, span, genes.size());
            genes.push_back({annotated.name});
        }
        std::ranges::sort(all);
        SpanIndex index;
        for (const auto& [chrom, span, gene] : all) index.add(std::string{chrom}, span, gene);
        assign_markers(index, genes);
        for (const auto& [chrom, span, number] : all) {
            auto& gene = genes[number];
            if (gene.chrom != chrom) continue;
            if (gene.first_base == 0) gene.first_base = static_cast<std::uint32_t>(span.first);
            gene.last_base = std::max(gene.last_base, static_cast<std::uint32_t>(span.last));
        }
        std::erase_if(genes, [](const auto& gene) { return gene.markers.empty(); });
        findings_.notes.push_back(
            fmt::format("{} of {} genes hold variants of the panel", genes.size(), by_name_.size()));
        return genes;
    }

private:
    void check_build(std::string_view comment) {
        const auto& build = dictionary_.build();
        // Ensembl and NCBI state it so, and GENCODE mentions it in a description.
        if (comment.starts_with("#!genome-") || comment.starts_with("##genome-")) {
            if (const auto stated = build_named_in(comment); stated && *stated != build)
                fail_on_stated_build(where(), *stated, build);
        }
        if (comment.starts_with("##description")) check_build_of_line(comment, where(), build, findings_);
    }

    void read_feature(std::string_view line) {
        auto cells = split(line, '\t');
        cells.resize(std::max(cells.size(), kFeatureColumns));
        const auto chrom = canonical_chromosome(trim(cells[0]));
        const auto first = parse_digits(trim(cells[3]));
        const auto last = parse_digits(trim(cells[4]));
        if (!chrom || !first || !last || *first == 0 || *first > *last || *last > kMaxPosition || cells[8].empty()) {
            fail(Errc::bad_input,
                 "{}: a row of GFF3 or GTF has nine columns with tabs between them, and a one-based start and end in "
                 "the fourth and fifth",
                 where());
        }
        const auto type = lower(trim(cells[2]));
        const bool is_gene = type == "gene" || type == "pseudogene" || type.ends_with("_gene");
        std::string_view name;
        for (const std::string_view key : {"gene_name", "gene", "Name", "gene_id"}) {
            // Elsewhere, Name is that of a transcript or an exon.
            if (name.empty() && (is_gene || key != "Name")) name = attribute(cells[8], key);
        }
        if (name.empty() && !is_gene) return;
        if (std::exchange(contig_, cells[0]) != cells[0])
            require_build(lines_->file().name(), cells[0], 0, dictionary_.build());
        const auto rank = is_gene                                   ? Rank::gene
                          : is_one_of(type, {"transcript", "mrna"}) ? Rank::transcript
                                                                    : Rank::part;
        add(name, rank, *chrom, {*first, *last}, *this);
    }

    template <typename Source>
    void add(std::string_view name, Rank rank, const std::string& chrom, Span span, const Source& source) {
        if (!dictionary_format::is_gene_name(name))
            return findings_.count_row("skipped: no gene name of up to 64 letters, digits and plain signs", source);
        auto& gene = by_name_.try_emplace(upper(name), Annotated{std::string{name}}).first->second;
        if (rank < gene.rank) return;
        if (std::exchange(gene.rank, rank) < rank) gene.spans.clear();
        gene.spans.emplace_back(chrom, span);
    }

    void assign_markers(const SpanIndex& index, std::vector<Dictionary::Gene>& genes) const {
        std::vector<std::uint32_t> found;
        for (const auto& [chrom, markers] : dictionary_.chromosomes()) {
            for (auto position = markers.first; position < markers.last; ++position) {
                const auto [pos, ref, alt] = dictionary_.site(position);
                index.find(chrom, span_of(pos, ref, alt), found);
                for (const auto number : found) {
                    auto& runs = genes[number].markers;
                    if (runs.empty()) genes[number].chrom = chrom;
                    if (runs.empty() || runs.back().last < position) runs.push_back({position, position});
                    runs.back().last = position + 1;
                }
            }
        }
    }

    const Dictionary& dictionary_;
    reading::Findings& findings_;
    std::optional<reading::LineReader> lines_;
    std::string contig_;
    /// By the name in upper case.
    std::map<std::string, Annotated> by_name_;
};

}  // namespace

std::vector<Dictionary::Gene> read_genes(const fs::path& path, const Dictionary& dictionary,
                                         reading::Findings& findings) {
    GeneReader reader{dictionary, findings};
    reader.read(reading::InputFile{path});
    auto genes = std::move(reader).finish();
    if (genes.empty()) {
        fail(
            Errc::bad_input,
            "no gene of {} holds a variant of the panel; it must be GFF3, GTF, or BED with names in its fourth column, "
            "on {}",
            path.string(), dictionary.build());
    }
    return genes;
}

}  // namespace bioeth::genomics
