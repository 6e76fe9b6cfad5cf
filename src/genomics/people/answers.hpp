#pragma once

#include "reading/column_choice.hpp"

namespace bioeth::genomics {

/// What a cell answers to its column's question.
enum class Answer { yes, no, blank, unsure, other };
[[nodiscard]] Answer answer_in(std::string_view cell);

// For a note beside a name, which has no heading to say what it is about.
/// Whether some part of it is a bare "no".
[[nodiscard]] bool says_no(std::string_view note);
[[nodiscard]] bool speaks_of_refusal(std::string_view note);

/// Columns such as "consent" and "withdrawn", which say whether a row's person takes part.
class ConsentColumns {
public:
    explicit ConsentColumns(const reading::Header& header);

    [[nodiscard]] bool empty() const { return consents_.empty() && withdrawals_.empty(); }
    void mark_used(reading::ColumnChoice& choice) const;
    /// A column that leaves the current row's person out, by a refusal, a withdrawal or a consent left open.
    [[nodiscard]] std::optional<std::size_t> objection(const reading::Table& table) const;
    /// The same for refusals and withdrawals alone.
    [[nodiscard]] std::optional<std::size_t> plain_objection(const reading::Table& table) const;
    /// Whether the row denies a withdrawal, and has no objection.
    [[nodiscard]] bool denies_withdrawal(const reading::Table& table) const;

private:
    std::vector<std::size_t> consents_;
    std::vector<std::size_t> withdrawals_;
};

}  // namespace bioeth::genomics
