#pragma once

#include "core/error.hpp"
#include "genomics/people/cells.hpp"
#include "genomics/variants/stretch.hpp"

namespace bioeth::genomics {
class Reference;
}

namespace bioeth::client {

/// Stands in a keyed question where a variant would. No variant is spelled so.
inline constexpr std::string_view kEveryone = "everyone";

/// Errc::bad_input for a range of too many. Each costs a query, and a slip of one digit can take in a chromosome.
void require_narrow_range(std::size_t markers);

/// What one query asks.
struct Question {
    /// A cell of a dataset with a dictionary.
    Question(std::uint64_t index) : cell{index} {}
    /// With no dictionary: the variant in its standard spelling, and the selection's offset among its cells.
    Question(std::string spelled, std::uint32_t offset) : cell{offset}, variant{std::move(spelled)} {}

    std::uint64_t cell;
    std::string variant;

    auto operator<=>(const Question&) const = default;
};

/// A variant, a gene or everyone, as a dataset can be asked about it.
struct Marker {
    genomics::Variant variant;
    /// In the dictionary, if there is one.
    std::optional<std::uint32_t> position = {};
    /// For a gene, which has no variant.
    std::string gene = {};
    /// It counts all people, and has no variant either.
    bool is_everyone = false;

    [[nodiscard]] bool is_variant() const { return gene.empty() && !is_everyone; }
    [[nodiscard]] std::string name() const {
        return is_everyone ? std::string{kEveryone} : gene.empty() ? to_string(variant) : gene;
    }
    /// Whom its count may miss. Mostly empty.
    [[nodiscard]] std::string_view caveat() const;
};

/// What a question's spelling is checked against.
struct Genome {
    /// May be null.
    genomics::Reference* reference = nullptr;
    /// The user vouches for the build and the spelling wherever there is no reference.
    bool is_assumed = false;
};

/// A variant that a dataset with no dictionary is not asked for, since its count could be a false 0.
struct Unaskable : Error {
    Unaskable(std::string_view short_cause, const std::string& message)
        : Error{Errc::bad_input, message + ". Nothing was sent"}, cause{short_cause} {}

    /// For a field of a file, such as "wrong_ref".
    std::string_view cause;
};

/// What a dataset with no dictionary has in its place.
struct AnyVariant {
    std::string build;
    /// The most non-zero cells of one hospital.
    std::uint64_t max_entries;
};

/// The variants and filters that give a dataset's cells their meaning.
struct Panel {
    /// A dataset has either this or `any_variant`. During an upload to the latter, this has the hospital's own
    /// variants.
    std::optional<genomics::Dictionary> dictionary;
    genomics::CellLayout layout;
    std::optional<AnyVariant> any_variant = {};
    /// Whether its tables have cells for everyone(). An upload may still leave them empty.
    bool has_everyone = false;

    /// Whether its variants are public. Only then can they be searched, and only then is a misspelled one noticed.
    [[nodiscard]] bool is_listed() const { return !any_variant; }
    [[nodiscard]] const std::string& build() const {
        return is_listed() ? dictionary.value().build() : any_variant->build;
    }
    /// 0 where none are listed.
    [[nodiscard]] std::uint64_t markers() const { return is_listed() ? dictionary.value().size() : 0; }
    [[nodiscard]] std::uint64_t genes() const { return is_listed() ? dictionary.value().genes().size() : 0; }
    [[nodiscard]] std::uint64_t cells() const { return (markers() + genes()) * layout.cells_per_marker(); }

    /// Nothing for a variant that the dictionary lacks. Without one, Unaskable for a spelling that no hospital would
    /// have, and Errc::bad_input if there is no genome to check it by.
    [[nodiscard]] std::optional<Marker> find(genomics::Variant variant, const Genome& genome) const;
    /// As genomics::variants_named().
    [[nodiscard]] std::vector<genomics::Variant> variants_named(std::string_view text, const Genome& genome) const;
    /// The one variant of any spelling. As find(), with Errc::not_in_panel in place of nothing.
    [[nodiscard]] Marker locate(std::string_view text, const Genome& genome) const;
    /// The positions of the markers that overlap it, in order, and have any bases that are given. Errc::not_in_panel if
    /// there is none, and Errc::bad_input with no dictionary.
    [[nodiscard]] std::vector<std::uint32_t> markers_in(const genomics::Stretch& stretch, std::string_view ref = {},
                                                        std::string_view alt = {}) const;
    /// Errc::not_in_panel unless the dictionary has it.
    [[nodiscard]] Marker locate_gene(std::string_view name) const;
    /// Only if it has_everyone.
    [[nodiscard]] Marker everyone() const;
    /// Errc::bad_input for filters that the dataset does not offer.
    [[nodiscard]] Question question(const Marker& marker, const genomics::Selection& selection) const;

    /// The document that a dataset's layout digest is the SHA-256 of.
    [[nodiscard]] std::string layout_document(std::string_view tier) const;
    /// From such a document, and the dataset's dictionary if its tier has one.
    [[nodiscard]] static Panel parse(ByteView layout_document, std::optional<genomics::Dictionary> dictionary);
};

}  // namespace bioeth::client
