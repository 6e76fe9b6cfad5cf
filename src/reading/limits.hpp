#pragma once

#include <cstddef>

/// Bounds on what is read from a user's files, after decompression. docs/files.md lists them.
namespace bioeth::reading::limits {

inline constexpr std::size_t kMebibyte = std::size_t{1} << 20;

/// A VCF line, or a BCF header or record. Half a million people at 100 bytes each take 50 MB.
inline constexpr std::size_t kVariantRecord = 256 * kMebibyte;
/// A whole VCF header has that limit too. One of its "##" lines, or a row's FILTER or INFO, has this one.
inline constexpr std::size_t kVariantField = 16 * kMebibyte;
inline constexpr std::size_t kHeaderLines = 2'000'000;
inline constexpr std::size_t kSamples = 10'000'000;
/// In one row. Merged tandem repeats have a few thousand.
inline constexpr std::size_t kAlts = 10'000;
inline constexpr std::size_t kFormatFields = 1'000;
/// Alleles in one call. Pooled samples have a few hundred.
inline constexpr std::size_t kPloidy = 1'000;
/// With no dictionary, each changed base of a substitution is a variant of its own.
inline constexpr std::size_t kSubstitution = 1'000'000;
/// Markers of several changed bases that overlap one allele, each of which it must be compared with.
inline constexpr std::size_t kOverlappingSubstitutions = 1'000;
/// A row of any other text file. PLINK's .ped rows hold genotypes, hence the room.
inline constexpr std::size_t kTableRow = 16 * kMebibyte;
/// A sample sheet, id list, term list or ontology. These are held in memory.
inline constexpr std::size_t kSheet = 512 * kMebibyte;
/// The lines of a sample sheet or id list. Half a million people with 20 terms each, one a line, take half of it.
inline constexpr std::size_t kSheetLines = 20'000'000;
/// How many names that are not its samples' a cohort's people may bear: a number for each sample, and some to spare.
inline constexpr std::size_t kOtherNamesEach = 100;
inline constexpr std::size_t kOtherNamesSpare = 100'000;
/// A list of variants, a BED file or a counts table.
inline constexpr std::size_t kVariantTable = 16384 * kMebibyte;
/// An .xlsx file, and again all that is unpacked from it.
inline constexpr std::size_t kWorkbook = 256 * kMebibyte;
inline constexpr std::size_t kPhenopacket = 64 * kMebibyte;
/// Of JSON and YAML.
inline constexpr int kJsonDepth = 64;
/// What is parsed into one tree: a JSON or YAML file, or a row or lesser part of a workbook. Each takes about 100
/// bytes.
inline constexpr std::size_t kTreeValues = 4'000'000;
/// A PLINK set. A .pgen can hold no more ALT alleles in a row.
inline constexpr std::size_t kPlinkRows = 2'000'000'000;
inline constexpr std::size_t kPlinkAlts = 254;

}  // namespace bioeth::reading::limits
