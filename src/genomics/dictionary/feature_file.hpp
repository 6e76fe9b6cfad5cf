#pragma once

#include <set>

#include "genomics/variants/regions.hpp"

namespace bioeth::genomics {

/// The rows of a GFF3 or GTF file that belong to a gene. Every failure is Errc::bad_input, as when the file says or
/// shows that it is on another build than `build`.
class FeatureFile {
public:
    /// Its views last until the next row is read.
    struct Feature {
        std::string chrom;
        Span span{};
        /// Whether this is the gene's own row, and not that of a transcript or another part.
        bool is_gene = false;
        /// Either may be empty.
        std::string_view symbol;
        std::string_view gene_id;
    };

    [[nodiscard]] static bool recognises(reading::InputFile& file);
    FeatureFile(reading::InputFile file, std::string build, reading::Findings& findings);

    /// Nothing after the last.
    [[nodiscard]] std::optional<Feature> next();
    [[nodiscard]] std::string where() const;

private:
    void check_build_of_comment(std::string_view line);
    [[nodiscard]] Feature read_feature(std::string_view line);

    reading::LineReader lines_;
    std::string build_;
    reading::Findings& findings_;
    /// The values of the second column that have been checked.
    std::set<std::string, std::less<>> sources_;
};

}  // namespace bioeth::genomics
