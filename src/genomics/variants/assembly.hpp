#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bioeth::genomics {

inline constexpr std::size_t kLongestChromosomeName = 255;

/// 1 to 22, X, Y or MT for every usual spelling: with "chr", PLINK's numbers and RefSeq accessions. Another contig
/// keeps its name, less "chr". Gives nothing for text that cannot name a contig.
[[nodiscard]] std::optional<std::string> canonical_chromosome(std::string_view name);
/// Whether a canonical name is 1 to 22, X, Y or MT.
[[nodiscard]] bool is_main_chromosome(std::string_view chrom);
/// Orders canonical names: 1 to 22, X, Y, MT, then the rest by their bytes.
[[nodiscard]] bool chromosome_less(std::string_view left, std::string_view right);

/// NCBI36, GRCh37, GRCh38 or T2T-CHM13, from that name or another in use, such as hg19 or GRCh38.p14.
[[nodiscard]] std::optional<std::string> known_build(std::string_view name);
/// As known_build(), but an unknown name is Errc::bad_input.
[[nodiscard]] std::string parse_build(std::string_view name);

/// The build that a contig's length or RefSeq accession identifies. `length` is 0 when not stated.
[[nodiscard]] std::optional<std::string> build_of_contig(std::string_view name, std::uint64_t length);
struct Sequence {
    std::string chrom;
    /// The one that its accession names, if any.
    std::optional<std::string> build;
};
/// A contig's name or a RefSeq accession, as a question gives it. Errc::bad_input for an accession of no known build.
[[nodiscard]] Sequence parse_sequence(std::string_view name);
/// Errc::bad_input, naming both, unless a question's build is the dataset's.
void require_dataset_build(std::string_view asked, std::string_view build);
/// Fails with Errc::bad_input, naming both builds, when a contig of `file` belongs to another build than `build`.
void require_build(std::string_view file, std::string_view contig, std::uint64_t length, std::string_view build);
/// Whether this is hg19's chrM, whose positions differ from those of the MT in every build here.
[[nodiscard]] bool is_old_mitochondrion(std::string_view contig, std::uint64_t length);

/// The length of chromosome 1 to 22 or X (`index` 0 to 22) in a known build.
[[nodiscard]] std::uint32_t chromosome_length(std::string_view build, std::size_t index);

/// The same by its canonical name, for Y and MT too. Nothing for another contig.
[[nodiscard]] std::optional<std::uint32_t> length_of(std::string_view build, std::string_view chrom);

/// Whether so many REF alleles differ from the expected bases that the coordinates must be of another build. There,
/// three in four differ; in the right build, only a few do.
[[nodiscard]] bool suggests_another_build(std::uint64_t agreeing, std::uint64_t differing);
/// The build that files of `build` are most often confused with.
[[nodiscard]] std::string_view likely_other_build(std::string_view build);

}  // namespace bioeth::genomics
