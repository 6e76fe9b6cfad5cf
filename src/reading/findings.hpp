#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace bioeth::reading {

/// What reading a user's files brought to light. Holds no sample name and no genotype.
struct Findings {
    /// Rows that were all treated alike, such as those skipped for one reason.
    struct Rows {
        std::uint64_t count = 0;
        /// File and line.
        std::string first;
    };

    std::vector<std::string> notes;
    std::vector<std::string> warnings;
    /// Signs that the inputs do not belong together. An upload stops on these unless told to go on.
    std::vector<std::string> doubts;
    std::map<std::string, Rows, std::less<>> rows;
    /// Some list of variants does not say which allele is REF, and no reference settled it.
    bool is_allele_order_unknown = false;

    /// Counts the row that `source` stands at. `fate` completes "3 rows ...".
    template <typename Source>
    void count_row(std::string_view fate, const Source& source) {
        auto found = rows.find(fate);
        if (found == rows.end()) found = rows.emplace(fate, Rows{0, source.where()}).first;
        ++found->second.count;
    }
};

}  // namespace bioeth::reading
