#include "genomics/plink/plink_set.hpp"

#include "core/text.hpp"
#include "reading/limits.hpp"
#include "reading/line_reader.hpp"

namespace bioeth::genomics {

PlinkCompanions plink_companions(const fs::path& genotypes) {
    const auto with = [&genotypes](const char* extension) { return fs::path{genotypes}.replace_extension(extension); };
    // A .pvar of the same name may have REF and ALT the other way round, so it never serves a .bed.
    if (lower(genotypes.extension().string()) == ".bed") return {{with(".bim"), with(".bim.zst")}, {with(".fam")}};
    return {{with(".pvar"), with(".pvar.zst"), with(".bim"), with(".bim.zst")}, {with(".psam"), with(".fam")}};
}

PlinkSamples read_plink_samples(const fs::path& path) {
    namespace limits = reading::limits;
    reading::LineReader lines{reading::InputFile{path}, limits::kTableRow, limits::kSheet};
    const auto fail_here = [&](std::string_view cause) {
        fail(Errc::bad_input, "{}:{}: {}", path.string(), lines.number(), cause);
    };
    PlinkSamples samples;
    // Without a header it is a .fam, whose last column may be left out.
    std::size_t least_columns = 5;
    std::size_t sex_column = 4;
    bool has_families = true;
    while (const auto line = lines.next()) {
        std::string text{*line};
        reading::normalise_text(text);
        const auto cells = words(text);
        if (cells.empty()) continue;
        if (samples.names.empty() && text.starts_with('#')) {
            if (!is_one_of(cells[0], {"#FID", "#IID"})) continue;
            has_families = cells[0] == "#FID";
            if (has_families && (cells.size() < 2 || cells[1] != "IID")) fail_here("IID must follow #FID");
            least_columns = cells.size();
            sex_column = static_cast<std::size_t>(std::ranges::find(cells, "SEX") - cells.begin());
            continue;
        }
        if (cells.size() < least_columns) {
            fail_here(
                fmt::format("the row has {} of {} columns; part them by tabs or spaces", cells.size(), least_columns));
        }
        if (samples.names.size() == limits::kSamples) {
            fail_here(fmt::format("the file exceeds the limit of {} samples", limits::kSamples));
        }
        if (!reading::is_utf8(cells[0]) || !reading::is_utf8(cells[has_families ? 1 : 0]))
            fail_here(fmt::format("the sample's name {}", reading::kNotUtf8));
        samples.families.emplace_back(has_families && cells[0] != "0" ? cells[0] : "");
        samples.names.emplace_back(cells[has_families ? 1 : 0]);
        const auto sex = sex_column < least_columns ? lower(cells[sex_column]) : "";
        samples.sexes += is_one_of(sex, {"1", "m", "male"}) ? 'M' : is_one_of(sex, {"2", "f", "female"}) ? 'F' : '?';
    }
    if (samples.names.empty()) fail(Errc::bad_input, "{} lists no samples", path.string());
    return samples;
}

}  // namespace bioeth::genomics
