#include "genomics/variants/variant.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "reading/encoding.hpp"

namespace bioeth::genomics {
namespace {

bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

bool is_separator(char letter) {
    return letter == ':' || letter == '-' || letter == '_' || letter == '/' || letter == '>' || is_blank(letter);
}

/// Of a letter. Anything else gives no letter.
char capital_of(char letter) {
    return static_cast<char>(letter & ~0x20);
}

bool is_base(char letter) {
    const char capital = capital_of(letter);
    return capital == 'A' || capital == 'C' || capital == 'G' || capital == 'T' || capital == 'N';
}

bool is_bases(std::string_view text) {
    return std::ranges::all_of(text, is_base);
}

std::string_view take_while(std::string_view& text, const auto& is_allowed) {
    const std::string_view taken{text.begin(), std::ranges::find_if_not(text, is_allowed)};
    text.remove_prefix(taken.size());
    return taken;
}

/// Reads what follows the chromosome.
std::optional<Variant> parse_site(std::string&& chrom, std::string_view rest) {
    take_while(rest, is_blank);
    if (rest.size() > 1 && rest[1] == '.' && is_one_of(lower(rest.substr(0, 1)), {"g", "m"})) rest.remove_prefix(2);
    const auto pos =
        parse_whole_number(take_while(rest, [](char letter) { return is_digit(letter) || letter == ','; }), false);
    // A longer run could hide an empty allele: 1:5:-:A is not 1:5:A.
    const auto skip_separator = [&rest] {
        const auto before = rest.size();
        take_while(rest, is_blank);
        if (rest.starts_with("->")) rest.remove_prefix(1);
        if (!rest.empty() && is_separator(rest.front())) rest.remove_prefix(1);
        take_while(rest, is_blank);
        return rest.size() != before;
    };
    skip_separator();
    const auto ref = take_while(rest, is_base);
    if (!skip_separator() || !pos || *pos > kMaxPosition) return std::nullopt;
    return make_variant(std::move(chrom), static_cast<std::uint32_t>(*pos), ref, rest);
}

/// Most variants are these, which have nothing to trim. Built in place, since moving short strings copies them.
std::optional<Variant> make_snv(std::string&& chrom, std::uint32_t pos, char ref, char alt) {
    std::optional<Variant> snv;
    if (is_base(ref) && is_base(alt) && capital_of(ref) != capital_of(alt) && pos <= kMaxPosition) {
        snv.emplace();
        snv->chrom = std::move(chrom);
        snv->pos = pos;
        snv->ref += capital_of(ref);
        snv->alt += capital_of(alt);
    }
    return snv;
}

/// `text` is trimmed, and its dashes are plain.
std::optional<Variant> parse_plain(std::string_view text) {
    // An accession fixes a build, which cannot be checked here, and SPDI counts from zero.
    if (text.size() > 2 && text[2] == '_' && lower(text.substr(0, 2)) == "nc") return std::nullopt;
    // These count along a gene, and would pass for contigs.
    if (text.starts_with("NG_") || text.starts_with("LRG_")) return std::nullopt;
    // Contig names may hold separators themselves, so each is tried as the name's end, up to a colon.
    for (std::size_t end = 0; end < text.size() && end <= kLongestChromosomeName; ++end) {
        if (!is_separator(text[end])) continue;
        auto chrom = canonical_chromosome(trim(text.substr(0, end)));
        if (!chrom) continue;
        if (text[end] == ':') return parse_site(std::move(*chrom), text.substr(end + 1));
        if (auto variant = parse_site(std::move(*chrom), text.substr(end + 1))) return variant;
    }
    return std::nullopt;
}

}  // namespace

AlleleKind kind_of_allele(std::string_view allele) {
    if (allele.empty()) return AlleleKind::invalid;
    if (is_bases(allele)) return AlleleKind::bases;
    if (std::ranges::any_of(allele, [](char letter) { return letter <= ' ' || letter > '~' || letter == ','; })) {
        return AlleleKind::invalid;
    }
    if (is_one_of(allele, {"*", "<*>", "<NON_REF>", "<X>"})) return AlleleKind::placeholder;
    if (is_one_of(allele, {"I", "D", "i", "d", ".", "-", "0"})) return AlleleKind::array_code;
    if (allele.size() > 2 && allele.front() == '<' && allele.find_first_of("<>", 1) == allele.size() - 1 &&
        allele.back() == '>') {
        return AlleleKind::symbolic;
    }

    const bool one_sided = (allele.front() == '.' && is_bases(allele.substr(1))) ||
                           (allele.back() == '.' && is_bases(allele.substr(0, allele.size() - 1)));
    const bool mated = std::ranges::count(allele, '[') == 2 || std::ranges::count(allele, ']') == 2;
    const bool inserts_contig = allele.back() == '>' && allele.find('<') != std::string_view::npos;
    return one_sided || mated || inserts_contig ? AlleleKind::breakend : AlleleKind::invalid;
}

void trim_alleles(Variant& variant) {
    if (variant.is_snv() || variant.is_symbolic()) return;
    auto& ref = variant.ref;
    auto& alt = variant.alt;
    while (ref.size() > 1 && alt.size() > 1 && ref.back() == alt.back()) {
        ref.pop_back();
        alt.pop_back();
    }
    std::uint32_t shared = 0;
    while (shared + 1 < std::min(ref.size(), alt.size()) && ref[shared] == alt[shared]) ++shared;
    ref.erase(0, shared);
    alt.erase(0, shared);
    variant.pos += shared;
}

std::optional<Variant> make_variant(std::string chrom, std::uint32_t pos, std::string_view ref, std::string_view alt) {
    if (ref.size() == 1 && alt.size() == 1) return make_snv(std::move(chrom), pos, ref[0], alt[0]);
    const auto kind = kind_of_allele(alt);
    if (kind_of_allele(ref) != AlleleKind::bases || (kind != AlleleKind::bases && kind != AlleleKind::symbolic)) {
        return std::nullopt;
    }
    Variant variant{std::move(chrom), pos, upper(ref), upper(alt)};
    if (variant.ref == variant.alt || kind_of_allele(variant.alt) != kind) return std::nullopt;
    trim_alleles(variant);
    if (variant.pos > kMaxPosition) return std::nullopt;
    return variant;
}

std::optional<Variant> try_parse_variant(std::string_view text) {
    const auto trimmed = trim(text);
    return reading::is_ascii(trimmed) ? parse_plain(trimmed) : parse_plain(plain_dashes(trimmed));
}

Variant parse_variant(std::string_view text) {
    if (auto variant = try_parse_variant(text)) return std::move(*variant);
    fail(Errc::bad_input, "'{}' is not a variant. {}", printable(text), advice_on_spelling(text));
}

bool is_on_transcript(std::string_view text) {
    const auto change = trim(text.substr(text.rfind(':') + 1));
    return change.size() > 3 && is_one_of(change.substr(0, 2), {"c.", "n.", "p.", "r."}) &&
           std::ranges::any_of(change, is_digit);
}

std::string_view advice_on_spelling(std::string_view text) {
    if (is_on_transcript(text)) {
        return "This HGVS counts along a transcript or protein. Convert it to genomic HGVS (g.) with VariantValidator, "
               "https://variantvalidator.org, or Ensembl's Variant Recoder";
    }
    if (lower(trim(text).substr(0, 3)) == "nc_") {
        return "On an accession it is neither HGVS, as in NC_000022.11:g.16050075A>G, nor SPDI, as in "
               "NC_000022.11:16050074:A:G, or the accession is of no known build";
    }
    return "Write chromosome, 1-based position and two different alleles, as in '22:16050075:A>G' (quoted, or the "
           "shell "
           "takes the '>') or 22-16050075-A-G";
}

std::string to_string(const Variant& variant) {
    // Written in place, since checking a dictionary asks for millions.
    std::array<char, 10> buffer{};
    const std::string_view digits{buffer.data(), std::to_chars(buffer.begin(), buffer.end(), variant.pos).ptr};
    std::string text(variant.chrom.size() + digits.size() + variant.ref.size() + variant.alt.size() + 3, ' ');
    char* next = text.data();
    const auto put = [&next](std::string_view part) {
        for (const char letter : part) *next++ = letter;
    };
    put(variant.chrom);
    put(":");
    put(digits);
    put(":");
    put(variant.ref);
    put(">");
    put(variant.alt);
    return text;
}

}  // namespace bioeth::genomics
