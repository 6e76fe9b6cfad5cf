// VCF text is parsed here and not by htslib, which reads the position "123abc" as 123, takes alleles that a row does
// not have, and spends most of its time on fields that a count does not use.

#include <cstring>

#include "core/text.hpp"
#include "genomics/variants/provisional_refs.hpp"
#include "genomics/variants/sparse.hpp"
#include "genomics/variants/variant_file.hpp"
#include "reading/limits.hpp"
#include "reading/line_reader.hpp"

namespace bioeth::genomics {
namespace {

namespace limits = reading::limits;

constexpr std::array<std::string_view, 9> kColumns{"#CHROM", "POS",    "ID",   "REF",   "ALT",
                                                   "QUAL",   "FILTER", "INFO", "FORMAT"};
constexpr std::size_t kSiteColumns = 8;
/// Even a .pvar has the columns up to ALT.
constexpr std::size_t kLeastColumns = 5;
/// Of a call such as 0/1, with its tab.
constexpr std::size_t kPairWidth = 4;

std::string_view take_field(std::string_view& text, char separator) {
    // Most fields are a few letters long, so short that a loop is faster than memchr().
    const std::string_view field{text.begin(), std::ranges::find(text, separator)};
    text.remove_prefix(std::min(field.size() + 1, text.size()));
    return field;
}

/// As split(), reusing the memory of `fields`. It stops soon after the `most` that a caller takes.
[[gnu::always_inline]] inline void split_fields(std::vector<std::string_view>& fields, std::string_view text,
                                                char separator, std::size_t most) {
    const bool ends_empty = text.empty() || text.back() == separator;
    fields.clear();
    while (!text.empty() && fields.size() <= most) {
        const auto field = take_field(text, separator);
        fields.emplace_back(field.data(), field.size());
    }
    if (ends_empty) fields.emplace_back();
}

/// Inlined whole, or the linker may pick a copy of std::from_chars() from a module that is less optimised.
[[gnu::flatten]] std::optional<std::uint64_t> parse_position(std::string_view text) {
    return parse_digits(text);
}

std::string_view without_trailing_space(std::string_view line) {
    while (line.ends_with(' ') || line.ends_with('\t')) line.remove_suffix(1);
    return line;
}

bool is_phase_mark(char letter) {
    return letter == '/' || letter == '|';
}

/// Above 9 for any other letter.
std::uint32_t digit_of(char letter) {
    return static_cast<std::uint32_t>(letter - '0');
}

/// Whether `word` holds the four letters of `call`.
bool is_call(std::uint32_t word, const char* call) {
    return word == word_at<std::uint32_t>(call, 0);
}

bool is_reference(std::uint32_t word) {
    return is_call(word, "0|0\t") || is_call(word, "0/0\t");
}

/// Within a sample's column. False when that ends before the field, as it may.
bool seek_field(const char*& at, const char* end, std::size_t index) {
    for (std::size_t field = 0; field < index; ++at) {
        if (at == end || *at == '\t') return false;
        if (*at == ':') ++field;
    }
    return true;
}

/// `end` after the last, since a row never ends in a tab.
const char* next_column(const char* at, const char* end) {
    if (at != end && *at != '\t') at = static_cast<const char*>(std::memchr(at, '\t', end - at));
    return at == end || at == nullptr ? end : at + 1;
}

class VcfFile final : public VariantFile {
public:
    VcfFile(reading::InputFile file, const std::string& build)
        : VariantFile{build}, lines_{std::move(file), limits::kVariantRecord} {
        while (const auto line = lines_.next()) {
            declare_line(*line);
            if (line->starts_with("##") || line->starts_with("# ") || trim(*line).empty()) continue;
            read_column_names(without_trailing_space(*line));
            if (samples().empty()) provisional_ = ProvisionalRefs::beside_sites(lines_.file().path());
            return;
        }
        fail_here("the file is truncated: it ends before its #CHROM line");
    }

    [[nodiscard]] const reading::InputFile& file() const override { return lines_.file(); }

    [[nodiscard]] std::string where() const override {
        if (!narrowed_) return fmt::format("{}:{}", file().name(), lines_.number());
        return fmt::format("{}, at or after {}:{}", file().name(), record().chrom, record().pos);
    }

    std::optional<IndexPlan> narrow_to(const Regions& regions) override {
        auto plan = plan_with_index(file(), {}, regions);
        narrowed_ = plan.has_value();
        if (plan) lines_.narrow_to(plan->stretches);
        return plan;
    }

    bool next() override {
        while (const auto line = lines_.next()) {
            const auto row = without_trailing_space(*line);
            if (row.empty()) continue;
            line_ = *line;
            read_row(row);
            ++rows_;
            return true;
        }
        return false;
    }

    [[nodiscard]] std::string_view line() const override { return line_; }

    [[nodiscard]] std::string_view ids() const override { return site_[2]; }

    bool has_provisional_ref() override { return provisional_.has(rows_ - 1) || info("PR"); }

    std::optional<std::string_view> info(std::string_view key) override {
        // Searching is much faster than splitting, and gnomAD has hundreds of keys in a row.
        for (auto at = info_.find(key); at != std::string_view::npos; at = info_.find(key, at + 1)) {
            if (at > 0 && info_[at - 1] != ';') continue;
            auto entry = info_.substr(at, info_.find(';', at) - at);
            if (take_field(entry, '=') == key) return entry;
        }
        return std::nullopt;
    }

    const Calls& calls(Calls::Detail detail) override {
        if (record().has_bad_call) fail_here(fault_);
        if (detail > calls_.detail) read_calls(detail);
        // The next row is likely to be asked for the same, and is then read only once.
        next_detail_ = std::max(next_detail_, detail);
        return calls_;
    }

    std::span<const std::string_view> field(std::string_view key) override {
        const auto index =
            std::ranges::find_if(keys_, [key](auto each) { return same_text(each, key); }) - keys_.begin();
        if (std::cmp_equal(index, keys_.size())) return {};
        values_.resize(samples().size());
        const char* at = sample_columns_.data();
        const char* const end = at + sample_columns_.size();
        for (auto& value : values_) {
            // A sample's last fields may be left out.
            const bool has_field = seek_field(at, end, static_cast<std::size_t>(index));
            const char* const start = at;
            while (at != end && *at != '\t' && *at != ':') ++at;
            value = has_field && at != start ? std::string_view{start, at} : ".";
            at = next_column(at, end);
        }
        return values_;
    }

private:
    void read_column_names(std::string_view line) {
        const auto names = split(line, '\t');
        const bool has_samples = names.size() > kColumns.size();
        const auto fixed = has_samples ? kColumns.size() : kLeastColumns;
        const auto is_optional = [](std::string_view name) {
            return is_one_of(name, {"QUAL", "FILTER", "INFO", "CM"});
        };
        if (names.back() == "FORMAT") fail_here("the header has FORMAT but no samples");
        if (names.size() < fixed || !std::equal(kColumns.begin(), kColumns.begin() + fixed, names.begin()) ||
            (!has_samples && !std::ranges::all_of(std::span{names}.subspan(fixed), is_optional))) {
            fail_here("expected the columns #CHROM POS ID REF ALT QUAL FILTER INFO, with tabs between them");
        }
        site_.assign(has_samples ? kSiteColumns : names.size(), {});
        filter_column_ = static_cast<std::size_t>(std::ranges::find(names, "FILTER") - names.begin());
        info_column_ = static_cast<std::size_t>(std::ranges::find(names, "INFO") - names.begin());
        const auto samples = std::span{names}.subspan(has_samples ? fixed : names.size());
        declare_samples({samples.begin(), samples.end()});
    }

    [[nodiscard]] std::string_view site_field(std::size_t column) const {
        return column < site_.size() ? site_[column] : ".";
    }

    void read_row(std::string_view row) {
        if (row.starts_with('#')) fail_here("a header line comes after the rows; give joined files one by one");
        for (auto& field : site_) {
            if (row.empty()) fail_on_columns();
            field = take_field(row, '\t');
        }
        set_chromosome(site_[0]);
        const auto pos = parse_position(site_[1]);
        if (!pos || *pos > kMaxPosition) fail_here("POS is not a whole number from 0 to 2147483647");
        auto& record = current();
        record.pos = static_cast<std::uint32_t>(*pos);
        record.ref = site_[3];
        split_fields(record.alts, site_[4], ',', limits::kAlts);
        require_at_most(limits::kAlts, record.alts.size(), "ALT alleles in a row");
        record.filters = site_field(filter_column_);
        info_ = site_field(info_column_);
        require_at_most(limits::kVariantField, std::max(record.filters.size(), info_.size()),
                        "bytes in FILTER or INFO");
        record.passed = passes(record.filters);
        record.has_genotypes = false;
        record.has_bad_call = false;
        if (!samples().empty()) read_samples(row);
    }

    void read_samples(std::string_view rest) {
        split_fields(keys_, take_field(rest, '\t'), ':', limits::kFormatFields);
        require_at_most(limits::kFormatFields, keys_.size(), "fields in FORMAT");
        if (rest.empty()) fail_on_columns();
        genotype_field_ = static_cast<std::size_t>(std::ranges::find(keys_, "GT") - keys_.begin());
        current().has_genotypes = genotype_field_ < keys_.size();
        current().has_other_fields = keys_.size() > (record().has_genotypes ? 1 : 0);
        sample_columns_ = rest;
        highest_digit_ = std::min<std::size_t>(9, record().alts.size());
        // Cutting "0/1" after its first allele leaves a valid haploid call.
        if (lines_.lacks_line_end() && rest.substr(rest.rfind('\t') + 1).find_first_of("/|:") == std::string::npos) {
            fail_here("the file may be truncated: its last line has no line end; add one if the line is whole");
        }
        read_calls(std::exchange(next_detail_, Calls::Detail::alts));
    }

    [[noreturn]] void fail_on_columns() const {
        fail_here("the row's columns do not match the header's; the file may be truncated, or have spaces for tabs");
    }

    /// Fills `calls_`, and checks the number of columns.
    void read_calls(Calls::Detail detail) {
        calls_.begin(samples().size(), detail);
        const char* at = sample_columns_.data();
        const char* const end = at + sample_columns_.size();
        const bool has_genotypes = record().has_genotypes;
        const bool starts_with_genotype = has_genotypes && genotype_field_ == 0;
        const bool skips_reference = starts_with_genotype && detail != Calls::Detail::all;
        const auto columns = samples().size();
        std::uint32_t sample = skips_reference && sample_columns_.size() + 1 == kPairWidth * columns ? read_pairs() : 0;
        at += kPairWidth * sample;
        while (true) {
            while (skips_reference && end - at > 4 && is_reference(word_at<std::uint32_t>(at, 0))) {
                at += kPairWidth;
                ++sample;
            }
            if (sample >= columns) fail_on_columns();
            if (has_genotypes && !(starts_with_genotype && read_short_call(at, end, sample)) &&
                !(seek_field(at, end, genotype_field_) && read_genotype(at, end, sample))) {
                calls_.uncalled.push_back(sample);
            }
            ++sample;
            at = next_column(at, end);
            if (at == end) break;
        }
        if (sample != samples().size()) fail_on_columns();
    }

    /// For a row as long as if every column were a pair such as 0/1. Gives the first sample that it leaves unread, at
    /// the latest the last one, which has no tab after it.
    std::uint32_t read_pairs() {
        const char* const text = sample_columns_.data();
        return visit_sparse(
            static_cast<std::uint32_t>(samples().size() - 1),
            [text](std::size_t sample) { return !is_reference(word_at<std::uint32_t>(text, sample)); },
            [&](std::uint32_t sample) {
                const char* const call = text + kPairWidth * sample;
                if (!is_call(word_at<std::uint32_t>(call, 0), "0/.\t"))
                    return call[3] == '\t' && add_pair(call, sample);
                // In some files every man's X is written so.
                calls_.add_pair(sample, 0, Calls::kDot, false);
                return true;
            });
    }

    /// The short way for a call such as 1 or 0/1. False if it is any other.
    [[gnu::always_inline]] bool read_short_call(const char*& at, const char* end, std::uint32_t sample) {
        const auto has_length = [&](std::ptrdiff_t length) {
            return end - at == length || (end - at > length && (at[length] == '\t' || at[length] == ':'));
        };
        if (has_length(1) && digit_of(*at) <= highest_digit_) {
            calls_.add_single(sample, digit_of(*at++));
            return true;
        }
        if (!has_length(3) || !add_pair(at, sample)) return false;
        at += 3;
        return true;
    }

    /// False unless the three letters of `call` are an allele, a mark, and an allele or a dot.
    [[gnu::always_inline]] bool add_pair(const char* call, std::uint32_t sample) {
        const bool is_half = call[2] == '.';
        const auto first = digit_of(call[0]);
        const auto second = is_half ? 0 : digit_of(call[2]);
        if (!is_phase_mark(call[1]) || std::max(first, second) > highest_digit_) return false;
        calls_.add_pair(sample, first, is_half ? Calls::kDot : second, call[1] == '|');
        return true;
    }

    /// False if no allele is called.
    bool read_genotype(const char*& at, const char* end, std::uint32_t sample) {
        const bool in_full = calls_.detail != Calls::Detail::alts;
        const auto first_copy = calls_.copies.size();
        const auto alleles = record().alts.size();
        bool is_called = false;
        if (in_full) calls_.is_phased[sample] = 0;
        // Since VCF 4.4 the first allele may have a mark too.
        if (at != end && is_phase_mark(*at)) ++at;
        for (std::size_t ploidy = 1;; ++ploidy) {
            require_at_most(limits::kPloidy, ploidy, "alleles in a call");
            if (at != end && *at == '.') {
                ++at;
                if (in_full) calls_.add(sample, Calls::kDot);
            } else {
                if (at == end || !is_digit(*at)) return note_fault(sample, "is not a genotype");
                std::uint64_t allele = 0;
                for (; at != end && is_digit(*at); ++at) {
                    allele = 10 * allele + static_cast<std::uint64_t>(*at - '0');
                    if (allele > alleles) return note_fault(sample, "has an allele that the row does not list");
                }
                is_called = true;
                if (allele != 0 || in_full) calls_.add(sample, static_cast<std::uint32_t>(allele));
            }
            if (at == end || *at == '\t' || *at == ':') break;
            if (in_full) calls_.is_phased[sample] = *at == '|' ? 1 : 0;
            if (!is_phase_mark(*at++)) return note_fault(sample, "is not a genotype");
        }
        calls_.end_call(first_copy);
        return is_called;
    }

    /// A bad call matters only if its row is asked for, or if it shows that the file was cut. Gives false.
    bool note_fault(std::uint32_t sample, std::string_view cause) {
        if (std::exchange(current().has_bad_call, true)) return false;
        fault_ = fmt::format("GT in column {} {}", kColumns.size() + sample + 1, cause);
        if (lines_.lacks_line_end()) fail_here(fault_ + "; the file may be truncated");
        return false;
    }

    reading::LineReader lines_;
    bool narrowed_ = false;
    ProvisionalRefs provisional_;
    std::uint64_t rows_ = 0;
    std::string_view line_;
    /// The current row's columns before FORMAT.
    std::vector<std::string_view> site_;
    std::size_t filter_column_ = 0;
    std::size_t info_column_ = 0;
    std::string_view info_;
    std::vector<std::string_view> keys_;
    std::size_t genotype_field_ = 0;
    std::string_view sample_columns_;
    /// Of the row's alleles.
    std::size_t highest_digit_ = 0;
    Calls calls_;
    Calls::Detail next_detail_ = Calls::Detail::alts;
    std::string fault_;
    std::vector<std::string_view> values_;
};

}  // namespace

std::unique_ptr<VariantFile> open_vcf(reading::InputFile file, const std::string& build) {
    return std::make_unique<VcfFile>(std::move(file), build);
}

}  // namespace bioeth::genomics
