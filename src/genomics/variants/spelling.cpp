#include "genomics/variants/spelling.hpp"

#include "genomics/variants/structural.hpp"

namespace bioeth::genomics {

Spelling standardise(Variant& variant, Reference* reference) {
    if (variant.is_symbolic()) {
        variant.ref = "N";
        return Spelling::standard;
    }
    if (reference != nullptr && reference->has(variant.chrom)) {
        if (!reference->holds_ref_of(variant)) return Spelling::unlike_reference;
        reference->left_align(variant);
        return Spelling::standard;
    }
    return could_move_left(variant.pos, variant.ref, variant.alt) ? Spelling::not_left_aligned : Spelling::standard;
}

bool could_move_left(std::uint32_t pos, std::string_view ref, std::string_view alt) {
    // Tan, Abecasis and Kang, Bioinformatics 31(13), 2015.
    return ref.size() != alt.size() && pos > 1 && ref.back() == alt.back();
}

bool is_plain_indel(const Variant& variant) {
    const auto& [chrom, pos, ref, alt] = variant;
    return variant.is_indel() && std::min(ref.size(), alt.size()) == 1 &&
           (ref.front() == alt.front() || ref.back() == alt.back());
}

std::vector<Variant> implied_by(const Variant& variant) {
    const auto& [chrom, pos, ref, alt] = variant;
    if (has_end(alt)) return {{chrom, pos, ref, "<" + std::string{parse_structural(alt).type} + ">"}};
    std::vector<Variant> parts;
    if (variant.is_snv() || variant.is_symbolic() || variant.is_indel()) return parts;
    for (std::uint32_t i = 0; i < ref.size(); ++i) {
        if (auto part = make_variant(chrom, pos + i, ref.substr(i, 1), alt.substr(i, 1)))
            parts.push_back(std::move(*part));
    }
    return parts;
}

std::string_view caveat_on(const Variant& variant) {
    constexpr std::size_t kLongestShortIndel = 30;
    if (has_end(variant.alt)) {
        return "a structural variant counts only calls of exactly this type, start and end; leave the end out to count "
               "any end";
    }
    if (variant.is_symbolic()) return "a structural variant counts only symbolic calls of exactly this type and start";
    if (!variant.is_snv() && !is_plain_indel(variant)) {
        return "this counts the people whose caller wrote the change as one allele, and others write it in parts; ask "
               "for its parts too";
    }
    if (std::max(variant.ref.size(), variant.alt.size()) > kLongestShortIndel)
        return "some callers write so long an indel as <DEL> or <INS>, and their calls are not in this count";
    return {};
}

}  // namespace bioeth::genomics
