#include "genomics/dictionary/dictionary.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <cstring>
#include <map>

#include "core/text.hpp"
#include "genomics/dictionary/dictionary_format.hpp"
#include "genomics/dictionary/marker_ids.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/structural.hpp"

namespace bioeth::genomics {
namespace {

using namespace dictionary_format;

/// The first pair in `range` whose word 0 is at least `value`.
std::uint32_t lower_bound(ByteView pairs, Dictionary::Range range, std::uint32_t value) {
    while (range.first < range.last) {
        const auto middle = range.first + (range.last - range.first) / 2;
        if (word_of(pairs, middle, 0) < value) {
            range.first = middle + 1;
        } else {
            range.last = middle;
        }
    }
    return range.first;
}

/// Whether each chromosome's markers rise, by base and then by alleles.
[[gnu::flatten]] bool is_in_order(const Dictionary& dictionary) {
    for (const auto& [name, markers] : dictionary.chromosomes()) {
        std::pair<std::uint32_t, std::string_view> before;
        for (auto position = markers.first; position < markers.last; ++position) {
            const auto [pos, ref, alt] = dictionary.site(position);
            const decltype(before) here{pos, {ref.begin(), alt.end()}};
            if (std::exchange(before, here) >= here) return false;
        }
    }
    return true;
}

bool has_any_end(const Dictionary& dictionary) {
    for (std::uint32_t position = 0; position < dictionary.size(); ++position) {
        if (has_end(dictionary.site(position).alt)) return true;
    }
    return false;
}

/// Among the markers at the variant's start.
std::optional<std::uint32_t> find_structural(const Dictionary& dictionary, Dictionary::Range here,
                                             const Variant& variant) {
    const auto wanted = parse_structural(variant.alt);
    std::map<std::string_view, std::uint32_t> of_its_type;
    for (auto position = here.first; position < here.last; ++position) {
        const auto [pos, ref, alt] = dictionary.site(position);
        if (is_structural_marker_of(ref, alt, variant)) return position;
        if (has_end(alt) && parse_structural(alt).type == wanted.type) of_its_type.emplace(alt, position);
    }
    if (wanted.end || of_its_type.size() != 1) return std::nullopt;
    return of_its_type.begin()->second;
}

std::vector<ShortIds::Remap> decode_remaps(ByteView pairs) {
    std::vector<ShortIds::Remap> remaps(pairs.size() / kPairSize);
    for (std::size_t i = 0; i < remaps.size(); ++i) remaps[i] = {word_of(pairs, i, 0), word_of(pairs, i, 1)};
    return remaps;
}

}  // namespace

Dictionary Dictionary::open(const fs::path& path) {
    const auto file = Descriptor::open(path, O_RDONLY);
    struct stat status {};
    if (fstat(file.get(), &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) {
        fail(Errc::bad_input, "{} is empty or not a plain file; make a dictionary with `bioeth dict build`",
             path.string());
    }
    const auto size = static_cast<std::size_t>(status.st_size);
    void* const start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.get(), 0);
    if (start == MAP_FAILED) fail(Errc::bad_input, "cannot map {}: {}", path.string(), std::strerror(errno));
    std::shared_ptr<void> mapping{start, [size](void* mapped) { munmap(mapped, size); }};
    return {std::move(mapping), {static_cast<const std::uint8_t*>(start), size}, path.string()};
}

Dictionary Dictionary::from_bytes(Bytes bytes, std::string name) {
    const auto owner = std::make_shared<const Bytes>(std::move(bytes));
    return {owner, *owner, std::move(name)};
}

Dictionary::Dictionary(std::shared_ptr<const void> owner, ByteView bytes, std::string name)
    : owner_{std::move(owner)}, bytes_{bytes}, name_{std::move(name)} {
    if (!text_of(bytes).starts_with(kMagic)) {
        fail(Errc::bad_input, "{} is not a dictionary; make one with `bioeth dict build`", name_);
    }
    auto rest = bytes.subspan(kMagic.size());
    const auto take = [&](std::size_t size) {
        if (size > rest.size()) fail_damaged("it is cut short");
        return std::exchange(rest, rest.subspan(size)).first(size);
    };
    const auto take_word = [&] { return word_of(take(4), 0, 0); };
    const auto take_text = [&] { return std::string{text_of(take(take(1)[0]))}; };

    const auto format = take_word();
    if (format < kVersion || format > kNewestVersion) {
        fail(Errc::bad_input, "{} has dictionary format {}, and this program reads formats {} to {}", name_, format,
             kVersion, kNewestVersion);
    }
    const auto has_part = [format](std::uint32_t part) { return ((format - kVersion) & part) != 0; };
    info_ = {.build = take_text(), .version = take_text(), .rule = take_text(), .id_bits = take_word()};
    if (known_build(info_.build) != info_.build || !is_label(info_.version) || !is_label(info_.rule) ||
        (info_.id_bits != 32 && info_.id_bits != 128)) {
        fail_damaged("its header is not valid");
    }
    if (info_.rule != kNormalisationRule && info_.rule != kRuleWithEnds) {
        fail(Errc::bad_input, "{} follows the rule {}, and this program knows only {} and {}", name_, info_.rule,
             kNormalisationRule, kRuleWithEnds);
    }

    std::vector<Chromosome> chromosomes;
    for (auto left = take_word(); left > 0; --left) {
        Chromosome next{take_text(), {size_, take_word()}};
        // A stored dictionary may have CHM13's accessions as contigs of their own.
        const bool is_named = canonical_chromosome(next.name) == next.name || next.name.starts_with("NC_0609");
        if (!is_named || next.markers.last <= size_ ||
            (!chromosomes.empty() && !chromosome_less(chromosomes.back().name, next.name))) {
            fail_damaged("its list of chromosomes is not valid");
        }
        size_ = next.markers.last;
        chromosomes.push_back(std::move(next));
    }
    if (size_ == 0) fail_damaged("it has no variants");
    chromosomes_ = std::make_shared<const std::vector<Chromosome>>(std::move(chromosomes));
    records_ = take(size_ * kPairSize);
    alleles_ = text_of(take(word_of(records_, size_ - 1, 1)));
    remaps_ = take(take_word() * kPairSize);
    if (has_part(kWithRsids)) rsids_ = take(take_word() * kPairSize);
    if (has_part(kWithRsids) && rsids_.empty()) fail_damaged("its list of rsIDs is empty");

    std::vector<Gene> genes;
    const auto gene_count = has_part(kWithGenes) ? take_word() : 0;
    if (has_part(kWithGenes) && (gene_count == 0 || gene_count > kMostGenes))
        fail_damaged("its number of genes is not valid");
    for (std::size_t runs = 0; genes.size() < gene_count;) {
        Gene gene{take_text(), take_text(), take_word(), take_word()};
        const auto own_runs = take_word();
        runs += own_runs;
        if (runs > kMostGeneRuns) fail_damaged("its genes have too many parts");
        while (gene.markers.size() < own_runs) gene.markers.push_back({take_word(), take_word()});
        if (!is_sound(gene) || (!genes.empty() && upper(genes.back().name) >= upper(gene.name)))
            fail_damaged("its list of genes is not valid");
        genes.push_back(std::move(gene));
    }
    genes_ = std::make_shared<const std::vector<Gene>>(std::move(genes));
    if (!rest.empty()) fail_damaged("it has bytes after its end");
}

bool Dictionary::is_sound(const Gene& gene) const {
    std::int64_t end = -1;
    for (const auto [first, last] : gene.markers) {
        if (first <= std::exchange(end, last) || first >= last) return false;
    }
    return end > 0 && end <= size_ && is_gene_name(gene.name) && markers_on(gene.chrom).last > 0 &&
           gene.first_base > 0 && gene.first_base <= gene.last_base;
}

std::optional<std::uint32_t> Dictionary::find_gene(std::string_view name) const {
    const auto found =
        std::ranges::lower_bound(*genes_, upper(name), {}, [](const Gene& gene) { return upper(gene.name); });
    if (found == genes_->end() || upper(found->name) != upper(name)) return std::nullopt;
    return size_ + static_cast<std::uint32_t>(found - genes_->begin());
}

bool Dictionary::has_sound_rsids() const {
    std::pair<std::uint32_t, std::uint32_t> before{0, size_};
    for (std::size_t i = 0; i < rsids_.size() / kPairSize; ++i) {
        const std::pair here{word_of(rsids_, i, 0), word_of(rsids_, i, 1)};
        if (std::exchange(before, here) >= here || here.second >= size_) return false;
    }
    return true;
}

Digest Dictionary::digest_without_rsids() const {
    if (!has_rsids()) return sha256(bytes_);
    const auto start = static_cast<std::size_t>(rsids_.data() - bytes_.data());
    // The format's word starts with its only byte that is not 0, and the rsIDs follow a word with their number.
    const std::array format{static_cast<std::uint8_t>(bytes_[kMagic.size()] - kWithRsids)};
    return Sha256{}
        .add(bytes_of(kMagic))
        .add(format)
        .add(bytes_.first(start - 4).subspan(kMagic.size() + 1))
        .add(bytes_.subspan(start + rsids_.size()))
        .finish();
}

std::vector<std::uint32_t> Dictionary::find_rsid(std::uint32_t number) const {
    const auto count = static_cast<std::uint32_t>(rsids_.size() / kPairSize);
    std::vector<std::uint32_t> positions;
    for (auto i = lower_bound(rsids_, {0, count}, number); i < count && word_of(rsids_, i, 0) == number; ++i) {
        if (positions.emplace_back(word_of(rsids_, i, 1)) >= size_) fail_damaged("an rsID is of no variant");
    }
    return positions;
}

const std::string& Dictionary::chromosome_of(std::uint32_t position) const {
    ensure(position < size_, "a position lies outside the dictionary");
    const auto is_before = [position](const Chromosome& each) { return each.markers.last <= position; };
    return std::ranges::partition_point(*chromosomes_, is_before)->name;
}

void Dictionary::fail_damaged(std::string_view how) const {
    fail(Errc::bad_input, "{} is damaged: {}", name_, how);
}

void Dictionary::validate() const {
    // The constructor has checked the frame, and hashing checks that each variant is normalised. That leaves a file
    // four ways to differ from the builder's.
    if (info_.rule == kRuleWithEnds && !has_any_end(*this)) fail_damaged("its rule does not fit its variants");
    if (!has_sound_rsids()) fail_damaged("its list of rsIDs is not valid");
    const auto ids = short_ids_of(*this);
    if (!is_in_order(*this) || due_remaps(*this, ids) != decode_remaps(remaps_)) {
        fail_damaged("its variants are out of order or repeated, or its marker ids are wrong");
    }
}

void Dictionary::validate_order() const {
    if (!is_in_order(*this)) fail_damaged("its variants are out of order or repeated");
}

Variant Dictionary::at(std::uint32_t position) const {
    const auto [pos, ref, alt] = site(position);
    auto variant = make_variant(chromosome_of(position), pos, ref, alt);
    if (!variant || !same_text(variant->ref, ref) || !same_text(variant->alt, alt))
        fail_damaged("a variant is not normalised");
    return std::move(*variant);
}

Dictionary::Range Dictionary::markers_on(std::string_view chrom) const {
    const auto found = std::ranges::lower_bound(*chromosomes_, chrom, chromosome_less, &Chromosome::name);
    return found != chromosomes_->end() && found->name == chrom ? found->markers : Range{};
}

Dictionary::Range Dictionary::markers_at(Range chromosome, std::uint32_t pos) const {
    // A reader that goes through the markers in order asks for the very first of its range.
    const bool is_first = chromosome.first < chromosome.last && word_of(records_, chromosome.first, 0) == pos;
    const auto first = is_first ? chromosome.first : lower_bound(records_, chromosome, pos);
    constexpr std::uint32_t kFew = 4;
    auto last = first;
    while (last < chromosome.last && word_of(records_, last, 0) == pos) {
        if (++last - first == kFew) return {first, lower_bound(records_, {last, chromosome.last}, pos + 1)};
    }
    return {first, last};
}

std::uint32_t Dictionary::last_up_to(Range here, std::string_view ref, std::string_view alt) const {
    const auto alleles = fmt::format("{}>{}", ref, alt);
    while (here.last - here.first > 1) {
        const auto middle = here.first + (here.last - here.first) / 2;
        const auto each = site(middle);
        (std::string_view{each.ref.begin(), each.alt.end()} <= alleles ? here.first : here.last) = middle;
    }
    return here.first;
}

std::optional<std::uint32_t> Dictionary::find(const Variant& variant) const {
    const auto here = markers_at(markers_on(variant.chrom), variant.pos);
    const auto found = find_at(here, variant.ref, variant.alt);
    return !found && variant.is_symbolic() ? find_structural(*this, here, variant) : found;
}

std::size_t Dictionary::remapped() const {
    return remaps_.size() / kPairSize;
}

Bytes Dictionary::marker_id(std::uint32_t position) const {
    const auto count = static_cast<std::uint32_t>(remapped());
    const auto remap = lower_bound(remaps_, {0, count}, position);
    if (remap < count && word_of(remaps_, remap, 0) == position) {
        return big_endian(word_of(remaps_, remap, 1), info_.id_bits / 8);
    }
    const auto digest = MarkerHasher{*this}.hash(position);
    return to_bytes(ByteView{digest}.first(info_.id_bits / 8));
}

}  // namespace bioeth::genomics
