#include "core/text.hpp"
#include "genomics/variants/variant_file.hpp"
#include "reading/limits.hpp"
#include "reading/line_reader.hpp"

namespace bioeth::genomics {
namespace {

/// Chromosome, id, centimorgans, position, and PLINK's alleles A1 and A2. A file may leave out the centimorgans.
constexpr std::size_t kBimColumns = 6;

bool is_number(std::string_view text) {
    return text.find_first_not_of("0123456789.eE+-") == std::string_view::npos && is_digit(text.back());
}

bool is_bim_row(const std::vector<std::string_view>& cells) {
    return cells.size() == kBimColumns ? is_number(cells[2]) && is_number(cells[3])
                                       : cells.size() == kBimColumns - 1 && is_number(cells[2]);
}

class BimFile final : public VariantFile {
public:
    BimFile(reading::InputFile file, const std::string& build)
        : VariantFile{build}, lines_{std::move(file), reading::limits::kTableRow} {}

    [[nodiscard]] const reading::InputFile& file() const override { return lines_.file(); }
    [[nodiscard]] std::string where() const override { return fmt::format("{}:{}", file().name(), lines_.number()); }
    std::optional<IndexPlan> narrow_to(const Regions&) override { return std::nullopt; }
    std::optional<std::string_view> info(std::string_view) override { return std::nullopt; }
    [[nodiscard]] std::string_view ids() const override { return id_; }
    bool has_provisional_ref() override { return true; }
    const Calls& calls(Calls::Detail) override { return no_calls_; }
    std::span<const std::string_view> field(std::string_view) override { return {}; }

    bool next() override {
        while (const auto line = lines_.next()) {
            if (trim(*line).empty() || line->starts_with('#')) continue;
            read_row(words(*line));
            return true;
        }
        return false;
    }

private:
    void read_row(std::vector<std::string_view> cells) {
        if (columns_ == 0) columns_ = cells.size();
        if (!is_bim_row(cells) || cells.size() != columns_)
            fail_here("a .bim row is a chromosome, an id, centimorgans, a position and two alleles");
        if (columns_ < kBimColumns) cells.insert(cells.begin() + 2, "0");
        set_chromosome(cells[0]);
        id_ = cells[1];
        // PLINK marks a variant that is to be left out by a negative position.
        const auto pos = cells[3].starts_with('-') ? 0 : parse_digits(cells[3]);
        if (!pos || *pos > kMaxPosition) fail_here("the position is not a whole number from 0 to 2147483647");
        const auto is_absent = [](std::string_view allele) { return allele == "0" || allele == "."; };
        auto& record = current();
        record.pos = static_cast<std::uint32_t>(*pos);
        record.ref = is_absent(cells[5]) ? "N" : cells[5];
        record.alts.assign(1, is_absent(cells[4]) ? "." : cells[4]);
    }

    reading::LineReader lines_;
    /// Those of the first row.
    std::size_t columns_ = 0;
    std::string_view id_;
    Calls no_calls_;
};

}  // namespace

bool is_bim(reading::InputFile& file) {
    if (file.format() != reading::InputFile::Format::text) return false;
    const auto start = trim(file.peek_text());
    const auto cells = words(start.substr(0, start.find('\n')));
    const auto is_allele = [](std::string_view text) { return kind_of_allele(text) != AlleleKind::invalid; };
    // A list of chromosome, start, end and alleles has five columns too.
    return is_bim_row(cells) && (cells.size() == kBimColumns || !is_number(cells[1])) &&
           std::ranges::all_of(std::span{cells}.last(2), is_allele);
}

std::unique_ptr<VariantFile> open_bim(reading::InputFile file, const std::string& build) {
    return std::make_unique<BimFile>(std::move(file), build);
}

}  // namespace bioeth::genomics
