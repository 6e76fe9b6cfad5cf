#include "genomics/variants/structural.hpp"

#include "core/number.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::string_view kEndMark = ":END=";
/// Callers of structural variants start at 30 to 50 bases.
constexpr std::size_t kLongIndel = 30;

}  // namespace

StructuralAllele parse_structural(std::string_view allele) {
    const auto name = allele.size() < 2 ? allele : allele.substr(1, allele.size() - 2);
    const auto mark = name.rfind(kEndMark);
    if (mark == std::string_view::npos) return {name, std::nullopt};
    const auto end = parse_digits<std::uint32_t>(name.substr(mark + kEndMark.size()));
    return {end ? name.substr(0, mark) : name, end};
}

bool has_end(std::string_view allele) {
    return allele.starts_with('<') && parse_structural(allele).end;
}

void set_end(Variant& variant, std::uint32_t end) {
    if (end == variant.pos || has_end(variant.alt)) return;
    variant.alt.insert(variant.alt.size() - 1, std::string{kEndMark} + std::to_string(end));
}

bool is_long_indel(std::string_view ref, std::string_view alt) {
    return std::max(ref.size(), alt.size()) > kLongIndel && (ref.starts_with(alt) || alt.starts_with(ref));
}

bool is_structural_marker_of(std::string_view ref, std::string_view alt, const Variant& variant) {
    if (!alt.starts_with('<')) return false;
    const auto marker = parse_structural(alt);
    // REF is only the base before the variant, and many callers write N for it.
    if (marker.end) return alt == variant.alt;
    return marker.type == parse_structural(variant.alt).type &&
           (ref == variant.ref || ref == "N" || variant.ref == "N");
}

}  // namespace bioeth::genomics
