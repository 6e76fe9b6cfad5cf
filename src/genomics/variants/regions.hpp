#pragma once

#include <functional>
#include <map>
#include <vector>

#include "core/files.hpp"
#include "genomics/variants/variant.hpp"
#include "reading/findings.hpp"
#include "reading/table.hpp"

namespace bioeth::genomics {

/// Bases `first` to `last`, one-based, both included.
struct Span {
    std::uint64_t first;
    std::uint64_t last;

    auto operator<=>(const Span&) const = default;
};

/// The bases of REF, or those up to the end of a structural variant.
[[nodiscard]] Span span_of(std::uint32_t pos, std::string_view ref, std::string_view alt);

/// Visits each row of a BED file or other RegionTable that covers a base, with its chromosome and its name, which may
/// be empty and in any encoding. Fails as that does, and also if it is in doubt where its starts count from.
void for_each_bed_row(
    reading::InputFile file, std::string_view build, reading::Findings& findings,
    const std::function<void(const std::string& chrom, Span, std::string_view name, const reading::Table&)>& visit);

/// A set of bases of the genome.
class Regions {
public:
    /// By canonical chromosome name.
    using Spans = std::map<std::string, std::vector<Span>, std::less<>>;

    explicit Regions(Spans spans);
    /// Fails as for_each_bed_row().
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
