#include "genomics/cohort/own_variants.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>

#include "core/text.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "genomics/dictionary/dictionary_builder.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/spelling.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

// Each completes "3 alleles ...".
constexpr std::string_view kNotLeftAligned =
    "are indels that are not left-aligned, which no question would find; pass a --reference that has their chromosome";
constexpr std::string_view kOrderUnknown =
    "come from PLINK, whose REF may be just the commoner allele, and a question for the true order would miss them; "
    "pass --reference, or restore REF with `plink2 --ref-allele`";
constexpr std::string_view kInsertionOrDeletion =
    "come from PLINK and fit the genome both as an insertion and as a deletion; restore REF from the original calls "
    "with `plink2 --ref-allele`";
constexpr std::string_view kUnlikeReference =
    "have a REF that the reference lacks. They are kept as written, and a question with the right REF will miss them";
constexpr std::string_view kRefUnknown =
    "have N for REF, and a question with the right REF will miss them; pass a --reference that has their chromosome";
constexpr std::string_view kSwappedInTable =
    "have the genome's base as ALT, and a table cannot tell who carries the other; count from genotypes with "
    "--reference";
constexpr std::string_view kComplex =
    "both change and add or drop bases. They are kept whole, and a question for one of their parts will miss them; "
    "`bcftools norm --atomize` splits them";
constexpr std::string_view kChromosomeUnchecked =
    "lie on chromosomes that the reference lacks, so nothing checks their build; pass the whole genome";

constexpr std::string_view kOldMitochondrion =
    "lie on hg19's chrM, whose positions differ from those of MT, and were left out; lift them over to count them";

/// Nothing for a fault that only draws a warning.
std::optional<reading::Finding> finding_for(std::string_view fault) {
    if (fault == kNotLeftAligned) return reading::Finding::not_left_aligned;
    if (fault == kChromosomeUnchecked) return reading::Finding::unknown_contig;
    if (is_one_of(fault, {kOrderUnknown, kInsertionOrDeletion, kSwappedInTable})) return reading::Finding::allele_order;
    return std::nullopt;
}

class VariantLister {
public:
    VariantLister(const CountRequest& request, const std::string& build)
        : build_{build}, builder_{{.build = build, .id_bits = 128}} {
        if (request.reference) reference_.emplace(*request.reference, build);
    }

    void read(reading::InputFile file) {
        if (VariantFile::recognises(file)) return read_records(*VariantFile::open(std::move(file), build_));
        is_table_ = true;
        for_each_counted_variant(std::move(file), build_, reference(),
                                 [this](Variant& variant, const reading::Table& table) { add(variant, table); });
    }

    Dictionary finish(reading::Findings& findings) && {
        if (builder_.added() == 0) fail(Errc::bad_input, "the input has no variants");
        check_the_genome(findings);
        for (const auto& [fault, rows] : faults_.rows) {
            const auto text = fmt::format("{} alleles, the first at {}, {}", rows.count, rows.first, fault);
            const auto finding = finding_for(fault);
            finding ? findings.raise(*finding, text) : findings.warnings.push_back(text);
        }
        auto dictionary = std::move(builder_).finish();
        // Only genotypes tell how many people carry any of several rows.
        for (const auto& [whole, part] : implied_in_table_) {
            if (const auto found = dictionary.find(part); found && dictionary.at(*found) == part) continue;
            findings.raise(reading::Finding::missing_rows,
                           fmt::format("the table counts {} but not {}, which those people carry too, so a question "
                                       "for that would miss them; "
                                       "add such rows, or count from genotypes",
                                       printable(to_string(whole)), printable(to_string(part))));
            break;
        }
        return dictionary;
    }

private:
    [[nodiscard]] Reference* reference() { return reference_ ? &*reference_ : nullptr; }
    [[nodiscard]] bool has_genome_of(const std::string& chrom) const { return reference_ && reference_->has(chrom); }

    void check_the_genome(reading::Findings& findings) const {
        // For genotypes, counting finds another build itself.
        if (is_table_ && suggests_another_build(checked_ - unlike_reference_, unlike_reference_)) {
            findings.raise(reading::Finding::other_build,
                           fmt::format("{} of {} REF alleles differ from the reference's: the table seems to be on "
                                       "another build, such as {}",
                                       unlike_reference_, checked_, likely_other_build(build_)));
        }
        if (2 * on_strange_contigs_ > alleles_) {
            findings.raise(reading::Finding::unknown_contig,
                           fmt::format("most alleles lie on contigs that are not known as chromosomes, such as {}, "
                                       "where no question for a "
                                       "chromosome would find them; rename them 1 to 22, X, Y and MT",
                                       printable(strange_contig_)));
        }
    }

    template <typename Source>
    void check_place(const Variant& variant, const Source& source) {
        ++alleles_;
        if (has_genome_of(variant.chrom)) return;
        if (chromosome_less(variant.chrom, "MT")) {
            if (reference_) faults_.count_row(kChromosomeUnchecked, source);
        } else if (variant.chrom != "MT" && on_strange_contigs_++ == 0) {
            strange_contig_ = variant.chrom;
        }
    }

    template <typename Source>
    void add(Variant& variant, const Source& source) {
        if (!variant.is_indel() && !variant.is_symbolic() && variant.ref.size() > reading::limits::kSubstitution) {
            source.fail_here(
                fmt::format("this exceeds the limit of {} bases in a substitution", reading::limits::kSubstitution));
        }
        check_place(variant, source);
        const auto spelling = standardise(variant, reference());
        checked_ += has_genome_of(variant.chrom) ? 1 : 0;
        if (variant.is_indel() && !is_plain_indel(variant)) faults_.count_row(kComplex, source);
        if (spelling == Spelling::not_left_aligned) faults_.count_row(kNotLeftAligned, source);
        if (spelling == Spelling::unlike_reference) {
            ++unlike_reference_;
            const bool is_swapped =
                is_table_ && variant.is_snv() && reference_->holds(variant.chrom, variant.pos, variant.alt);
            faults_.count_row(is_swapped ? kSwappedInTable : kUnlikeReference, source);
        }
        builder_.add(variant);
        for (auto& part : implied_by(variant)) {
            if (is_table_) {
                implied_in_table_.emplace_back(variant, std::move(part));
            } else {
                builder_.add(part);
            }
        }
    }

    /// Puts the genome's allele first, where counting can follow. False when that leaves no variant.
    [[nodiscard]] bool put_in_order(Variant& variant, VariantFile& file) {
        if (variant.is_symbolic()) return true;
        const bool lacks_ref = variant.is_snv() && variant.ref == "N";
        if (!has_genome_of(variant.chrom)) {
            if (lacks_ref) faults_.count_row(kRefUnknown, file);
            if (file.has_provisional_ref()) faults_.count_row(kOrderUnknown, file);
            return true;
        }
        const bool ref_fits = reference_->holds_ref_of(variant);
        const bool alt_fits = reference_->holds(variant.chrom, variant.pos, variant.alt);
        if (ref_fits) {
            if (alt_fits && file.has_provisional_ref()) faults_.count_row(kInsertionOrDeletion, file);
        } else if (const char base = reference_->base(variant.chrom, variant.pos); lacks_ref && base != '\0') {
            variant.ref.front() = base;
        } else if (alt_fits && (variant.is_snv() || (variant.is_indel() && file.has_provisional_ref()))) {
            std::swap(variant.ref, variant.alt);
        }
        return variant.ref != variant.alt;
    }

    /// Where everyone has the same allele, PLINK writes it as REF and leaves ALT empty, whatever the genome has.
    void add_lone_ref(VariantFile& file) {
        const auto& record = file.record();
        if (record.ref.size() != 1 || !has_genome_of(record.chrom) || !file.has_provisional_ref()) return;
        const char base = reference_->base(record.chrom, record.pos);
        if (auto variant = make_variant(record.chrom, record.pos, {&base, 1}, record.ref)) add(*variant, file);
    }

    void read_records(VariantFile& file) {
        while (file.next()) {
            if (!has_a_place(file)) {
                if (file.record().chrom == "MT" && file.record().pos > 0) faults_.count_row(kOldMitochondrion, file);
                continue;
            }
            if (file.record().alts.front() == ".") add_lone_ref(file);
            for (auto& [number, variant] : file.alleles().variants) {
                if (put_in_order(variant, file)) add(variant, file);
            }
        }
    }

    std::string build_;
    DictionaryBuilder builder_;
    std::optional<Reference> reference_;
    reading::Findings faults_;
    bool is_table_ = false;
    std::uint64_t alleles_ = 0;
    std::uint64_t checked_ = 0;
    std::uint64_t unlike_reference_ = 0;
    std::uint64_t on_strange_contigs_ = 0;
    std::string strange_contig_;
    std::vector<std::pair<Variant, Variant>> implied_in_table_;
};

Dictionary list_variants(const CountRequest& request, const std::string& build, reading::Findings& findings) {
    VariantLister lister{request, parse_build(build)};
    for (const auto& path : request.files) lister.read(reading::InputFile{path});
    return std::move(lister).finish(findings);
}

void copy_pipe(const fs::path& path, TemporaryFile& copy) {
    const auto pipe = path == "-" ? Descriptor{fcntl(0, F_DUPFD_CLOEXEC, 0)} : Descriptor::open(path, O_RDONLY);
    for (Bytes piece(1 << 16);;) {
        const auto size = read(pipe.get(), piece.data(), piece.size());
        if (size == 0) return;
        if (size < 0 && errno != EINTR)
            fail(Errc::bad_input, "cannot read {}: {}", path.string(), std::strerror(errno));
        if (size > 0) copy.append(ByteView{piece}.first(static_cast<std::size_t>(size)));
    }
}

}  // namespace

bool has_a_place(const VariantFile& file) {
    const auto& record = file.record();
    return record.pos > 0 && !same_text(record.chrom, "0") && !(file.has_old_mitochondrion() && record.chrom == "MT");
}

OwnVariants::OwnVariants(CountRequest request, const std::string& build, reading::Findings& findings)
    : request_{with_pipes_copied(std::move(request), findings)}, dictionary_{list_variants(request_, build, findings)} {
    request_.has_own_dictionary = true;
}

CountRequest OwnVariants::with_pipes_copied(CountRequest request, reading::Findings& findings) {
    for (auto& path : request.files) {
        std::error_code left_to_the_reader;
        if (path != "-" && !fs::is_fifo(path, left_to_the_reader)) continue;
        auto& copy = copies_.emplace_back(fs::path{});
        copy_pipe(path, copy);
        findings.notes.push_back(fmt::format("{} is read twice, from a nameless temporary copy that messages call {}",
                                             path == "-" ? "standard input" : path.string(), copy.path().string()));
        path = copy.path();
    }
    return request;
}

}  // namespace bioeth::genomics
