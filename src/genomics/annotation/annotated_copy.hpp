#pragma once

#include "genomics/annotation/patient_file.hpp"

namespace bioeth::genomics {

/// An INFO field with a value for each ALT.
struct InfoField {
    enum class Type { integer, real, text };

    std::string_view id;
    Type type;
    std::string_view description;
};

/// What is added to a file. It takes the place of what an earlier run has added.
struct Annotation {
    /// An ALT's text for each field. Empty where it has none.
    using Values = std::vector<std::string>;

    std::span<const InfoField> fields;
    /// The header gets a line ##KEY=SOURCE for each source.
    std::string_view key;
    std::vector<std::string> sources;
    /// Called for every ALT of a record that has a wanted one.
    std::function<Values(const PatientAllele&)> values_of;
};

enum class VcfFormat { plain, bgzip, bcf };

/// Writes every record, in order. Memory depends on the longest record alone. `output_name` is for messages, and every
/// failure is Errc::bad_input.
void write_annotated(const PatientFile& input, const std::string& build, const Annotation& annotation, VcfFormat format,
                     const Descriptor& output, const std::string& output_name);

}  // namespace bioeth::genomics
