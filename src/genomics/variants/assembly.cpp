#include "genomics/variants/assembly.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::size_t kChromosomes = 23;

struct Build {
    std::string_view name;
    /// Of chromosomes 1 to 22 and X.
    std::array<std::uint32_t, kChromosomes> lengths;
    std::uint32_t y_length;
    std::uint32_t mt_length = 16569;
};

constexpr std::array<Build, 4> kBuilds{{
    {"NCBI36",
     {247249719, 242951149, 199501827, 191273063, 180857866, 170899992, 158821424, 146274826,
      140273252, 135374737, 134452384, 132349534, 114142980, 106368585, 100338915, 88827254,
      78774742,  76117153,  63811651,  62435964,  46944323,  49691432,  154913754},
     57772954,
     16571},
    {"GRCh37",
     {249250621, 243199373, 198022430, 191154276, 180915260, 171115067, 159138663, 146364022,
      141213431, 135534747, 135006516, 133851895, 115169878, 107349540, 102531392, 90354753,
      81195210,  78077248,  59128983,  63025520,  48129895,  51304566,  155270560},
     59373566},
    {"GRCh38",
     {248956422, 242193529, 198295559, 190214555, 181538259, 170805979, 159345973, 145138636,
      138394717, 133797422, 135086622, 133275309, 114364328, 107043718, 101991189, 90338345,
      83257441,  80373285,  58617616,  64444167,  46709983,  50818468,  156040895},
     57227415},
    {"T2T-CHM13",
     {248387328, 242696752, 201105948, 193574945, 182045439, 172126628, 160567428, 146259331,
      150617247, 134758134, 135127769, 133324548, 113566686, 101161492, 99753195,  96330374,
      84276897,  80542538,  61707364,  66210255,  45090682,  51324926,  154259566},
     62460029},
}};

/// The versions of NC_000001 to NC_000024 in GRCh37. Each is one less in NCBI36, and one more in GRCh38.
constexpr std::array<std::uint64_t, 24> kAccessionVersions{10, 11, 11, 11, 9,  11, 13, 10, 11, 10, 9,  11,
                                                           10, 8,  9,  9,  10, 9,  9,  10, 8,  10, 10, 9};

const Build& build_named(std::string_view name) {
    const auto* const found = std::ranges::find(kBuilds, name, &Build::name);
    ensure(found != kBuilds.end(), "no such build");
    return *found;
}

/// T2T-CHM13 has accessions of its own, from NC_060925 for chromosome 1 to NC_060948 for Y.
constexpr std::string_view kChm13Series = "NC_0609";
constexpr std::uint64_t kBeforeChm13 = 60924;

/// 1 to 24 for a human nuclear chromosome's accession.
std::optional<std::uint64_t> accession_number(std::string_view name) {
    const bool is_chm13 = name.starts_with(kChm13Series);
    if (!is_chm13 && !name.starts_with("NC_0000")) return std::nullopt;
    const auto before = is_chm13 ? kBeforeChm13 : 0;
    const auto number = parse_digits(name.substr(3, name.find('.') - 3)).value_or(0);
    if (number <= before || number > before + kAccessionVersions.size()) return std::nullopt;
    return number - before;
}

std::size_t rank_of(std::string_view chrom) {
    if (const auto number = parse_digits(chrom); number && *number >= 1 && *number <= 22) return *number - 1;
    return chrom == "X" ? 22 : chrom == "Y" ? 23 : chrom == "MT" ? 24 : 25;
}

bool is_contig_name(std::string_view name) {
    if (name.size() > 2 && name.front() == '<' && name.back() == '>') name = name.substr(1, name.size() - 2);
    // A name that starts with a sign would be a formula in a spreadsheet.
    if (name.empty() || !(is_letter(name.front()) || is_digit(name.front()))) return false;
    return std::ranges::all_of(name, [](char letter) {
        return letter > ' ' && letter <= '~' && std::string_view{"<>,\"'`()[]{}\\"}.find(letter) == std::string::npos;
    });
}

}  // namespace

std::optional<std::string> canonical_chromosome(std::string_view name) {
    if (name.size() > kLongestChromosomeName) return std::nullopt;
    // Ensembl used to put this before its patches and haplotypes, as in CHR_HSCHR6_MHC_COX_CTG1.
    if (name.starts_with("CHR_H")) name.remove_prefix(4);
    while (name.size() > 3 && lower(name.substr(0, 3)) == "chr") name.remove_prefix(3);
    auto number = parse_digits(name);
    if (!number && !is_contig_name(name)) return std::nullopt;
    if (!number) number = accession_number(name);
    if (number && *number <= 22) return std::to_string(*number);
    const auto capitals = upper(name);
    // PLINK numbers X, Y, the pseudoautosomal part of X and the mitochondrion from 23.
    if (number == 23U || number == 25U || is_one_of(capitals, {"X", "XY", "PAR1", "PAR2"})) return "X";
    if (number == 24U || capitals == "Y") return "Y";
    if (number == 26U || is_one_of(capitals, {"M", "MT", "NC_012920", "NC_012920.1"})) return "MT";
    return std::string{name};
}

bool is_main_chromosome(std::string_view chrom) {
    return rank_of(chrom) <= rank_of("MT");
}

bool chromosome_less(std::string_view left, std::string_view right) {
    return std::pair{rank_of(left), left} < std::pair{rank_of(right), right};
}

std::optional<std::string> known_build(std::string_view name) {
    const auto key = keyword(name.substr(0, lower(name).find(".p")));
    if (is_one_of(key, {"ncbi36", "hg18", "b36"})) return "NCBI36";
    if (is_one_of(key, {"grch37", "hg19", "b37", "hs37d5", "hg37"})) return "GRCh37";
    if (is_one_of(key, {"grch38", "hg38", "b38"})) return "GRCh38";
    if (is_one_of(key, {"t2tchm13", "t2tchm13v20", "chm13", "hs1"})) return "T2T-CHM13";
    return std::nullopt;
}

std::string parse_build(std::string_view name) {
    if (auto build = known_build(name)) return *build;
    fail(Errc::bad_input, "'{}' is not a known genome build; use GRCh38, GRCh37, NCBI36 or T2T-CHM13", printable(name));
}

std::optional<std::string> build_of_contig(std::string_view name, std::uint64_t length) {
    const auto chrom = canonical_chromosome(name);
    if (!chrom) return std::nullopt;
    if (const auto rank = rank_of(*chrom); rank < kChromosomes) {
        for (const auto& build : kBuilds) {
            if (build.lengths[rank] == length) return std::string{build.name};
        }
    }
    const auto number = accession_number(name);
    if (number && name.starts_with(kChm13Series)) return "T2T-CHM13";
    const auto version = parse_digits(name.substr(name.find('.') + 1));
    for (std::size_t i = 0; number && version && i < 3; ++i) {
        if (*version == kAccessionVersions[*number - 1] + i - 1) return std::string{kBuilds[i].name};
    }
    return std::nullopt;
}

Sequence parse_sequence(std::string_view name) {
    const bool is_accession = lower(name.substr(0, 3)) == "nc_";
    const auto spelled = is_accession ? upper(name) : std::string{name};
    const auto chrom = canonical_chromosome(spelled);
    if (!chrom) fail(Errc::bad_input, "'{}' is not a chromosome", printable(name));
    if (!is_accession || name.find('.') == std::string_view::npos || *chrom == "MT") return {*chrom, std::nullopt};
    auto build = build_of_contig(spelled, 0);
    if (!build) fail(Errc::bad_input, "'{}' is not a chromosome of a known assembly", printable(name));
    return {*chrom, std::move(build)};
}

void require_dataset_build(std::string_view asked, std::string_view build) {
    if (asked != build)
        fail(Errc::bad_input, "the request is on {}, but the dataset is on {}; positions are not converted", asked,
             build);
}

void require_build(std::string_view file, std::string_view contig, std::uint64_t length, std::string_view build) {
    if (const auto found = build_of_contig(contig, length); found && *found != build) {
        fail(Errc::bad_input,
             "{} is on {}, as its contig {} shows, but the dictionary is on {}; use files of one build", file, *found,
             printable(contig), build);
    }
}

bool is_old_mitochondrion(std::string_view contig, std::uint64_t length) {
    return length == 16571 && canonical_chromosome(contig) == "MT";
}

std::uint32_t chromosome_length(std::string_view build, std::size_t index) {
    return build_named(build).lengths.at(index);
}

std::optional<std::uint32_t> length_of(std::string_view build, std::string_view chrom) {
    if (!is_main_chromosome(chrom)) return std::nullopt;
    const auto& known = build_named(build);
    return chrom == "Y" ? known.y_length : chrom == "MT" ? known.mt_length : known.lengths.at(rank_of(chrom));
}

bool suggests_another_build(std::uint64_t agreeing, std::uint64_t differing) {
    return 2 * differing > agreeing && (differing > 1 || agreeing == 0);
}

std::string_view likely_other_build(std::string_view build) {
    return build == "GRCh38" ? "GRCh37" : "GRCh38";
}

}  // namespace bioeth::genomics
