#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "reading/finding.hpp"

namespace bioeth::reading {

/// The findings that a user has said to go on with.
struct Acceptance {
    std::set<Finding> findings = {};
    /// The counts are for a dataset with differential privacy, on which more stops, and less can be accepted.
    bool is_private = false;

    [[nodiscard]] bool is_stopped_by(Finding finding) const;
};

/// What reading a user's files brought to light. Holds no sample name and no genotype.
struct Findings {
    /// Rows that were all treated alike, such as those skipped for one reason.
    struct Rows {
        std::uint64_t count = 0;
        /// File and line.
        std::string first;
    };

    struct Raised {
        Finding finding;
        std::string text;
    };

    std::vector<std::string> notes;
    std::vector<std::string> warnings;
    std::vector<Raised> raised;
    std::map<std::string, Rows, std::less<>> rows;
    /// The chromosomes on which a cohort has any row.
    std::set<std::string> chromosomes;
    /// The options that a cohort was counted with. For a counts table, those that it states.
    std::string method;
    /// An input of a dictionary that tells which variants its people have. Empty if there is none.
    std::string cohort_file;

    void raise(Finding finding, std::string text) { raised.push_back({finding, std::move(text)}); }
    /// Raises it if it `is_grave`, and else only warns.
    void raise_or_warn(bool is_grave, Finding finding, std::string text);
    [[nodiscard]] std::set<Finding> kinds() const;
    /// Errc::bad_input, which names each finding that stops the work and the way past it.
    void require_accepted(const Acceptance& acceptance) const;

    /// Counts the row that `source` stands at. `fate` completes "3 rows ...".
    template <typename Source>
    void count_row(std::string_view fate, const Source& source) {
        auto found = rows.find(fate);
        if (found == rows.end()) found = rows.emplace(fate, Rows{0, source.where()}).first;
        ++found->second.count;
    }
};

}  // namespace bioeth::reading
