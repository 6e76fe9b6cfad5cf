#pragma once

#include <map>

#include "genomics/dictionary/dictionary.hpp"
#include "genomics/variants/reference.hpp"
#include "genomics/variants/span_index.hpp"
#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// Whether a marker substitutes several bases, and few enough to be put together from shorter substitutions.
[[nodiscard]] bool is_assembled(const Dictionary::Site& site);
/// Whether an insertion or deletion that is spelled out is long enough for some callers to write it as symbolic.
[[nodiscard]] bool is_long_indel(std::string_view ref, std::string_view alt);

/// Finds the markers that a hospital's variant stands for. With a reference it left-aligns both sides, so that the
/// match does not depend on whether the dictionary's author had one.
class MarkerFinder {
public:
    MarkerFinder(Dictionary dictionary, const std::optional<fs::path>& reference);

    [[nodiscard]] const Dictionary& dictionary() const { return dictionary_; }
    /// Null without one.
    [[nodiscard]] Reference* reference() { return reference_ ? &*reference_ : nullptr; }

    /// Adds the positions of the markers that are `variant`, which is left-aligned on the way where it can be.
    void find(Variant& variant, std::vector<std::uint32_t>& positions);
    /// Adds the markers that seem to be the indel `variant`, written elsewhere in its repeat, where no reference can
    /// tell.
    void find_shifted(const Variant& variant, std::vector<std::uint32_t>& positions) const;
    /// The markers that start at this base.
    [[nodiscard]] Dictionary::Range markers_at(const std::string& chrom, std::uint32_t pos);
    /// The markers that a record might stand for if its alleles could be read. Replaces the contents of `positions`.
    void find_touched(const Record& record, bool is_indel, std::vector<std::uint32_t>& positions);
    /// Substitutions of several bases, and changes that both substitute and gain or lose bases.
    [[nodiscard]] const SpanIndex& compound_markers() const { return compound_; }
    /// Symbolic alleles and long indels.
    [[nodiscard]] const SpanIndex& structural_markers() const { return structural_; }
    /// Those for which is_assembled() holds.
    [[nodiscard]] const std::set<std::uint32_t>& assembled_markers() const { return assembled_; }
    /// Every spelling of a marker overlaps these.
    [[nodiscard]] Regions regions();

private:
    void index_marker(const std::string& chrom, std::uint32_t position);
    void align(Variant& variant);
    [[nodiscard]] bool has_genome_of(const std::string& chrom) const { return reference_ && reference_->has(chrom); }

    Dictionary dictionary_;
    std::optional<Reference> reference_;
    /// The markers that are not left-aligned, by the text of their aligned form.
    std::multimap<std::string, std::uint32_t> unaligned_;
    bool has_movable_markers_ = false;
    SpanIndex compound_;
    SpanIndex structural_;
    std::set<std::uint32_t> assembled_;
    std::string chrom_;
    Dictionary::Range chrom_markers_;
    std::optional<std::uint32_t> latest_pos_;
    Dictionary::Range latest_;
};

}  // namespace bioeth::genomics
