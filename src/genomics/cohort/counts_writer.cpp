#include <fmt/format.h>

#include <charconv>

#include "core/hash.hpp"
#include "core/text.hpp"
#include "genomics/cohort/counts_table.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::size_t kPieceSize = 1 << 16;

/// Writes rows straight into a buffer. A table may have millions, and fmt would take longer than counting them.
class RowWriter {
public:
    explicit RowWriter(const std::function<void(std::string_view)>& write) : write_{write} {}

    [[gnu::always_inline]] RowWriter& operator<<(std::string_view text) {
        char* const out = room_for(text.size());
        if (text.size() == 1) {
            *out = text.front();
        } else {
            text.copy(out, text.size());
        }
        size_ += text.size();
        return *this;
    }

    [[gnu::flatten]] RowWriter& operator<<(std::uint64_t number) {
        constexpr std::size_t kMostDigits = 20;
        char* const out = room_for(kMostDigits);
        size_ += static_cast<std::size_t>(std::to_chars(out, out + kMostDigits, number).ptr - out);
        return *this;
    }

    void flush() {
        if (size_ > 0) write_({buffer_.data(), std::exchange(size_, 0)});
    }

private:
    char* room_for(std::size_t size) {
        if (size_ + size > buffer_.size()) renew(size);
        return buffer_.data() + size_;
    }

    [[gnu::noinline]] void renew(std::size_t size) {
        flush();
        buffer_.resize(std::max(kPieceSize, size));
    }

    const std::function<void(std::string_view)>& write_;
    std::string buffer_;
    std::size_t size_ = 0;
};

}  // namespace

std::array<std::string, 3> describe(const Selection& selection) {
    return {std::string{selection.sex ? to_string(*selection.sex) : "any"},
            std::string{selection.age ? to_string(*selection.age) : "any"}, selection.phenotype.value_or("any")};
}

void write_counts_table(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout,
                        const reading::Findings& findings, const std::function<void(std::string_view)>& write,
                        CountedVariants counted) {
    auto text = fmt::format(
        "# bioeth_counts={}\n# build={}\n# dictionary={}\n# filters={}\n", kCountsFormat, dictionary.build(),
        counted == CountedVariants::panel ? sha256(dictionary.bytes()).hex() : std::string{kNoDictionary},
        layout.cells_per_marker() == 1 ? "none" : layout.filters());
    if (!layout.terms().empty()) text += fmt::format("# terms={}\n", join(layout.terms(), " "));
    if (counts.people) text += fmt::format("# people={}\n", *counts.people);
    if (counts.people_by_selection.size() > 1)
        text += fmt::format("# people_by_filter={}\n", fmt::join(counts.people_by_selection, " "));
    text += origin_lines(findings);
    const bool has_genes = !dictionary.genes().empty();
    text += fmt::format("chrom\tpos\tref\talt\tsex\tage\tphenotype\tcarriers{}{}\n",
                        layout.has_genotypes ? "\thomozygous\themizygous\tallele_count\tallele_number" : "",
                        has_genes ? "\tgene" : "");
    const auto cells = layout.cells_per_marker();
    std::vector<std::string> selections;
    for (std::uint32_t offset = 0; offset < cells; ++offset) {
        const auto [sex, age, phenotype] = describe(layout.selection(offset));
        selections.push_back(fmt::format("\t{}\t{}\t{}\t", sex, age, phenotype));
    }
    RowWriter out{write};
    out << text;
    auto chromosome = dictionary.chromosomes().begin();
    for_each_row(counts, layout, [&](const CountRow& row) {
        const auto& [position, offset, numbers] = row;
        if (position >= dictionary.size()) {
            out << ".\t.\t.\t." << selections[offset] << numbers[kCarriers]
                << (layout.has_genotypes ? "\t.\t.\t.\t.\t" : "\t")
                << dictionary.genes()[position - dictionary.size()].name << "\n";
            return;
        }
        const auto [pos, ref, alt] = dictionary.site(position);
        while (chromosome->markers.last <= position) ++chromosome;
        out << chromosome->name << "\t" << pos << "\t" << ref << "\t" << alt << selections[offset]
            << numbers[kCarriers];
        if (layout.has_genotypes) {
            out << "\t" << numbers[kHomozygous] << "\t" << numbers[kHemizygous] << "\t"
                << numbers[kCarriers] + numbers[kHomozygous] << "\t" << numbers[kCalledAlleles];
        }
        out << (has_genes ? "\t.\n" : "\n");
    });
    out.flush();
}

void save_counts_table(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout,
                       const reading::Findings& findings, const fs::path& path, CountedVariants counted) {
    AtomicFile file{path, Visibility::owner};
    write_counts_table(
        counts, dictionary, layout, findings, [&file](std::string_view piece) { file.write(bytes_of(piece)); },
        counted);
    file.commit();
}

}  // namespace bioeth::genomics
