#pragma once

#include "fixtures.hpp"

namespace bioeth::genomics {

/// Counts rows with FILTER, INFO and FORMAT, as text and as BCF, which must agree.
class RowsTest : public FilesTest {
protected:
    /// A row is "POS REF ALT FILTER INFO FORMAT" and a column for each sample, on chromosome 1.
    std::string vcf_of(const Strings& rows);
    Cells count_rows(const Strings& rows, const Strings& markers);
};

/// Runs a program from the PATH, which must succeed, and gives its output.
std::string run_tool(Strings arguments);

}  // namespace bioeth::genomics
