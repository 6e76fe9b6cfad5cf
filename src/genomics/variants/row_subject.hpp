#pragma once

#include "genomics/variants/variant_file.hpp"

// What a row is about, and what the rows of a file show of the kind of file that it is.

namespace bioeth::genomics {

/// Which callers report a variant. Those of small variants and those of structural ones both report long indels.
enum class Scale : std::uint8_t { small, long_indel, structural };
inline constexpr std::array kScales{Scale::small, Scale::long_indel, Scale::structural};

[[nodiscard]] Scale scale_of(std::string_view ref, std::string_view alt);

struct Subject {
    enum Kind : std::uint8_t {
        small_variants,
        /// One base that has no ALT, as in a file of all sites, or one from which the carriers were taken out.
        plain_site,
        /// A gVCF's stretch of bases with no variant.
        block,
        structural_variants,
        /// A stretch with the usual number of copies or repeats. It says nothing of the bases within.
        usual_copies,
        /// A stretch of N, which both kinds of caller write.
        gap
    };

    Kind kind = small_variants;
    /// The last base that its calls read.
    std::uint32_t last = 0;
    /// It lists <NON_REF> or <*>, as only the rows of a gVCF do.
    bool has_placeholder = false;
    /// Each sample's block has its own length, in the field LEN.
    bool has_lengths = false;

    [[nodiscard]] bool is_structural() const { return kind == structural_variants || kind == usual_copies; }
    [[nodiscard]] bool speaks_of(Scale marker) const {
        return kind != gap && kind != usual_copies && marker != (is_structural() ? Scale::small : Scale::structural);
    }
};

/// Of the file's current record.
[[nodiscard]] Subject subject_of(VariantFile& file);
/// The last base of a block at `pos` whose LEN is `length`. Nothing if that is no length.
[[nodiscard]] std::optional<std::uint32_t> last_base_by_length(std::uint32_t pos, std::string_view length);

/// No header tells a gVCF: a file that was called jointly from gVCFs keeps theirs.
class FileKind {
public:
    explicit FileKind(const VariantFile& file)
        : is_plink_set_{file.is_plink_set()}, has_structural_{file.declares_structural_variants()} {}
    /// Reads the first rows of the file.
    [[nodiscard]] static FileKind by_first_rows(VariantFile& file);

    void note(const Subject& subject, std::uint32_t pos);

    /// A gVCF, or a VCF of all sites.
    [[nodiscard]] bool lists_every_base() const { return lists_every_base_; }
    [[nodiscard]] bool has_lengths() const { return has_lengths_; }
    /// Whether the file would have a row for a variant of this scale if somebody had it, and only then.
    [[nodiscard]] bool lists_variants_of(Scale scale) const;

private:
    bool is_plink_set_;
    bool has_structural_;
    bool has_small_ = false;
    bool lists_every_base_ = false;
    bool has_lengths_ = false;
    /// The latest plain sites that lie side by side: how many, and the last of them.
    unsigned neighbours_ = 0;
    std::uint32_t last_plain_site_ = 0;
    std::uint32_t last_variant_ = 0;
};

}  // namespace bioeth::genomics
