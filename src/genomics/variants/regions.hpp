#pragma once

#include <map>
#include <vector>

#include "core/files.hpp"
#include "genomics/variants/variant.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

/// Bases `first` to `last`, one-based, both included.
struct Span {
    std::uint64_t first;
    std::uint64_t last;

    auto operator<=>(const Span&) const = default;
};

/// The bases of REF, or those up to the end of a structural variant.
[[nodiscard]] Span span_of(std::uint32_t pos, std::string_view ref, std::string_view alt);

/// A set of bases of the genome.
class Regions {
public:
    /// By canonical chromosome name.
    using Spans = std::map<std::string, std::vector<Span>, std::less<>>;

    explicit Regions(Spans spans);
    /// Fails with Errc::bad_input, also if the file says that it is on another build than `build`.
    [[nodiscard]] static Regions read_bed(const fs::path& path, std::string_view build, reading::Findings& findings);

    /// In order and apart.
    [[nodiscard]] std::span<const Span> on(std::string_view chrom) const;
    [[nodiscard]] bool overlap(std::string_view chrom, Span span) const;
    /// Whether any base of span_of() the variant lies within.
    [[nodiscard]] bool overlap(const Variant& variant) const;

private:
    Spans spans_;
};

}  // namespace bioeth::genomics
