#pragma once

#include "core/text.hpp"
#include "genomics/variants/calls.hpp"
#include "genomics/variants/file_index.hpp"

struct bcf1_t;

namespace bioeth::genomics {

/// One row of a variant file, as written but for the chromosome's name. Its views last until the next row is read.
struct Record {
    std::string chrom;
    std::uint32_t pos = 0;
    std::string_view ref;
    /// Never empty: a row without an alternate allele has ".".
    std::vector<std::string_view> alts;
    /// Its contig has one of PLINK's names for the part of X of which men have two copies.
    bool is_shared_with_y = false;
    std::string_view filters;
    /// As passes() judges `filters`.
    bool passed = true;
    bool has_genotypes = false;
    /// FORMAT has more than GT.
    bool has_other_fields = false;
    /// Some GT is known to be malformed, so that asking for the calls would fail.
    bool has_bad_call = false;
};

/// Whether a FILTER or an FT names no failure. Some callers put labels there too.
[[nodiscard]] bool passes(std::string_view filters);

/// One alternate allele of a record, trimmed.
struct Allele {
    /// As GT numbers it, from 1.
    std::uint32_t number;
    Variant variant;
};

/// Why a record, or one of its alleles, is no variant. The gravest comes last.
enum class Oddity { none, no_alternate, breakend, array_code, unreadable_alt, unreadable_ref };
/// Completes "3 rows ...".
[[nodiscard]] std::string_view fate_of(Oddity oddity);

struct Alleles {
    std::vector<Allele> variants;
    Oddity oddity = Oddity::none;
};

/// Streams the records of a VCF, a BCF or a PLINK set. Whatever could change a count is checked, and is
/// Errc::bad_input with file and line.
class VariantFile {
public:
    [[nodiscard]] static bool recognises(reading::InputFile& file);
    /// Reads the header, and refuses a file that shows or says that it is on another build than `build`.
    [[nodiscard]] static std::unique_ptr<VariantFile> open(reading::InputFile file, const std::string& build);
    VariantFile(const VariantFile&) = delete;
    VariantFile& operator=(const VariantFile&) = delete;
    virtual ~VariantFile() = default;

    /// Distinct, except in a PLINK set.
    [[nodiscard]] const std::vector<std::string>& samples() const { return samples_; }
    /// In a PLINK set, each sample's FID, which may be empty. Other files have none.
    [[nodiscard]] virtual std::span<const std::string> families() const { return {}; }
    /// In a PLINK set, a letter for each sample: M, F or ?. Other files have none.
    [[nodiscard]] virtual std::string_view sexes() const { return {}; }
    /// Whether the header provides for structural variants or copy numbers.
    [[nodiscard]] bool declares_structural_variants() const { return header_.structural_variants; }
    /// Whether MT is hg19's chrM, whose positions are not the dictionary's.
    [[nodiscard]] bool has_old_mitochondrion() const { return header_.old_mitochondrion; }
    /// For the user, if the header names another build and its contigs' lengths prove it wrong.
    [[nodiscard]] std::optional<std::string> header_warning() const;
    [[nodiscard]] virtual const reading::InputFile& file() const = 0;
    [[nodiscard]] bool is_plink_set() const { return file().format() == reading::InputFile::Format::plink; }

    /// Before the first record: says that only the calls within `regions` will be asked for. If there is a result,
    /// then other records are skipped as well. A PLINK set gives no calls without it.
    virtual std::optional<IndexPlan> narrow_to(const Regions& regions) = 0;
    /// False after the last record.
    [[nodiscard]] virtual bool next() = 0;

    // These are about the current record. A result lasts until the next call of the same function.

    [[nodiscard]] const Record& record() const { return record_; }
    /// For a copy: a VCF's line, or a BCF's row, which the caller may change last of all. Others have neither.
    [[nodiscard]] virtual std::string_view line() const { return {}; }
    [[nodiscard]] virtual bcf1_t* binary_row() { return nullptr; }
    [[nodiscard]] Alleles& alleles();
    /// The ID column, which may list several with semicolons.
    [[nodiscard]] virtual std::string_view ids() const = 0;
    /// A value of INFO, which is empty for a flag.
    [[nodiscard]] virtual std::optional<std::string_view> info(std::string_view key) = 0;
    /// Whether REF may be just the commoner allele, as PLINK leaves it.
    [[nodiscard]] virtual bool has_provisional_ref() { return info("PR").has_value(); }
    /// False outside the regions that a PLINK set was narrowed to.
    [[nodiscard]] virtual bool can_give_calls() const { return record_.has_genotypes && !record_.has_bad_call; }
    /// It may list more than was asked for.
    [[nodiscard]] virtual const Calls& calls(Calls::Detail detail) = 0;
    /// A faster way to a FORMAT field, where the file stores one whole number for each sample. A missing one is
    /// negative.
    [[nodiscard]] virtual std::span<const std::int32_t> whole_numbers(std::string_view) { return {}; }
    /// Each sample's value of a FORMAT field as VCF writes it, or none if the record lacks the field.
    [[nodiscard]] virtual std::span<const std::string_view> field(std::string_view key) = 0;

    [[nodiscard]] virtual std::string where() const = 0;
    [[noreturn]] void fail_here(std::string_view cause) const;

protected:
    explicit VariantFile(std::string build) : build_{std::move(build)} {}

    [[nodiscard]] const std::string& build() const { return build_; }
    /// Takes each line of the header.
    void declare_line(std::string_view line);
    /// Fails if the file has more than `limit` of `what`.
    void require_at_most(std::size_t limit, std::size_t count, std::string_view what) const {
        if (count > limit) fail_beyond(limit, what);
    }
    /// Ends the header.
    void declare_samples(std::vector<std::string> samples);
    /// In place of the two above, for a file whose sites are in another.
    void adopt_header(const VariantFile& sites, std::vector<std::string> samples);
    void set_chromosome(std::string_view contig) {
        if (!same_text(contig, contig_) || contig.empty()) change_chromosome(contig);
    }
    [[nodiscard]] Record& current() { return record_; }

private:
    struct HeaderFacts {
        bool old_mitochondrion = false;
        bool lengths_prove_build = false;
        bool structural_variants = false;
        std::size_t lines = 0;
        std::size_t size = 0;
        std::optional<std::string> other_stated_build;
    };

    /// What INFO says of where the current record's symbolic alleles end.
    struct Ends {
        std::string stated;
        std::vector<std::string> lengths;
        bool lengths_differ;
    };

    [[noreturn]] void fail_beyond(std::size_t limit, std::string_view what) const;
    void declare_meta(std::string_view line);
    void declare_contig(std::string_view name, std::uint64_t length);
    void change_chromosome(std::string_view contig);
    void add_allele(std::uint32_t number);
    [[nodiscard]] const Ends& ends();
    [[nodiscard]] bool add_end(Allele& allele);

    std::string build_;
    std::vector<std::string> samples_;
    HeaderFacts header_;
    std::string contig_;
    Record record_;
    Alleles alleles_;
    std::optional<Ends> ends_;
};

// What VariantFile::open() chooses between. A .pvar is read as a VCF.
[[nodiscard]] std::unique_ptr<VariantFile> open_vcf(reading::InputFile file, const std::string& build);
[[nodiscard]] std::unique_ptr<VariantFile> open_bcf(reading::InputFile file, const std::string& build);
[[nodiscard]] std::unique_ptr<VariantFile> open_plink(reading::InputFile file, const std::string& build);

// PLINK 1's list of sites, which has no header.
[[nodiscard]] bool is_bim(reading::InputFile& file);
[[nodiscard]] std::unique_ptr<VariantFile> open_bim(reading::InputFile file, const std::string& build);

}  // namespace bioeth::genomics
