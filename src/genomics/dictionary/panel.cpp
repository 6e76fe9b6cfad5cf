#include "genomics/dictionary/panel.hpp"

#include "core/text.hpp"
#include "genomics/dictionary/dictionary_builder.hpp"
#include "genomics/dictionary/gene_file.hpp"
#include "genomics/dictionary/scoring_file.hpp"
#include "genomics/dictionary/variant_list.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/stated_build.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

class PanelReader {
public:
    PanelReader(const PanelRequest& request, reading::Findings& findings)
        : build_{parse_build(request.info.build)},
          builder_{request.info},
          criteria_{request.criteria},
          findings_{findings},
          asked_{request.asked} {
        if (request.reference) reference_.emplace(*request.reference, build_);
        if (request.regions) regions_ = Regions::read_bed(*request.regions, build_, findings);
    }

    void read(reading::InputFile file) {
        const auto name = file.name();
        agreeing_ = differing_ = 0;
        if (VariantFile::recognises(file)) {
            criteria_.expect_filters();
            read_records(*VariantFile::open(std::move(file), build_));
        } else if (is_bim(file)) {
            read_records(*open_bim(std::move(file), build_));
        } else {
            read_table(std::move(file));
        }
        criteria_.end_file(name);
        if (suggests_another_build(agreeing_, differing_)) {
            fail(Errc::bad_input,
                 "{} of {} variants in {} do not fit the bases of {}: one of the two is not on {}, but on another "
                 "build such as {}",
                 differing_, agreeing_ + differing_, name, reference_->name(), build_, likely_other_build(build_));
        }
    }

    Dictionary finish() && {
        criteria_.end_inputs();
        if (builder_.added() == 0) fail(Errc::bad_input, "the inputs hold no variant that can go into a dictionary");
        if (unaligned_ > 0) {
            findings_.notes.push_back(fmt::format(
                "{} indels were trimmed but not left-aligned, for want of their chromosome in a --reference",
                unaligned_));
        }
        const auto added = builder_.added();
        auto dictionary = std::move(builder_).finish();
        if (added > dictionary.size()) {
            findings_.notes.push_back(fmt::format("{} repeats of a variant were merged", added - dictionary.size()));
        }
        return dictionary;
    }

private:
    template <typename Source>
    void add(Variant variant, const Source& source) {
        // As for a single question, the asked panel's own spelling stands.
        if (asked_ != nullptr && asked_->find(variant)) return keep(variant, source);
        if (reference_ && reference_->has(variant.chrom)) {
            // Callers of structural variants write N for the base before one.
            if (variant.is_symbolic() && variant.ref == "N") return keep(variant, source);
            if (!reference_->holds_ref_of(variant)) {
                ++differing_;
                return findings_.count_row("skipped: REF is not what the reference has", source);
            }
            ++agreeing_;
            reference_->left_align(variant);
        } else {
            if (reference_) findings_.count_row("kept unchecked: the reference lacks the chromosome", source);
            unaligned_ += variant.is_indel() ? 1 : 0;
        }
        keep(variant, source);
    }

    template <typename Source>
    void keep(const Variant& variant, const Source& source) {
        if (regions_ && !regions_->overlap(variant)) return findings_.count_row("skipped: outside the regions", source);
        builder_.add(variant, rsids_);
    }

    void take_rsids(Rsids rsids, bool has_several_alts) {
        rsids_ = std::move(rsids);
        // In a row that joins several sites, nothing says which allele has which.
        if (has_several_alts && rsids_.size() > 1) rsids_.clear();
    }

    [[nodiscard]] Reference* reference() { return reference_ ? &*reference_ : nullptr; }

    /// PLINK may have put the commoner allele first, whichever the genome has.
    void add_provisional(Variant variant, const VariantFile& file) {
        if (variant.chrom == "0" || variant.pos == 0) return findings_.count_row(kNoPosition, file);
        if (variant.ref == "N" && !variant.is_symbolic()) return findings_.count_row(kNotBases, file);
        const bool has_genome = reference_ && reference_->has(variant.chrom);
        if (!has_genome && !std::exchange(order_guessed_, true)) {
            findings_.raise(reading::Finding::allele_order,
                            fmt::format("{} comes from PLINK, whose REF may be just the commoner allele. Pass a "
                                        "--reference that has its chromosomes, to put each "
                                        "pair in order",
                                        file.file().name()));
        }
        if (reference_ && !variant.is_symbolic() && reference_->holds(variant.chrom, variant.pos, variant.alt)) {
            const bool both_fit = reference_->holds_ref_of(variant);
            findings_.count_row(both_fit ? "ambiguous between insertion and deletion, and taken as written"
                                         : "whose alleles were swapped, so that REF is the reference's",
                                file);
            if (!both_fit) std::swap(variant.ref, variant.alt);
        }
        add(std::move(variant), file);
    }

    void read_record(VariantFile& file) {
        if (file.has_old_mitochondrion() && file.record().chrom == "MT") {
            return findings_.count_row("skipped: on hg19's chrM, whose positions differ from MT's", file);
        }
        const auto& [alleles, oddity] = file.alleles();
        if (oddity != Oddity::none) findings_.count_row(fate_of(oddity), file);
        take_rsids(rsids_of(file), file.record().alts.size() > 1);
        std::set<std::string_view> objections;
        for (const auto& [number, variant] : alleles) {
            if (const auto objection = criteria_.objection(file, number)) {
                if (objections.insert(*objection).second) findings_.count_row(*objection, file);
            } else if (file.has_provisional_ref()) {
                add_provisional(variant, file);
            } else {
                add(variant, file);
            }
        }
    }

    void read_records(VariantFile& file) {
        order_guessed_ = false;
        if (auto warning = file.header_warning()) findings_.warnings.push_back(std::move(*warning));
        if (!file.samples().empty()) findings_.cohort_file = file.file().name();
        while (file.next()) read_record(file);
    }

    void read_table(reading::InputFile file) {
        const auto is_header = [](const reading::Header& header) {
            // A lone "Variants" may stand anywhere in a list, and must not hide the rows above it.
            return header.keywords().size() > 1 && (ScoringFile::recognises(header) || VariantColumns::are_in(header));
        };
        auto table = reading::Table::open(std::move(file), is_header, reading::limits::kVariantTable);
        if (!table.has_header()) return read_list(table);
        require_only_titles_above(table);
        if (table.stated("bioethcounts")) findings_.cohort_file = table.name();
        if (ScoringFile::recognises(table.header())) return read_scores(table);
        check_build_of_preamble(table, build_, findings_);
        VariantColumns columns{table, build_, reference(), asked_};
        const RsidColumn rsids{columns.choice()};
        criteria_.choose_columns(columns.choice());
        columns.choice().report(findings_);
        bool has_variants = false;
        while (table.next()) {
            const auto variants = columns.read(findings_);
            if (variants.empty()) continue;
            has_variants = true;
            if (const auto objection = criteria_.objection(table, columns.lists_several())) {
                findings_.count_row(*objection, table);
                continue;
            }
            take_rsids(rsids.read(table), columns.lists_several());
            for (auto& variant : variants) add(std::move(variant), table);
        }
        if (!has_variants && columns.other_build()) fail_on_stated_build(table.name(), *columns.other_build(), build_);
    }

    void read_scores(reading::Table& table) {
        ScoringFile scores{table, build_, reference(), findings_};
        while (table.next()) {
            rsids_ = scores.rsids(table);
            if (auto variant = scores.read(table)) add(std::move(*variant), table);
        }
        // Swapping and flipping make most pairs fit any genome. In the wrong one, half of them need the flip.
        if (scores.flipped() >= kFewFlips) {
            agreeing_ -= scores.flipped();
            differing_ += scores.flipped();
        }
    }

    void read_list(reading::Table& table) {
        VariantList list{table, {build_, reference(), asked_}, findings_};
        while (table.next()) {
            rsids_ = rsids_in(list.rsid());
            for (auto& variant : list.read()) add(std::move(variant), table);
        }
    }

    static constexpr std::uint64_t kFewFlips = 20;

    std::string build_;
    DictionaryBuilder builder_;
    CriteriaCheck criteria_;
    reading::Findings& findings_;
    const Dictionary* asked_;
    /// Of the current row.
    Rsids rsids_;
    std::optional<Reference> reference_;
    std::optional<Regions> regions_;
    std::uint64_t agreeing_ = 0;
    std::uint64_t differing_ = 0;
    std::uint64_t unaligned_ = 0;
    bool order_guessed_ = false;
};

}  // namespace

Dictionary build_dictionary(const PanelRequest& request, reading::Findings& findings) {
    PanelReader reader{request, findings};
    for (const auto& path : request.files) reader.read(reading::InputFile{path});
    auto dictionary = std::move(reader).finish();
    return request.genes ? with_genes(dictionary, read_genes(*request.genes, dictionary, findings)) : dictionary;
}

}  // namespace bioeth::genomics
