#pragma once

#include "genomics/variants/row_subject.hpp"

namespace bioeth::genomics {

/// One of a cohort's files, with who is in it.
struct CohortFile {
    fs::path path;
    /// By column: a person, or Roster::kLeftOut.
    std::vector<std::uint32_t> people;
    /// How many columns the files before it have.
    std::uint32_t first_column = 0;
    /// No person is in two groups.
    std::uint32_t group = 0;
    /// The same for files that share sample names.
    std::size_t name_group = 0;
    /// Whether only its carriers are believed, and everyone else counts as read. That is so under differential
    /// privacy for all but a person's own gVCF: in any other file, one carrier's row shows the others' missing calls.
    bool shows_only_carriers = false;
    std::size_t header_hash = 0;
    /// A pipe stays open from its header on.
    std::unique_ptr<VariantFile> pipe;

    /// Stands before the first row. Errc::bad_input if the file has changed.
    [[nodiscard]] std::unique_ptr<VariantFile> reopen(const std::string& build);
};

[[nodiscard]] std::size_t hash_of_samples(const VariantFile& file);

}  // namespace bioeth::genomics
