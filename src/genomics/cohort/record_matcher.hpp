#pragma once

#include "genomics/cohort/marker_finder.hpp"
#include "genomics/cohort/match_evidence.hpp"
#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// The people with allele `number` of a record carry the marker at `position`.
struct Hit {
    std::uint32_t position;
    std::uint32_t number;

    auto operator<=>(const Hit&) const = default;
};

/// Allele `number` of a record overlaps the marker at `position`, which substitutes several bases.
struct Piece {
    std::uint32_t position;
    std::uint32_t number;
    /// A bit for each base of the marker that the allele changes as the marker does.
    std::uint32_t bases;
    /// Whether it changes a base that the marker leaves alone.
    bool spoils;
};

/// Matches a cohort's records to markers, however either spells a variant, and gathers the evidence of how well the
/// two fit.
class RecordMatcher {
public:
    /// An unreadable allele on a marker is Errc::bad_input, unless that is accepted.
    RecordMatcher(MarkerFinder& finder, MatchEvidence& evidence, const reading::Acceptance& acceptance,
                  reading::Findings& findings);

    /// Fills hits() and pieces() for the file's current record. `group` is as for MatchEvidence::note_reversed().
    void match(VariantFile& file, std::uint32_t group);
    /// A variant written the other way round, as PLINK and scoring files leave them, is a hit on allele 0. They are in
    /// order.
    [[nodiscard]] const std::vector<Hit>& hits() const { return hits_; }
    [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }

private:
    [[nodiscard]] bool is_hit(std::uint32_t position, std::uint32_t number) const;
    void add_hit(std::uint32_t position, std::uint32_t number, unsigned flags);
    void add_reversed_hit(std::uint32_t position);
    void match_allele(Variant& variant, std::uint32_t number, VariantFile& file);
    void match_opposite_indel(Variant opposite, bool is_marker, VariantFile& file);
    void compare_at_site(const Variant& variant, std::uint32_t number, VariantFile& file);
    void compare(const Variant& variant, std::uint32_t number, std::uint32_t position, VariantFile& file);
    void compare_ends(const Variant& variant);
    void match_structural(const Variant& variant, std::uint32_t number);
    void match_changed_bases(const Variant& variant, std::uint32_t number);
    void flag_within_complex(const Variant& variant, std::uint32_t number);
    void match_compound_markers(const Variant& variant, std::uint32_t number, VariantFile& file);
    void match_lone_ref(VariantFile& file);
    void account_for(Oddity oddity, VariantFile& file);
    void check_against_reference(const Variant& variant, VariantFile& file);

    MarkerFinder& finder_;
    const Dictionary& dictionary_;
    MatchEvidence& evidence_;
    const reading::Acceptance& acceptance_;
    reading::Findings& findings_;
    /// By marker without an end: that of the first row that was counted for it.
    std::map<std::uint32_t, std::optional<std::uint32_t>> ends_;
    /// By the first marker of a site that has many: how many alleles were compared with them.
    std::map<std::uint32_t, std::size_t> crowded_visits_;
    std::vector<Hit> hits_;
    /// The same, once there are many.
    std::set<Hit> many_hits_;
    std::vector<Piece> pieces_;
    std::vector<std::uint32_t> positions_;
    std::vector<std::uint32_t> rivals_;
    std::vector<std::uint32_t> shifted_;
    bool met_unreadable_ = false;
};

}  // namespace bioeth::genomics
