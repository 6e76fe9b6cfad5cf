#include "genomics/dictionary/dictionary_builder.hpp"

#include <limits>

#include "core/text.hpp"
#include "genomics/dictionary/dictionary_format.hpp"
#include "genomics/dictionary/marker_ids.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/structural.hpp"

namespace bioeth::genomics {
namespace {

using namespace dictionary_format;

void put_word(Bytes& out, std::size_t value) {
    for (unsigned shift = 0; shift < 32; shift += 8) out.push_back(static_cast<std::uint8_t>(value >> shift));
}

void put_text(Bytes& out, std::string_view text) {
    out.push_back(static_cast<std::uint8_t>(text.size()));
    append(out, bytes_of(text));
}

template <typename Pair>
void put_pairs(Bytes& out, const std::vector<Pair>& pairs) {
    out.reserve(out.size() + 4 + pairs.size() * kPairSize);
    put_word(out, pairs.size());
    for (const auto& [first, second] : pairs) {
        put_word(out, first);
        put_word(out, second);
    }
}

}  // namespace

bool dictionary_format::is_label(std::string_view text) {
    const auto is_plain = [](char letter) { return is_letter(letter) || is_digit(letter); };
    return !text.empty() && text.size() <= 64 && is_plain(text.front()) && std::ranges::all_of(text, [&](char letter) {
        return is_plain(letter) || std::string_view{"._-+"}.find(letter) != std::string_view::npos;
    });
}

bool dictionary_format::is_gene_name(std::string_view text) {
    std::string label{text};
    std::ranges::replace_if(
        label,
        [](char letter) {
            return is_one_of({&letter, 1}, {"@", "/", "(", ")"});
        },
        '.');
    return is_label(label);
}

Dictionary with_genes(const Dictionary& plain, const std::vector<Dictionary::Gene>& genes) {
    auto out = to_bytes(bytes_of(kMagic));
    put_word(out, kVersion + kWithGenes + (plain.has_rsids() ? kWithRsids : 0));
    append(out, plain.bytes().subspan(out.size()));
    put_word(out, genes.size());
    std::size_t runs = 0;
    for (const auto& gene : genes) {
        put_text(out, gene.name);
        put_text(out, gene.chrom);
        for (const std::size_t word : {std::size_t{gene.first_base}, std::size_t{gene.last_base}, gene.markers.size()})
            put_word(out, word);
        for (const auto [first, last] : gene.markers) {
            put_word(out, first);
            put_word(out, last);
        }
        runs += gene.markers.size();
    }
    if (genes.size() > kMostGenes || runs > kMostGeneRuns)
        fail(Errc::bad_input, "a dictionary holds at most {} genes, in {} runs of variants", kMostGenes, kMostGeneRuns);
    return Dictionary::from_bytes(std::move(out));
}

DictionaryBuilder::DictionaryBuilder(DictionaryInfo info) : info_{std::move(info)} {
    info_.build = parse_build(info_.build);
    if (!is_label(info_.version)) {
        fail(Errc::bad_input, "the version '{}' must be 1 to 64 letters, digits or \"._-+\", and not start with a sign",
             printable(info_.version));
    }
    if (info_.rule != kNormalisationRule && info_.rule != kRuleWithEnds) {
        fail(Errc::bad_input, "the normalisation rules are {} and {}", kNormalisationRule, kRuleWithEnds);
    }
    info_.rule = kNormalisationRule;
    if (info_.id_bits != 32 && info_.id_bits != 128) fail(Errc::bad_input, "marker ids have 32 or 128 bits");
}

void DictionaryBuilder::add(const Variant& variant, std::span<const std::uint32_t> rsids) {
    const auto size = variant.ref.size() + 1 + variant.alt.size();
    if (alleles_.size() + size > std::numeric_limits<std::uint32_t>::max()) {
        fail(Errc::bad_input, "the variants' alleles exceed a dictionary's limit of 4 GiB");
    }
    auto& entries = entries_[variant.chrom];
    Entry entry{variant.pos, static_cast<std::uint32_t>(alleles_.size()), static_cast<std::uint32_t>(size), 0};
    if (rsids.empty()) entries.push_back(entry);
    for (const auto rsid : rsids) entries.emplace_back(entry).rsid = rsid;
    alleles_.append(variant.ref).append(1, '>').append(variant.alt);
    if (has_end(variant.alt)) info_.rule = kRuleWithEnds;
    if (++added_ > next_sweep_) drop_repeats();
}

void DictionaryBuilder::drop_repeats() {
    constexpr std::size_t kLeastBetweenSweeps = 1 << 18;
    const auto order = [this](const Entry& entry) { return std::tuple{entry.pos, alleles_of(entry), entry.rsid}; };
    std::size_t kept = 0;
    bool had_repeats = false;
    for (auto& [chrom, entries] : entries_) {
        if (!std::ranges::is_sorted(entries, {}, order)) std::ranges::sort(entries, {}, order);
        const auto repeats = std::ranges::unique(entries, {}, order);
        had_repeats = had_repeats || !repeats.empty();
        entries.erase(repeats.begin(), repeats.end());
        kept += entries.size();
    }
    next_sweep_ = added_ + std::max(kept, kLeastBetweenSweeps);
    if (!had_repeats) return;
    std::string in_use;
    for (auto& [chrom, entries] : entries_) {
        for (auto& entry : entries) {
            in_use += alleles_of(entry);
            entry.start = static_cast<std::uint32_t>(in_use.size() - entry.size);
        }
    }
    alleles_ = std::move(in_use);
}

std::vector<DictionaryBuilder::NamedMarker> DictionaryBuilder::take_rsids(const std::vector<std::string>& chromosomes) {
    std::vector<NamedMarker> named;
    std::uint32_t earlier = 0;
    for (const auto& chrom : chromosomes) {
        auto& entries = entries_[chrom];
        std::uint32_t kept = 0;
        for (const auto entry : entries) {
            if (kept == 0 || entries[kept - 1].pos != entry.pos || alleles_of(entries[kept - 1]) != alleles_of(entry))
                entries[kept++] = entry;
            if (entry.rsid != 0) named.emplace_back(entry.rsid, earlier + kept - 1);
        }
        entries.resize(kept);
        earlier += kept;
    }
    std::ranges::sort(named);
    return named;
}

/// The file up to its remap table.
Bytes DictionaryBuilder::encode_variants(const std::vector<std::string>& chromosomes, bool has_rsids) {
    auto out = to_bytes(bytes_of(kMagic));
    put_word(out, kVersion + (has_rsids ? kWithRsids : 0));
    for (const auto& text : {info_.build, info_.version, info_.rule}) put_text(out, text);
    put_word(out, info_.id_bits);
    put_word(out, chromosomes.size());
    std::size_t markers = 0;
    for (const auto& chrom : chromosomes) {
        put_text(out, chrom);
        put_word(out, markers += entries_[chrom].size());
    }
    out.reserve(out.size() + markers * kPairSize + alleles_.size() + 4);
    std::size_t end = 0;
    for (const auto& chrom : chromosomes) {
        for (const auto& entry : entries_[chrom]) {
            put_word(out, entry.pos);
            put_word(out, end += entry.size);
        }
    }
    for (const auto& chrom : chromosomes) {
        for (const auto& entry : entries_[chrom]) append(out, bytes_of(alleles_of(entry)));
    }
    return out;
}

Dictionary DictionaryBuilder::finish() && {
    if (added_ == 0) fail(Errc::bad_input, "a dictionary needs at least one variant");
    drop_repeats();
    std::vector<std::string> chromosomes;
    chromosomes.reserve(entries_.size());
    for (const auto& [chrom, entries] : entries_) chromosomes.push_back(chrom);
    std::ranges::sort(chromosomes, chromosome_less);
    const auto rsids = take_rsids(chromosomes);
    auto encoded = encode_variants(chromosomes, !rsids.empty());
    entries_.clear();
    std::string{}.swap(alleles_);

    const auto remaps_at = encoded.size();
    put_word(encoded, 0);
    if (!rsids.empty()) put_pairs(encoded, rsids);
    auto draft = Dictionary::from_bytes(std::move(encoded));
    const auto remaps = due_remaps(draft, short_ids_of(draft));
    if (remaps.empty()) return draft;
    Bytes out;
    out.reserve(draft.bytes().size() + remaps.size() * kPairSize);
    append(out, draft.bytes().first(remaps_at));
    put_pairs(out, remaps);
    append(out, draft.bytes().subspan(remaps_at + 4));
    return Dictionary::from_bytes(std::move(out));
}

}  // namespace bioeth::genomics
