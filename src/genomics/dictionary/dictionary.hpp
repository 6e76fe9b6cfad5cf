#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/files.hpp"
#include "core/hash.hpp"
#include "core/text.hpp"
#include "genomics/dictionary/dictionary_format.hpp"
#include "genomics/variants/variant.hpp"

namespace bioeth::genomics {

/// Split, upper-case, trimmed, and left-aligned where a reference was given.
inline constexpr std::string_view kNormalisationRule = "SNV_CANON_V1";
/// The same, and a symbolic allele holds its end. A dictionary has this rule only if some marker has an end.
inline constexpr std::string_view kRuleWithEnds = "SNV_CANON_V2";

/// What a dictionary says of itself. All of it goes into the marker ids.
struct DictionaryInfo {
    std::string build;
    std::string version = "1";
    std::string rule{kNormalisationRule};
    /// 32 or 128.
    unsigned id_bits = 32;
};

/// The agreed list of variants, in genome order. A variant's place in the list is its position. Public.
/// Immutable, cheap to copy, and safe to share among threads. A damaged file gives Errc::bad_input, from whichever
/// call first meets the damage.
class Dictionary {
public:
    /// Maps the file and checks its frame, in time that does not depend on the number of variants.
    [[nodiscard]] static Dictionary open(const fs::path& path);
    /// As open(), for a file's contents. `name` is for messages.
    [[nodiscard]] static Dictionary from_bytes(Bytes bytes, std::string name = "the dictionary");
    /// Checks that the bytes are exactly what DictionaryBuilder makes of these variants: ordered, normalised, and
    /// with distinct ids. Call it once on a file from someone else, since find() trusts the order.
    void validate() const;
    /// The part of validate() that find() depends on. It hashes nothing and needs no memory.
    void validate_order() const;

    /// The whole file. Its SHA-256 is the commitment.
    [[nodiscard]] ByteView bytes() const { return bytes_; }
    /// At least 1.
    [[nodiscard]] std::uint32_t size() const { return size_; }
    [[nodiscard]] const std::string& build() const { return info_.build; }
    [[nodiscard]] const std::string& version() const { return info_.version; }
    [[nodiscard]] const std::string& rule() const { return info_.rule; }
    [[nodiscard]] unsigned id_bits() const { return info_.id_bits; }

    [[nodiscard]] Variant at(std::uint32_t position) const;
    /// `variant` must be trimmed, as parse_variant() leaves it. A structural marker without an end stands for any
    /// end, and a variant without one for the marker of its type and start, if there is only one.
    [[nodiscard]] std::optional<std::uint32_t> find(const Variant& variant) const;
    /// id_bits() / 8 bytes, big-endian. Distinct for each position, and never all ones.
    [[nodiscard]] Bytes marker_id(std::uint32_t position) const;
    /// How many ids were replaced because they collided.
    [[nodiscard]] std::size_t remapped() const;

    /// The positions `first` up to, but not including, `last`.
    struct Range {
        std::uint32_t first = 0;
        std::uint32_t last = 0;
    };
    struct Chromosome {
        std::string name;
        Range markers;
    };
    [[nodiscard]] const std::vector<Chromosome>& chromosomes() const { return *chromosomes_; }
    [[nodiscard]] Range markers_on(std::string_view chrom) const;
    /// The markers of `chromosome`, a result of markers_on(), that start at base `pos`.
    [[nodiscard]] Range markers_at(Range chromosome, std::uint32_t pos) const;
    /// The marker with just these alleles among `here`, a result of markers_at().
    [[nodiscard]] std::optional<std::uint32_t> find_at(Range here, std::string_view ref, std::string_view alt) const;

    /// A gene is counted like one more marker: the people who carry any of its variants.
    struct Gene {
        std::string name;
        /// Where it lies, one-based and with both ends included. On its first chromosome, if it is on several.
        std::string chrom;
        std::uint32_t first_base = 0;
        std::uint32_t last_base = 0;
        /// In order, apart, and not empty.
        std::vector<Range> markers = {};
    };
    /// In the order of their names in upper case. Gene i has the position size() + i.
    [[nodiscard]] const std::vector<Gene>& genes() const { return *genes_; }
    [[nodiscard]] std::uint32_t size_with_genes() const { return size_ + static_cast<std::uint32_t>(genes_->size()); }
    /// Its position. Letter case does not matter.
    [[nodiscard]] std::optional<std::uint32_t> find_gene(std::string_view name) const;
    /// Whether its sources gave any.
    [[nodiscard]] bool has_rsids() const { return !rsids_.empty(); }
    /// The SHA-256 of the file as it would be without them, and as release 0.1.0 has built it from the same sources.
    [[nodiscard]] Digest digest_without_rsids() const;
    /// The positions of the markers that they gave this one, in order. An rsID names a site, with any of its alleles.
    [[nodiscard]] std::vector<std::uint32_t> find_rsid(std::uint32_t number) const;
    /// The chromosome of a marker.
    [[nodiscard]] const std::string& chromosome_of(std::uint32_t position) const;

    /// Views into the dictionary, for loops that cannot afford at().
    struct Site {
        std::uint32_t pos;
        std::string_view ref;
        std::string_view alt;
    };
    [[nodiscard]] Site site(std::uint32_t position) const;

private:
    Dictionary(std::shared_ptr<const void> owner, ByteView bytes, std::string name);
    [[noreturn]] void fail_damaged(std::string_view how) const;
    /// The last marker of `here` whose alleles do not sort after these, or else its first.
    [[nodiscard]] std::uint32_t last_up_to(Range here, std::string_view ref, std::string_view alt) const;
    [[nodiscard]] bool is_sound(const Gene& gene) const;
    [[nodiscard]] bool has_sound_rsids() const;

    std::shared_ptr<const void> owner_;
    ByteView bytes_;
    std::string name_;
    DictionaryInfo info_;
    std::uint32_t size_ = 0;
    std::shared_ptr<const std::vector<Chromosome>> chromosomes_;
    std::shared_ptr<const std::vector<Gene>> genes_;
    ByteView records_;
    ByteView remaps_;
    ByteView rsids_;
    std::string_view alleles_;
};

// These two run several times for each row of a cohort.

[[gnu::always_inline]] inline Dictionary::Site Dictionary::site(std::uint32_t position) const {
    using dictionary_format::word_of;
    ensure(position < size_, "a position lies outside the dictionary");
    const auto start = position == 0 ? 0 : word_of(records_, position - 1, 1);
    const auto end = word_of(records_, position, 1);
    if (start > end || end > alleles_.size()) fail_damaged("a variant's alleles lie outside it");
    const auto alleles = alleles_.substr(start, end - start);
    // Most are SNVs, so short that a loop is faster than memchr().
    const auto arrow = alleles.size() > 1 && alleles[0] != '>' && alleles[1] == '>' ? 1 : alleles.find('>');
    if (arrow == std::string_view::npos) fail_damaged("a variant has one allele");
    return {word_of(records_, position, 0), alleles.substr(0, arrow), alleles.substr(arrow + 1)};
}

[[gnu::always_inline]] inline std::optional<std::uint32_t> Dictionary::find_at(Range here, std::string_view ref,
                                                                               std::string_view alt) const {
    if (here.first == here.last) return std::nullopt;
    const auto position = here.last - here.first == 1 ? here.first : last_up_to(here, ref, alt);
    const auto candidate = site(position);
    if (!same_text(candidate.ref, ref) || !same_text(candidate.alt, alt)) return std::nullopt;
    return position;
}

}  // namespace bioeth::genomics
