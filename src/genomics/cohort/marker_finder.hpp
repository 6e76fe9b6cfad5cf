#pragma once

#include <map>

#include "genomics/dictionary/dictionary.hpp"
#include "genomics/variants/reference.hpp"
#include "genomics/variants/span_index.hpp"
#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// Whether a marker substitutes several bases, and few enough to be put together from shorter substitutions.
[[nodiscard]] bool is_assembled(const Dictionary::Site& site);

/// Whether it deletes bases and says no more of them, unlike <DEL:ME:ALU>.
[[nodiscard]] bool is_bare_deletion(std::string_view ref, std::string_view alt);

/// Finds the markers that a hospital's variant stands for. With a reference it left-aligns both sides, so that the
/// match does not depend on whether the dictionary's author had one.
class MarkerFinder {
public:
    MarkerFinder(Dictionary dictionary, const std::optional<fs::path>& reference);

    [[nodiscard]] const Dictionary& dictionary() const { return dictionary_; }
    /// Null without one.
    [[nodiscard]] Reference* reference() { return reference_ ? &*reference_ : nullptr; }

    /// Replaces the contents of `positions` with the markers that are `variant`, which is left-aligned on the way where
    /// it can be.
    void find(Variant& variant, std::vector<std::uint32_t>& positions);
    /// Adds the markers that seem to be the indel `variant`, written elsewhere in its repeat, where no reference can
    /// tell.
    void find_shifted(const Variant& variant, std::vector<std::uint32_t>& positions) const;
    /// The markers that start at this base.
    [[nodiscard]] Dictionary::Range markers_at(const std::string& chrom, std::uint32_t pos) {
        if (pos != latest_pos_ || !same_text(chrom, chrom_)) move_to(chrom, pos);
        return latest_;
    }
    /// Those that start from `first` to `last`.
    [[nodiscard]] Dictionary::Range markers_within(const std::string& chrom, std::uint32_t first, std::uint32_t last);
    /// Adds the deletions of just this span, whether symbolic or spelled out.
    void find_deletions(const std::string& chrom, Span span, std::vector<std::uint32_t>& positions);
    /// The markers that a record might stand for if its alleles could be read. Replaces the contents of `positions`.
    void find_touched(const Record& record, bool is_indel, std::vector<std::uint32_t>& positions);
    /// Those for which is_assembled() holds.
    [[nodiscard]] const SpanIndex& assembled_markers() const { return assembled_; }
    /// Longer substitutions, and changes that both substitute and gain or lose bases.
    [[nodiscard]] const SpanIndex& complex_markers() const { return complex_; }
    /// Symbolic alleles and long indels.
    [[nodiscard]] const SpanIndex& structural_markers() const { return structural_; }
    [[nodiscard]] const std::set<std::uint32_t>& assembled_positions() const { return assembled_positions_; }
    /// Every spelling of a marker overlaps these.
    [[nodiscard]] Regions regions();

private:
    void move_to(const std::string& chrom, std::uint32_t pos);
    /// For any but an SNV.
    void index_marker(const std::string& chrom, std::uint32_t position);
    void align(Variant& variant);
    void find_symbolic(const Variant& variant, Dictionary::Range here, std::vector<std::uint32_t>& positions) const;
    [[nodiscard]] bool has_genome_of(const std::string& chrom) const { return reference_ && reference_->has(chrom); }

    Dictionary dictionary_;
    std::optional<Reference> reference_;
    /// The markers that are not left-aligned, by the text of their aligned form.
    std::multimap<std::string, std::uint32_t> unaligned_;
    bool has_movable_markers_ = false;
    SpanIndex assembled_;
    SpanIndex complex_;
    SpanIndex structural_;
    std::set<std::uint32_t> assembled_positions_;
    // Thousands of structural variants may share a start. These two are by the first marker there, and then by ALT or
    // by the last base.
    std::multimap<std::pair<std::uint32_t, std::string_view>, std::uint32_t> symbolic_;
    std::multimap<std::pair<std::uint32_t, std::uint64_t>, std::uint32_t> deletions_;
    std::string chrom_;
    Dictionary::Range chrom_markers_;
    std::uint32_t latest_pos_ = 0;
    Dictionary::Range latest_;
};

}  // namespace bioeth::genomics
