#include "genomics/variants/row_subject.hpp"

#include "core/text.hpp"
#include "genomics/variants/structural.hpp"

namespace bioeth::genomics {
namespace {

constexpr unsigned kRowsThatShowTheKind = 1000;
/// Fewer plain sites may lie side by side in any large cohort from which people were taken out.
constexpr unsigned kNeighboursInAllSites = 10;

/// The marks that callers of copy numbers, structural variants and repeats leave on a row with no ALT.
bool counts_copies(VariantFile& file) {
    const auto in_info = [&file](std::string_view key) { return file.info(key).has_value(); };
    const auto in_format = [&file](std::string_view key) { return !file.field(key).empty(); };
    return std::ranges::any_of(std::array{"SVTYPE", "SVLEN", "REFLEN", "RU"}, in_info) ||
           (!file.is_plink_set() && std::ranges::any_of(std::array{"CN", "TCN", "REPCN"}, in_format));
}

void add_lengths(Subject& subject, VariantFile& file) {
    if (file.is_plink_set()) return;
    for (const auto length : file.field("LEN")) {
        const auto last = last_base_by_length(file.record().pos, length);
        subject.has_lengths |= last.has_value();
        subject.last = std::max(subject.last, last.value_or(0));
    }
}

}  // namespace

Scale scale_of(std::string_view ref, std::string_view alt) {
    return alt.starts_with('<') ? Scale::structural : is_long_indel(ref, alt) ? Scale::long_indel : Scale::small;
}

std::optional<std::uint32_t> last_base_by_length(std::uint32_t pos, std::string_view length) {
    const auto bases = parse_digits<std::uint32_t>(length).value_or(0);
    if (bases == 0) return std::nullopt;
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(std::uint64_t{pos} + bases - 1, kMaxPosition));
}

Subject subject_of(VariantFile& file) {
    const auto& record = file.record();
    Subject subject{.last = static_cast<std::uint32_t>(span_of(record.pos, record.ref, "").last)};
    bool has_variant = false;
    bool is_structural = false;
    for (const auto alt : record.alts) {
        if (alt.size() == 1 && record.ref.size() == 1) {
            has_variant |= alt.front() != '.';
            continue;
        }
        const auto kind = kind_of_allele(alt);
        subject.has_placeholder |= kind == AlleleKind::placeholder && alt != "*";
        if (alt == "." || (kind == AlleleKind::placeholder && alt != "*")) continue;
        has_variant = true;
        is_structural |= kind == AlleleKind::symbolic || kind == AlleleKind::breakend;
    }
    const bool is_snv = record.ref.size() == 1 && record.alts.front().size() == 1;
    if (is_structural || (has_variant && !is_snv && file.info("SVTYPE")))
        return {Subject::structural_variants, record.pos};
    if (subject.has_placeholder) add_lengths(subject, file);
    if (has_variant) return subject;
    if (!subject.has_placeholder && counts_copies(file)) return {Subject::usual_copies, record.pos};
    const auto end = parse_digits<std::uint32_t>(file.info("END").value_or("")).value_or(0);
    if (!subject.has_placeholder && end <= subject.last) return {Subject::plain_site, record.pos};
    if (!subject.has_placeholder && record.ref == "N") return {Subject::gap, record.pos};
    subject.kind = Subject::block;
    subject.last = std::max(subject.last, end);
    return subject;
}

FileKind FileKind::by_first_rows(VariantFile& file) {
    FileKind kind{file};
    for (unsigned row = 0; row < kRowsThatShowTheKind && file.next(); ++row)
        kind.note(subject_of(file), file.record().pos);
    return kind;
}

void FileKind::note(const Subject& subject, std::uint32_t pos) {
    if (subject.kind == Subject::plain_site)
        neighbours_ = std::exchange(last_plain_site_, pos) + 1 == pos ? neighbours_ + 1 : 1;
    has_structural_ |= subject.is_structural();
    has_small_ |= subject.speaks_of(Scale::small);
    has_lengths_ |= subject.has_lengths;
    if (subject.kind == Subject::small_variants) last_variant_ = pos;
    // Splitting a variant's row leaves its <NON_REF> on a row of its own.
    lists_every_base_ |= (subject.kind == Subject::block && pos != last_variant_) || subject.has_lengths ||
                         neighbours_ >= kNeighboursInAllSites;
}

bool FileKind::lists_variants_of(Scale scale) const {
    if (is_plink_set_) return false;
    const bool lists_small = !lists_every_base_ && (has_small_ || !has_structural_);
    return (scale != Scale::structural && lists_small) || (scale != Scale::small && has_structural_);
}

}  // namespace bioeth::genomics
