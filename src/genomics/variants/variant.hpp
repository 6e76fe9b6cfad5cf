#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bioeth::genomics {

inline constexpr std::uint32_t kMaxPosition = 0x7fffffff;

/// One alternate allele at one place.
struct Variant {
    /// As canonical_chromosome() spells it.
    std::string chrom;
    /// One-based, of the first base of `ref`. Zero is a telomere, as in VCF.
    std::uint32_t pos = 0;
    /// Upper-case bases.
    std::string ref;
    /// Upper-case bases, or a symbolic allele such as <CN0>.
    std::string alt;

    [[nodiscard]] bool is_symbolic() const { return alt.starts_with('<'); }
    [[nodiscard]] bool is_snv() const { return ref.size() == 1 && alt.size() == 1; }
    [[nodiscard]] bool is_indel() const { return !is_symbolic() && ref.size() != alt.size(); }
    bool operator==(const Variant&) const = default;
};

/// Reads 22:16050075:A>G (one-based), also with "chr", in either case, with '-', ':', '_', '/' or spaces between the
/// parts, or as 22:g.16050075A>G. The result is trimmed. Anything else is Errc::bad_input.
[[nodiscard]] Variant parse_variant(std::string_view text);
/// As parse_variant(), but gives nothing in place of failing.
[[nodiscard]] std::optional<Variant> try_parse_variant(std::string_view text);
/// As in NM_000492.4:c.1521_1523del. Only the transcript's alignment says where that is.
[[nodiscard]] bool is_on_transcript(std::string_view text);
/// For text that is no variant: a sentence on what to write instead.
[[nodiscard]] std::string_view advice_on_spelling(std::string_view text);
/// 22:16050075:A>G
[[nodiscard]] std::string to_string(const Variant& variant);

/// Drops the bases that both alleles share, from the right and then from the left, keeping at least one of each.
void trim_alleles(Variant& variant);

enum class AlleleKind {
    bases,
    /// A named structural allele, such as <DEL>.
    symbolic,
    /// Stands for no allele of its own: '*', <*> or <NON_REF>.
    placeholder,
    breakend,
    /// What genotyping arrays write in place of bases: I, D, '.', '-' or 0.
    array_code,
    invalid
};

[[nodiscard]] AlleleKind kind_of_allele(std::string_view allele);

/// The trimmed variant, or nothing unless `ref` is bases and `alt` is other bases or symbolic.
[[nodiscard]] std::optional<Variant> make_variant(std::string chrom, std::uint32_t pos, std::string_view ref,
                                                  std::string_view alt);

}  // namespace bioeth::genomics
