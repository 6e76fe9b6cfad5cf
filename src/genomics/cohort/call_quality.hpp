#pragma once

#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// What a threshold is set on. Each caller has its own names for it.
struct Measure {
    std::string_view name;
    std::string_view option;
    /// A call's value is that of the first of these fields that it has.
    std::span<const std::string_view> fields;
};

extern const Measure kDepth;
extern const Measure kQuality;

/// Fills `values`, by column, for the current record's columns that are `wanted`. A call without a value gets NaN. So
/// does one whose value is no number, unless `is_strict` makes that Errc::bad_input. False if the row has no such
/// field.
bool read_measure(const Measure& measure, VariantFile& file, std::span<const std::uint8_t> wanted, bool is_strict,
                  std::vector<double>& values);

}  // namespace bioeth::genomics
