// VCF, BCF and counts tables.

#include "fuzz.hpp"
#include "genomics/cohort/counting.hpp"
#include "genomics/dictionary/dictionary_builder.hpp"

using namespace bioeth;
using namespace bioeth::genomics;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const auto dictionary = [] {
        DictionaryBuilder builder{{"GRCh38"}};
        for (const auto* text : {"1:1:A>C", "1:2:AT>A", "1:3:TTC>GTA", "1:4:T><DEL:END=90>", "1:2:ATT><DEL>",
                                 "1:5:CAC>GG", "7:117199644:C>T", "X:153296891:A>G"})
            builder.add(parse_variant(text));
        return std::move(builder).finish();
    }();
    fuzz::read_as_file({data, size}, [size](const fs::path& path) {
        reading::Findings findings;
        const CountRequest request{.files = {path}, .keep_failed = size % 3 == 0, .min_gq = size % 5 == 0 ? 20U : 0U};
        const auto counts =
            count_carriers(request, dictionary, CellLayout::parse(size % 2 == 0 ? "" : "sex", {}), findings);
        for (const auto entry : counts.cells) {
            ensure(entry.carriers > 0 && entry.carriers <= counts.people.value_or(entry.carriers),
                   "a count is impossible");
        }
    });
    return 0;
}
