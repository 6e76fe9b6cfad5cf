#pragma once

#include "genomics/people/people.hpp"

namespace bioeth::genomics {

/// The cells by which a row of a sheet may name its sample.
struct RowNames {
    /// One for each column of ids, the most trusted first.
    std::vector<std::string_view> ids;
    std::string_view family;
};

/// How rows name their samples. Columns are indices into RowNames::ids.
struct SheetKey {
    std::size_t column = 0;
    /// For rows that leave `column` blank, as seqr's VCF_ID is where the sample bears the person's id. May be the same.
    std::size_t fallback = 0;
    /// As FID_IID.
    bool with_family = false;

    [[nodiscard]] std::string name_in(const RowNames& row, const SampleIndex& cohort) const;
};

/// Whether a cell says that there is no sample, as "NA" does unless a sample is called so.
[[nodiscard]] bool names_no_sample(std::string_view cell, const SampleIndex& cohort);

/// Finds the key by which a sheet's rows name the most samples of a cohort.
class SheetKeyChoice {
public:
    SheetKeyChoice(std::size_t columns, const SampleIndex& cohort);

    void add(const RowNames& row);
    /// Of keys that find as many, it is that of the most trusted column.
    [[nodiscard]] SheetKey best() const;

private:
    struct Tally {
        SheetKey key;
        /// By sample.
        std::vector<bool> is_found;
        std::size_t found = 0;
    };

    const SampleIndex& cohort_;
    std::vector<Tally> tallies_;
};

}  // namespace bioeth::genomics
