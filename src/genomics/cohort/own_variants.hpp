#pragma once

#include <list>

#include "core/temporary_file.hpp"
#include "genomics/cohort/counting.hpp"
#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// Whether a question could name the current row's position. Arrays put their unplaced probes at 0, and hg19's chrM has
/// positions of its own.
[[nodiscard]] bool has_a_place(const VariantFile& file);

/// Counting with no panel. A first reading lists the files' variants in their standard spelling, and they are then
/// counted against that list like any other. The list says what the hospital holds, and stays in memory.
class OwnVariants {
public:
    /// Fails with Errc::bad_input. What may hide a variant from a question becomes a warning or a finding.
    OwnVariants(CountRequest request, const std::string& build, reading::Findings& findings);

    /// To count with, for as long as this lives.
    [[nodiscard]] const CountRequest& request() const { return request_; }
    [[nodiscard]] const Dictionary& dictionary() const { return dictionary_; }

private:
    [[nodiscard]] CountRequest with_pipes_copied(CountRequest request, reading::Findings& findings);

    std::list<TemporaryFile> copies_;
    CountRequest request_;
    Dictionary dictionary_;
};

}  // namespace bioeth::genomics
