#pragma once

#include <string>

namespace bioeth::client {

/// The release of GA4GH's Data Use Ontology whose terms are known here.
inline constexpr std::string_view kDuoRelease = "2021-02-23";

/// A term of that ontology.
struct UseCondition {
    /// Such as DUO:0000007.
    std::string id;
    /// What it is narrowed to, such as the disease MONDO:0009061. May be empty.
    std::string modifier = {};

    /// Reads "DUO:0000042", its shorthand "GRU", or either with "=" and a modifier. Errc::bad_input for anything else.
    [[nodiscard]] static UseCondition parse(std::string_view text);

    /// Empty for a term of a later release.
    [[nodiscard]] std::string_view label() const;
    /// As parse() reads it.
    [[nodiscard]] std::string code() const { return modifier.empty() ? id : id + "=" + modifier; }
    /// "disease specific research (DUO:0000007=MONDO:0009061)".
    [[nodiscard]] std::string text() const;
    bool operator==(const UseCondition&) const = default;
};

}  // namespace bioeth::client
