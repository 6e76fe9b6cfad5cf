#include "genomics/cohort/cohort_file.hpp"

#include "core/text.hpp"

namespace bioeth::genomics {

std::size_t hash_of_samples(const VariantFile& file) {
    return std::hash<std::string>{}(join(file.samples(), "\t"));
}

std::unique_ptr<VariantFile> CohortFile::reopen(const std::string& build) {
    if (pipe) return std::move(pipe);
    auto file = VariantFile::open(reading::InputFile{path}, build);
    if (hash_of_samples(*file) != header_hash) file->fail_here("the file changed while it was being read");
    return file;
}

}  // namespace bioeth::genomics
