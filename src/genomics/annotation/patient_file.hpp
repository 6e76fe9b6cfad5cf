#pragma once

#include <functional>

#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// One ALT of a record.
struct PatientAllele {
    /// A chosen sample has it, or the file has no samples.
    bool is_wanted = false;
    /// Why it cannot be asked for, whatever the dataset. Empty if it can.
    std::string_view obstacle = {};
    /// Trimmed. Only without an obstacle.
    const Variant* variant = nullptr;
    /// Its REF may be just the commoner allele.
    bool has_provisional_ref = false;
};

/// A VCF or BCF that can be read again and again, even if it came through a pipe. Every failure is Errc::bad_input.
class PatientFile {
public:
    /// Takes each record, with one entry for each ALT.
    using Visit = std::function<void(VariantFile& file, std::span<const PatientAllele> alleles)>;

    /// "-" is standard input. With no `samples`, all are chosen.
    PatientFile(const fs::path& path, std::vector<std::string> samples);

    [[nodiscard]] const std::string& name() const { return name_; }
    /// It had not even a header, and reads as a VCF with no records.
    [[nodiscard]] bool is_blank() const { return is_blank_; }
    /// From the start.
    [[nodiscard]] reading::InputFile open() const;
    void read(const std::string& build, const Visit& visit) const;

private:
    /// By column.
    [[nodiscard]] std::vector<bool> chosen_in(const VariantFile& file) const;

    fs::path path_;
    std::string name_;
    std::vector<std::string> samples_;
    /// A file with no name, which so goes with the process. Only if `path_` cannot be read twice.
    std::optional<Descriptor> copy_;
    bool is_blank_ = false;
};

}  // namespace bioeth::genomics
