#include "genomics/cohort/marker_finder.hpp"

#include "core/text.hpp"
#include "genomics/variants/spelling.hpp"
#include "genomics/variants/structural.hpp"

namespace bioeth::genomics {
namespace {

/// A bit for each base.
constexpr std::size_t kLongestAssembled = 32;
/// Two spellings of one indel are looked for so many bases apart. Short reads span no longer repeat.
constexpr std::uint32_t kLongestRepeat = 500;
/// Enough for every SNV in that reach, and as many indels.
constexpr std::uint32_t kMostInRepeat = 12 * kLongestRepeat;

/// The bases that an indel adds or drops. Empty if it also changes some.
std::string_view moved_bases(std::string_view ref, std::string_view alt) {
    const auto [shorter, longer] = ref.size() < alt.size() ? std::pair{ref, alt} : std::pair{alt, ref};
    if (shorter.size() != 1 || alt.starts_with('<')) return {};
    if (longer.starts_with(shorter)) return longer.substr(1);
    return longer.ends_with(shorter) ? longer.substr(0, longer.size() - 1) : std::string_view{};
}

}  // namespace

bool is_assembled(const Dictionary::Site& site) {
    return site.ref.size() == site.alt.size() && site.ref.size() > 1 && site.ref.size() <= kLongestAssembled &&
           !site.alt.starts_with('<');
}

bool is_bare_deletion(std::string_view ref, std::string_view alt) {
    return alt.starts_with("<DEL:END=") || (alt.size() == 1 && ref.size() > 1 && ref.starts_with(alt));
}

MarkerFinder::MarkerFinder(Dictionary dictionary, const std::optional<fs::path>& reference)
    : dictionary_{std::move(dictionary)} {
    if (reference) reference_.emplace(*reference, dictionary_.build());
    for (const auto& [chrom, markers] : dictionary_.chromosomes()) {
        for (auto position = markers.first; position < markers.last; ++position) {
            const auto site = dictionary_.site(position);
            if (site.ref.size() != 1 || site.alt.size() != 1) index_marker(chrom, position);
        }
    }
}

void MarkerFinder::index_marker(const std::string& chrom, std::uint32_t position) {
    const auto site = dictionary_.site(position);
    const auto [pos, ref, alt] = site;
    if (alt.starts_with('<') || is_long_indel(ref, alt)) {
        const auto span = span_of(pos, ref, alt);
        const auto first_here = markers_at(chrom, pos).first;
        structural_.add(chrom, span, position);
        if (alt.starts_with('<')) symbolic_.emplace(std::pair{first_here, alt}, position);
        if (is_bare_deletion(ref, alt)) deletions_.emplace(std::pair{first_here, span.last}, position);
    } else if (is_assembled(site)) {
        assembled_.add(chrom, span_of(pos, ref, alt), position);
        assembled_positions_.insert(position);
    } else if (!ref.starts_with(alt) && !alt.starts_with(ref)) {
        complex_.add(chrom, span_of(pos, ref, alt), position);
    }
    has_movable_markers_ |= could_move_left(pos, ref, alt);
    if (!reference_) return;
    auto variant = dictionary_.at(position);
    align(variant);
    if (variant.pos != pos) unaligned_.emplace(to_string(variant), position);
}

void MarkerFinder::align(Variant& variant) {
    if (reference_ && variant.is_indel() && reference_->holds_ref_of(variant)) reference_->left_align(variant);
}

void MarkerFinder::move_to(const std::string& chrom, std::uint32_t pos) {
    const bool is_same_chromosome = same_text(chrom, chrom_);
    if (!is_same_chromosome) {
        chrom_ = chrom;
        chrom_markers_ = dictionary_.markers_on(chrom);
    }
    // Rows mostly come in order, so the marker is mostly among the next few.
    constexpr std::uint32_t kNearby = 4;
    const bool goes_on = is_same_chromosome && pos > latest_pos_;
    const auto nearby_end = std::min(latest_.last + kNearby, chrom_markers_.last);
    if (goes_on) latest_ = dictionary_.markers_at({latest_.last, nearby_end}, pos);
    // Unless a later marker is among them too, some may lie beyond.
    if (!goes_on || latest_.last == nearby_end) latest_ = dictionary_.markers_at(chrom_markers_, pos);
    latest_pos_ = pos;
}

Dictionary::Range MarkerFinder::markers_within(const std::string& chrom, std::uint32_t first, std::uint32_t last) {
    const auto here = markers_at(chrom, first);
    if (last <= first || here.last == chrom_markers_.last || dictionary_.site(here.last).pos > last) return here;
    return {here.first, dictionary_.markers_at({here.last, chrom_markers_.last}, last).last};
}

void MarkerFinder::find_deletions(const std::string& chrom, Span span, std::vector<std::uint32_t>& positions) {
    if (deletions_.empty()) return;
    const auto here = markers_at(chrom, static_cast<std::uint32_t>(span.first));
    if (here.first == here.last) return;
    const auto [first, last] = deletions_.equal_range({here.first, span.last});
    for (auto each = first; each != last; ++each) positions.push_back(each->second);
}

void MarkerFinder::find_symbolic(const Variant& variant, Dictionary::Range here,
                                 std::vector<std::uint32_t>& positions) const {
    if (here.first == here.last) return;
    for (const auto& alt : std::set{variant.alt, fmt::format("<{}>", parse_structural(variant.alt).type)}) {
        const auto [first, last] = symbolic_.equal_range({here.first, alt});
        for (auto each = first; each != last; ++each) {
            if (is_structural_marker_of(dictionary_.site(each->second).ref, alt, variant))
                positions.push_back(each->second);
        }
    }
    if (has_end(variant.alt) || !positions.empty()) return;
    if (const auto only = dictionary_.find(variant)) positions.push_back(*only);
}

void MarkerFinder::find(Variant& variant, std::vector<std::uint32_t>& positions) {
    align(variant);
    positions.clear();
    const auto here = markers_at(variant.chrom, variant.pos);
    if (variant.is_symbolic()) return find_symbolic(variant, here, positions);
    if (const auto same = dictionary_.find_at(here, variant.ref, variant.alt)) positions.push_back(*same);
    if (unaligned_.empty() || !variant.is_indel()) return;
    const auto [first, last] = unaligned_.equal_range(to_string(variant));
    for (auto each = first; each != last; ++each) positions.push_back(each->second);
}

void MarkerFinder::find_shifted(const Variant& variant, std::vector<std::uint32_t>& positions) const {
    const auto& [chrom, pos, ref, alt] = variant;
    // Of two spellings, the one on the right could move left.
    const bool looks_left = could_move_left(pos, ref, alt);
    const auto bases = moved_bases(ref, alt);
    if ((!looks_left && !has_movable_markers_) || bases.empty() || has_genome_of(chrom)) return;
    // An indel's bases rotate as it moves through a repeat.
    const auto rotations = fmt::format("{0}{0}", bases);
    const auto on_chromosome = dictionary_.markers_on(chrom);
    const auto first = dictionary_.markers_at(on_chromosome, pos - std::min(pos, kLongestRepeat)).first;
    for (auto position = first; position < std::min(on_chromosome.last, first + kMostInRepeat); ++position) {
        const auto site = dictionary_.site(position);
        if (site.pos > pos + kLongestRepeat) return;
        if (site.ref.size() + alt.size() != site.alt.size() + ref.size() || site.pos == pos) continue;
        const auto theirs = moved_bases(site.ref, site.alt);
        const bool could_meet = site.pos < pos ? looks_left : could_move_left(site.pos, site.ref, site.alt);
        if (could_meet && !theirs.empty() && rotations.find(theirs) != std::string::npos) positions.push_back(position);
    }
}

void MarkerFinder::find_touched(const Record& record, bool is_indel, std::vector<std::uint32_t>& positions) {
    const auto span = span_of(record.pos, record.ref, "");
    std::vector<std::uint32_t> complex;
    complex_.find(record.chrom, span, complex);
    assembled_.find(record.chrom, span, positions);
    positions.insert(positions.end(), complex.begin(), complex.end());
    // An array may place an indel at its first changed base, and VCF places it one before.
    for (auto pos = span.first - (is_indel && span.first > 0 ? 1 : 0); pos <= span.last; ++pos) {
        const auto here = markers_at(record.chrom, static_cast<std::uint32_t>(pos));
        for (auto position = here.first; position < here.last; ++position) {
            const auto site = dictionary_.site(position);
            if (pos >= span.first || site.ref.size() != site.alt.size()) positions.push_back(position);
        }
    }
}

Regions MarkerFinder::regions() {
    Regions::Spans spans;
    for (std::uint32_t position = 0; position < dictionary_.size(); ++position) {
        auto variant = dictionary_.at(position);
        auto last = span_of(variant.pos, variant.ref, variant.alt).last + 1;
        if (reference_ && variant.is_indel() && reference_->holds_ref_of(variant)) {
            reference_->left_align(variant);
            last = std::max(last, reference_->rightmost_start(variant));
        }
        // As far as find_shifted() looks.
        const auto reach = variant.is_indel() && !has_genome_of(variant.chrom) ? kLongestRepeat : 0;
        spans[variant.chrom].push_back({variant.pos - std::min(variant.pos, reach), last + reach});
    }
    return Regions{std::move(spans)};
}

}  // namespace bioeth::genomics
