#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "genomics/dictionary/dictionary.hpp"
#include "genomics/people/traits.hpp"

namespace bioeth::genomics {

inline constexpr std::size_t kMaxTerms = 1000;
/// Genotypes are counted in every cell of every variant, also where nobody is a carrier.
inline constexpr std::size_t kMostGenotypeCells = 1 << 24;

/// Which people a question is about. A part that is left out means "any".
struct Selection {
    std::optional<Sex> sex;
    std::optional<AgeBand> age;
    /// As parse_term() spells it.
    std::optional<std::string> phenotype;

    /// From the values of --sex, --age and --phenotype. An absent or empty value, or "any", leaves the part out.
    [[nodiscard]] static Selection parse(const std::optional<std::string>& sex, const std::optional<std::string>& age,
                                         const std::optional<std::string>& phenotype);
    bool operator==(const Selection&) const = default;
};

enum class Filter : unsigned { sex = 1, age = 2, phenotype = 4 };

/// What a cell holds with genotypes, in this order. Allele count is carriers plus homozygous.
enum GenotypeNumber : std::uint8_t { kCarriers, kHomozygous, kHemizygous, kCalledAlleles, kGenotypeNumbers };

/// The cells that each marker has: one for every selection that a dataset offers.
class CellLayout {
public:
    /// No filters.
    CellLayout() = default;
    /// `filters` is "" for none, "sex,age" for each alone, "sex+age+phenotype" for any of them together, or a mixture.
    /// `terms` has 1 to kMaxTerms ids with the phenotype filter, and none without. Fails with Errc::bad_input.
    [[nodiscard]] static CellLayout parse(std::string_view filters, std::vector<std::string> terms);

    /// Canonical text: parse(filters(), terms()) gives this layout again.
    [[nodiscard]] std::string filters() const;
    /// Sorted, without repeats.
    [[nodiscard]] const std::vector<std::string>& terms() const { return terms_; }
    [[nodiscard]] bool has(Filter filter) const { return offers(static_cast<unsigned>(filter)); }
    [[nodiscard]] std::uint32_t cells_per_marker() const { return starts_.back(); }

    /// Whether the filters that `selection` uses may be used together.
    [[nodiscard]] bool offers(const Selection& selection) const;
    /// 0 for any/any/any. A selection that is not offered is Errc::bad_input.
    [[nodiscard]] std::uint32_t offset(const Selection& selection) const;
    /// The inverse of offset().
    [[nodiscard]] Selection selection(std::uint32_t offset) const;
    /// The index of a cell among all the cells of a dataset.
    [[nodiscard]] std::uint64_t cell(std::uint32_t position, const Selection& selection) const {
        return std::uint64_t{position} * cells_per_marker() + offset(selection);
    }
    /// Every offset that one person counts under, once each. `terms` are distinct indices into terms().
    [[nodiscard]] std::vector<std::uint32_t> offsets_of(Sex sex, AgeBand age,
                                                        const std::vector<std::uint32_t>& terms) const;

    [[nodiscard]] std::uint32_t numbers_per_cell() const { return has_genotypes ? kGenotypeNumbers : 1; }

    bool operator==(const CellLayout&) const = default;

    /// Whether a cell has all the GenotypeNumbers, and not carriers alone.
    bool has_genotypes = false;

private:
    /// A combination is a set of Filter bits. Each one on offer has a block of cells.
    static constexpr unsigned kCombinations = 8;

    [[nodiscard]] bool offers(unsigned combination) const { return starts_[combination + 1] > starts_[combination]; }
    [[nodiscard]] std::uint32_t offset_in(unsigned combination, Sex sex, AgeBand age, std::uint32_t term) const;

    std::array<std::uint32_t, kCombinations + 1> starts_{0, 1, 1, 1, 1, 1, 1, 1, 1};
    std::vector<std::string> terms_;
};

/// Reads a --terms file: one term id a line, with or without a label, or a table with a column of them.
[[nodiscard]] std::vector<std::string> read_terms(const fs::path& path);

/// 32 or 128 without filters, and twice that with them.
[[nodiscard]] unsigned key_bits(const Dictionary& dictionary, const CellLayout& layout);
/// A cell's key on the scan tiers, key_bits() / 8 bytes: the marker id and then, if there are filters, the offset in
/// as many bytes again, both big-endian. Distinct for each cell, and never all ones.
[[nodiscard]] Bytes cell_key(const Dictionary& dictionary, const CellLayout& layout, std::uint64_t cell);

}  // namespace bioeth::genomics
