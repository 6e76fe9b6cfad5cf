#include "genomics/variants/variant_columns.hpp"

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/structural.hpp"

namespace bioeth::genomics {
namespace {

using reading::ColumnNames;

const ColumnNames kWhole{"variant", "variants", "variantid", "marker", "markers", "gnomadid", "varid"};
/// The download of a ClinVar search has its alleles nowhere else.
const ColumnNames kSpdi{"canonicalspdi", "spdi"};
const ColumnNames kChrom{"chrom", "chr", "chromosome", "chrname", "contig", "referencename", "seqnames"};
const ColumnNames kPos{"pos",       "position",       "chrposition", "bp", "basepairlocation",
                       "pos1based", "position1based", "start1based"};
/// These count from zero by their names.
const ColumnNames kZeroBased{"chromstart", "pos0", "start0", "pos0based", "position0based", "start0based"};
/// BED and Beacon count these from zero, and ANNOVAR and MAF from one.
const ColumnNames kStart{"start", "startposition", "startpos", "begin"};
const ColumnNames kEnd{"end", "chromend", "stop", "endposition", "endpos"};
const ColumnNames kRef{"ref", "reference", "refallele", "referenceallele", "referencebases"};
const ColumnNames kAlt{
    "alt", "alternate", "altallele", "alternateallele", "alternativeallele", "alternatebases", "tumorseqallele2"};

/// ClinVar's variant_summary has other columns for position and alleles too, which it mostly leaves empty.
bool has_vcf_columns(const reading::Header& header) {
    return header.has({"positionvcf"}) && header.has({"referenceallelevcf"}) && header.has({"alternateallelevcf"});
}

bool has_parts(const reading::Header& header) {
    const bool has_position = header.has(kPos) || header.has(kZeroBased) || header.has(kStart);
    return header.has(kChrom) && (has_vcf_columns(header) || (has_position && header.has(kRef) && header.has(kAlt)));
}

/// "na" would pass for two bases.
bool is_absent(std::string_view allele) {
    return allele.size() == 2 && is_missing(allele);
}

}  // namespace

bool is_rsid(std::string_view text) {
    return lower(text.substr(0, 2)) == "rs" && parse_digits(text.substr(2));
}

std::string PlaceReader::read_chromosome(const reading::Table& table, std::string contig) const {
    // A column with gaps passes through some programs as decimals: chromosome "7.0".
    if (const auto number = parse_whole_number(contig)) contig = std::to_string(*number);
    auto chrom = canonical_chromosome(contig);
    if (!chrom) table.fail_here(fmt::format("'{}' is not a chromosome", printable(contig)));
    if (contig.starts_with("NC_")) require_build(table.name(), contig, 0, build_);
    return std::move(*chrom);
}

std::optional<Place> PlaceReader::read(const reading::Table& table, std::optional<std::size_t> chrom_column,
                                       std::optional<std::size_t> pos_column) {
    const auto contig = table.cell(chrom_column);
    const auto position = table.cell(pos_column);
    auto pos = parse_digits(position);
    // ClinVar writes -1 for a variant that VCF cannot spell.
    if (!pos && (is_missing(position) || position == "-1")) return std::nullopt;
    if (!contig_ || !same_text(contig, *contig_)) {
        if (is_missing(contig)) return std::nullopt;
        chrom_ = read_chromosome(table, std::string{contig});
        contig_ = contig;
    }
    if (!pos) pos = parse_whole_number(position, position.ends_with(".000"));
    if (!pos || *pos > kMaxPosition) {
        table.fail_here(fmt::format("the position '{}' is not a whole number in plain digits", printable(position)));
    }
    return Place{chrom_, static_cast<std::uint32_t>(*pos)};
}

void require_one_based(std::string_view line, std::string_view file, std::uint64_t number) {
    const auto says = [words = keyword(line)](std::string_view phrase) {
        return words.find(phrase) != std::string::npos;
    };
    if (!(says("0based") || says("zerobased") || says("0indexed")) || says("1based") || says("onebased")) return;
    fail(Errc::bad_input,
         "{}:{}: this says that positions count from zero; head the columns chrom, chromStart, ref and alt", file,
         number);
}

std::optional<Variant> anchor(Reference& reference, const std::string& chrom, std::uint32_t pos, std::string_view ref,
                              std::string_view alt) {
    const std::string gone{ref == "-" ? "" : ref};
    const std::string come{alt == "-" ? "" : alt};
    if (pos == 0 && !gone.empty()) return std::nullopt;
    const auto before = gone.empty() ? pos : pos - 1;
    // At a chromosome's start, VCF takes the base after.
    const char base = reference.base(chrom, before == 0 ? 1 + gone.size() : before);
    if (base == '\0') return std::nullopt;
    return before == 0 ? make_variant(chrom, 1, gone + base, come + base)
                       : make_variant(chrom, before, base + gone, base + come);
}

bool VariantColumns::have_parts_in(const reading::Header& header) {
    return has_parts(on_build(header, std::nullopt));
}

bool VariantColumns::are_in(const reading::Header& header) {
    const auto plain = on_build(header, std::nullopt);
    return has_parts(plain) || plain.has(kWhole) || plain.has(kSpdi);
}

VariantColumns::VariantColumns(const reading::Table& table, std::string build, Reference* reference,
                               const Dictionary* panel)
    : table_{table},
      build_{std::move(build)},
      reference_{reference},
      panel_{panel},
      choice_{table, on_build(table.header(), build_)},
      places_{build_},
      builds_{choice_, build_} {
    // A whole variant is plainer than a `start`.
    const auto& header = choice_.header();
    if (has_parts(header) && (header.has(kPos) || has_vcf_columns(header) || !header.has(kWhole))) {
        choose_parts();
        return;
    }
    is_spdi_ = !header.has(kWhole);
    whole_ = choice_.take(is_spdi_ ? kSpdi : kWhole);
    if (!whole_) require_no_heading_of_other_build(table, build_);
}

void VariantColumns::choose_parts() {
    const auto& header = choice_.header();
    chrom_ = choice_.take(kChrom);
    from_zero_ = false;
    if (has_vcf_columns(header)) {
        pos_ = choice_.take({"positionvcf"});
        ref_ = choice_.take({"referenceallelevcf"});
        alt_ = choice_.take({"alternateallelevcf"});
        return;
    }
    ref_ = choice_.take(kRef);
    alt_ = choice_.take(kAlt);
    end_ = choice_.take(kEnd);
    strand_ = choice_.take({"strand"});
    pos_ = choice_.take(kPos);
    if (pos_) {
        for (const auto names : {kZeroBased, kStart}) {
            if (const auto rival = header.find(names)) choice_.pass_over(*rival, *pos_);
        }
        for (const auto& [number, text] : table_.preamble()) require_one_based(text, table_.name(), number);
        return;
    }
    is_start_ = true;
    pos_ = choice_.take(header.has(kZeroBased) ? kZeroBased : kStart);
    const bool is_beacon = header.has({"referencename"}) && header.has({"referencebases"});
    from_zero_ = header.has(kZeroBased) || is_beacon ? std::optional{true} : std::nullopt;
}

std::span<Variant> VariantColumns::read(reading::Findings& findings) {
    variants_.clear();
    if (!builds_.admits(table_, findings)) return variants_;
    if (whole_) {
        read_whole(findings);
    } else {
        read_parts(findings);
    }
    return variants_;
}

void VariantColumns::read_whole(reading::Findings& findings) {
    const auto text = table_.cell(whole_);
    if (auto variant = is_spdi_ ? std::nullopt : try_parse_variant(text))
        return variants_.push_back(std::move(*variant));
    const Naming naming{build_, reference_, panel_};
    if (is_rsid(text)) return add_by_rsid(text, naming, table_, findings, variants_);
    const NotationReader notation{naming, table_.where()};
    if (auto notated = is_spdi_ ? notation.read_spdi(text) : notation.read(text)) {
        if (auto variant = std::move(*notated).take(table_, findings)) variants_.push_back(std::move(*variant));
        return;
    }
    if (!is_missing(text))
        table_.fail_here(fmt::format("'{}' is not a variant. {}", printable(text), advice_on_spelling(text)));
    findings.count_row(kNoPosition, table_);
}

/// From start to end is as long as REF if positions count from zero, and one shorter if they count from one.
void VariantColumns::learn_origin(std::uint32_t start, std::optional<std::uint32_t> end, std::string_view ref,
                                  std::string_view alt) {
    // Tables agree on the end of a substitution or a deletion, but not on that of an insertion.
    const bool can_tell = end && ref != "-" && !alt.starts_with('<') && (alt.size() <= ref.size() || *end == start);
    if (can_tell) {
        const bool from_zero = *end == start + ref.size();
        if ((!from_zero && *end + 1 != start + ref.size()) || from_zero != from_zero_.value_or(from_zero)) {
            table_.fail_here(
                "start and end do not fit the length of REF, or count otherwise than the header or the rows above");
        }
        from_zero_ = from_zero;
    }
    if (from_zero_ || ref == "-") return;
    table_.fail_here(
        fmt::format("nothing shows whether '{}' counts from zero or from one; name the column chromStart or pos",
                    printable(table_.title(*pos_))));
}

void VariantColumns::read_parts(reading::Findings& findings) {
    const auto place = places_.read(table_, chrom_, pos_);
    if (!place) return findings.count_row(kNoPosition, table_);
    const auto ref = table_.cell(ref_);
    const auto alts = table_.cell(alt_);
    const bool has_ref = ref == "-" || (kind_of_allele(ref) == AlleleKind::bases && !is_absent(ref));
    if (!has_ref || is_absent(alts) || alts.empty()) return findings.count_row(kNotBases, table_);
    const bool needs_end = end_ && (is_start_ || ref == "-" || alts.find('<') != std::string_view::npos);
    const auto last = needs_end ? places_.read(table_, chrom_, end_) : std::nullopt;
    const auto end = last ? std::optional{last->pos} : std::nullopt;
    if (is_start_) learn_origin(place->pos, end, ref, alts);
    if (from_zero_ == true)
        findings.count_row("read as counting from zero, so that each position is one higher", table_);
    if (table_.cell(strand_).starts_with('-'))
        findings.count_row("read as on the plus strand, though marked as minus", table_);
    // Every convention puts an insertion after the lower of start and end.
    if (ref == "-" && !end)
        return findings.count_row("skipped: REF is '-', and no end shows on which side it is inserted", table_);
    const auto pos = ref == "-" ? std::min(place->pos, *end) : place->pos + (from_zero_ == true ? 1 : 0);

    std::string_view skipped;
    for (std::size_t start = 0; start <= alts.size();) {
        const auto listed = alts.substr(start, alts.find(',', start) - start);
        start += listed.size() + 1;
        const auto alt = trim(listed);
        const bool has_dash = (ref == "-") != (alt == "-");
        auto variant = !has_dash               ? make_variant(place->chrom, pos, ref, alt)
                       : reference_ != nullptr ? anchor(*reference_, place->chrom, pos, ref, alt)
                                               : std::nullopt;
        if (!variant) skipped = has_dash ? kUnanchored : kNotBases;
        if (variant && end && variant->is_symbolic()) set_end(*variant, *end);
        if (variant) variants_.push_back(std::move(*variant));
    }
    if (!skipped.empty()) findings.count_row(skipped, table_);
}

}  // namespace bioeth::genomics
