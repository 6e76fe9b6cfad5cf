#include "genomics/dictionary/gene_file.hpp"

#include "core/text.hpp"
#include "genomics/dictionary/dictionary_format.hpp"
#include "genomics/dictionary/feature_file.hpp"
#include "genomics/dictionary/gene_names.hpp"
#include "genomics/variants/region_table.hpp"
#include "genomics/variants/span_index.hpp"

namespace bioeth::genomics {
namespace {

/// On each chromosome, a gene's own rows stand for it if it has any, and else all the rows that name it.
struct Annotated {
    std::string name;
    Regions::Spans own = {};
    Regions::Spans parts = {};

    void add(const std::string& chrom, Span span, bool is_own) {
        if (is_own || !own.contains(chrom)) (is_own ? own : parts)[chrom].push_back(span);
    }

    void absorb(const Annotated& other) {
        for (const bool is_own : {true, false}) {
            for (const auto& [chrom, spans] : is_own ? other.own : other.parts) {
                for (const auto span : spans) add(chrom, span, is_own);
            }
        }
    }
};

struct GeneSpan {
    std::string_view chrom;
    Span span;
    std::size_t gene;
};

class GeneReader {
public:
    GeneReader(const Dictionary& dictionary, reading::Findings& findings)
        : dictionary_{dictionary}, findings_{findings} {}

    void read(RegionTable regions) {
        while (regions.next()) {
            for (const auto name : names_in(regions.table().used(regions.name()), regions.table()))
                gene_named(name).add(regions.chrom(), regions.span(), true);
        }
        doubt_ = regions.doubt();
    }

    void read(FeatureFile features) {
        // A row with just a gene_id belongs to the symbol that any other row gives that id.
        std::map<std::string, Annotated, std::less<>> by_id;
        std::map<std::string, std::string, std::less<>> symbols;
        while (const auto feature = features.next()) {
            const auto& [chrom, span, is_gene, symbol, id] = *feature;
            const auto names = names_in(symbol.empty() ? id : symbol, features);
            for (const auto name : names)
                (symbol.empty() ? by_id[std::string{name}] : gene_named(name)).add(chrom, span, is_gene);
            if (!symbol.empty() && names.size() == 1 && !symbols.contains(id)) symbols.emplace(id, names.front());
        }
        for (const auto& [id, rows] : by_id) {
            const auto symbol = symbols.find(id);
            gene_named(symbol == symbols.end() ? id : symbol->second).absorb(rows);
        }
    }

    std::vector<Dictionary::Gene> finish() && {
        std::vector<Dictionary::Gene> genes;
        std::vector<GeneSpan> all;
        for (auto& [key, annotated] : by_name_) {
            // merge() leaves behind the chromosomes that have own rows.
            annotated.own.merge(annotated.parts);
            const Regions merged{annotated.own};
            for (const auto& [chrom, rows] : annotated.own) {
                for (const auto span : merged.on(chrom)) all.push_back({chrom, span, genes.size()});
            }
            genes.push_back({annotated.name});
        }
        std::ranges::sort(all, {}, &GeneSpan::span);
        assign_markers(all, genes);
        for (const auto& [chrom, span, number] : all) {
            auto& gene = genes[number];
            if (gene.chrom != chrom) continue;
            if (gene.first_base == 0) gene.first_base = static_cast<std::uint32_t>(span.first);
            gene.last_base = static_cast<std::uint32_t>(span.last);
        }
        std::erase_if(genes, [](const auto& gene) { return gene.markers.empty(); });
        findings_.notes.push_back(
            fmt::format("{} of {} genes hold variants of the panel", genes.size(), by_name_.size()));
        return genes;
    }

private:
    template <typename Source>
    std::vector<std::string_view> names_in(std::string_view label, const Source& source) {
        auto names = gene_names_in(label);
        const auto unfit = std::erase_if(names, std::not_fn(dictionary_format::is_gene_name));
        if (names.empty()) {
            findings_.count_row("skipped: no gene name of up to 64 letters, digits and plain signs", source);
        } else if (unfit > 0) {
            findings_.count_row("with a gene name skipped: it is not up to 64 letters, digits and plain signs", source);
        }
        return names;
    }

    Annotated& gene_named(std::string_view name) {
        return by_name_.try_emplace(upper(name), Annotated{std::string{name}}).first->second;
    }

    /// `all` is in the order of its starts.
    void assign_markers(const std::vector<GeneSpan>& all, std::vector<Dictionary::Gene>& genes) const {
        SpanIndex index;
        for (std::uint32_t i = 0; i < all.size(); ++i) index.add(std::string{all[i].chrom}, all[i].span, i);
        std::vector<std::uint32_t> found;
        for (const auto& [chrom, markers] : dictionary_.chromosomes()) {
            for (auto position = markers.first; position < markers.last; ++position) {
                const auto [pos, ref, alt] = dictionary_.site(position);
                const auto span = span_of(pos, ref, alt);
                index.find(chrom, span, found);
                for (const auto number : found) {
                    auto& gene = genes[all[number].gene];
                    if (!doubt_.empty() && span.last == all[number].span.first) {
                        fail(Errc::bad_input, "{}. It decides whether {} lies in {}", doubt_,
                             printable(to_string(dictionary_.at(position))), gene.name);
                    }
                    auto& runs = gene.markers;
                    if (runs.empty()) gene.chrom = chrom;
                    if (runs.empty() || runs.back().last < position) runs.push_back({position, position});
                    runs.back().last = position + 1;
                }
            }
        }
    }

    const Dictionary& dictionary_;
    reading::Findings& findings_;
    /// By the name in upper case.
    std::map<std::string, Annotated> by_name_;
    /// As RegionTable::doubt(). It matters only if a variant lies on a base that is in doubt.
    std::string doubt_;
};

}  // namespace

std::vector<Dictionary::Gene> read_genes(const fs::path& path, const Dictionary& dictionary,
                                         reading::Findings& findings) {
    GeneReader reader{dictionary, findings};
    if (reading::InputFile file{path}; FeatureFile::recognises(file)) {
        reader.read(FeatureFile{std::move(file), dictionary.build(), findings});
    } else {
        reader.read(RegionTable{std::move(file), dictionary.build(), findings});
    }
    auto genes = std::move(reader).finish();
    if (genes.empty()) {
        fail(Errc::bad_input,
             "no gene of {} holds a variant of the panel; it must be GFF3, GTF, BED with names in its fourth column, "
             "or a table with a gene column, on {}",
             path.string(), dictionary.build());
    }
    return genes;
}

}  // namespace bioeth::genomics
