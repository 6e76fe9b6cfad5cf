// htslib decodes the header and the records. This file adds the limits, and the checks that need the header.

// Under clang, htslib's inline functions would otherwise load from misaligned addresses.
#define HTS_ALLOW_UNALIGNED 0

#include <htslib/hts_endian.h>
#include <htslib/kstring.h>
#include <htslib/vcf.h>

#include <cstring>

#include "core/text.hpp"
#include "genomics/variants/sparse.hpp"
#include "genomics/variants/variant_file.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

using reading::limits::kMebibyte;
using reading::limits::kVariantRecord;

constexpr std::string_view kMagic = "BCF\2\2";
constexpr std::uint64_t kHighestIndex = 1 << 20;

/// htslib makes a table as long as the highest IDX in a header, however short the header is.
bool has_modest_indices(const std::string& header) {
    for (auto at = header.find("IDX"); at != std::string::npos; at = header.find("IDX", at + 1)) {
        const auto value = header.find_first_not_of(" =\"", at + 3);
        const bool is_key = std::string_view{header}.substr(at, value - at).find('=') != std::string_view::npos;
        if (is_key && value != std::string::npos && std::strtoull(&header[value], nullptr, 10) > kHighestIndex)
            return false;
    }
    return true;
}

/// The size that the next record claims, before htslib makes room for it. Nothing in the rare case that it lies across
/// two blocks of a file in which we cannot go back.
std::optional<std::uint64_t> claimed_size(BGZF* stream, bool can_seek) {
    std::array<std::uint8_t, 8> sizes{};
    if (std::cmp_greater_equal(stream->block_length - stream->block_offset, sizes.size())) {
        std::memcpy(sizes.data(), static_cast<char*>(stream->uncompressed_block) + stream->block_offset, sizes.size());
    } else {
        const auto here = bgzf_tell(stream);
        if (!can_seek || bgzf_read(stream, sizes.data(), sizes.size()) < 0 || bgzf_seek(stream, here, SEEK_SET) < 0) {
            return std::nullopt;
        }
    }
    return std::uint64_t{le_to_u32(sizes.data())} + le_to_u32(&sizes[4]);
}

bool is_integer(int type) {
    return type >= BCF_BT_INT8 && type <= BCF_BT_INT32;
}

/// Values as VCF writes them.
class Text {
public:
    Text() = default;
    Text(const Text&) = delete;
    Text& operator=(const Text&) = delete;
    ~Text() { ks_free(&text_); }

    void clear() { text_.l = 0; }
    void add(int length, int type, std::uint8_t* values) {
        // htslib ends the process on any other type.
        if (is_integer(type) || type == BCF_BT_FLOAT || type == BCF_BT_CHAR)
            bcf_fmt_array(&text_, length, type, values);
    }
    void add_genotype(bcf_fmt_t* field, int sample) { bcf_format_gt(field, sample, &text_); }
    [[nodiscard]] std::string_view view() const { return {text_.s, text_.l}; }

private:
    kstring_t text_{};
};

class BcfFile final : public VariantFile {
public:
    BcfFile(reading::InputFile file, const std::string& build) : VariantFile{build}, file_{std::move(file)} {
        auto text = read_header_text();
        for (std::string_view rest = text; !rest.empty();) {
            const auto line = rest.substr(0, rest.find('\n'));
            declare_line(line);
            rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        }
        if (!has_modest_indices(text) || bcf_hdr_parse(header_.get(), text.data()) != 0) {
            fail(Errc::bad_input, "{} has a damaged BCF header, or two samples of one name", file_.name());
        }
        for (const auto& contig :
             std::span{header_->id[BCF_DT_CTG], static_cast<std::size_t>(header_->n[BCF_DT_CTG])}) {
            contigs_.emplace_back(contig.key != nullptr ? contig.key : "");
        }
        declare_samples({header_->samples, header_->samples + bcf_hdr_nsamples(header_.get())});
        genotype_key_ = id_of("GT");
    }

    [[nodiscard]] const reading::InputFile& file() const override { return file_; }

    [[nodiscard]] std::string where() const override {
        if (narrowed_) return fmt::format("{}, at or after {}:{}", file_.name(), record().chrom, record().pos);
        return number_ == 0 ? file_.name() : fmt::format("{}, record {}", file_.name(), number_);
    }

    std::optional<IndexPlan> narrow_to(const Regions& regions) override {
        auto plan = plan_with_index(file_, contigs_, regions);
        narrowed_ = plan.has_value();
        if (plan) file_.narrow_to(plan->stretches);
        return plan;
    }

    bool next() override {
        auto* const stream = file_.stream_at_record();
        if (stream == nullptr) return false;
        ++number_;
        require_within_limit(claimed_size(stream, file_.can_seek()).value_or(0));
        int contig = 0;
        hts_pos_t start = 0;
        hts_pos_t end = 0;
        if (bcf_readrec(stream, nullptr, row_.get(), &contig, &start, &end) != 0 || !fits_header() ||
            bcf_unpack(row_.get(), BCF_UN_FLT | BCF_UN_FMT) != 0) {
            fail_here("the record is truncated or damaged");
        }
        require_within_limit(row_->shared.l + row_->indiv.l);
        take_site();
        return true;
    }

    bcf1_t* binary_row() override { return row_.get(); }

    [[nodiscard]] std::string_view ids() const override { return row_->d.id != nullptr ? row_->d.id : ""; }

    std::optional<std::string_view> info(std::string_view key) override {
        const int id = id_of(key);
        const auto* const value = id < 0 ? nullptr : bcf_get_info_id(row_.get(), id);
        if (value == nullptr) return std::nullopt;
        require_at_most(reading::limits::kVariantField, value->vptr_len, "bytes in INFO");
        info_.clear();
        if (value->len > 0) info_.add(value->len, value->type, value->vptr);
        return info_.view();
    }

    const Calls& calls(Calls::Detail detail) override {
        if (has_calls_ && calls_.detail >= detail) return calls_;
        has_calls_ = true;
        calls_.begin(samples().size(), detail);
        if (genotypes_ == nullptr) return calls_;
        if (!is_integer(genotypes_->type)) fail_here("GT is not stored as integers");
        require_at_most(reading::limits::kPloidy, static_cast<std::size_t>(genotypes_->n), "alleles in a call");
        if (detail != Calls::Detail::all && genotypes_->type == BCF_BT_INT8 && genotypes_->n == 2) {
            read_pairs();
        } else {
            for (std::uint32_t sample = 0; sample < row_->n_sample; ++sample) read_call(sample);
        }
        return calls_;
    }

    std::span<const std::int32_t> whole_numbers(std::string_view key) override {
        auto* const found = find_field(id_of(key));
        if (found == nullptr || found->n != 1 || !is_integer(found->type)) return {};
        numbers_.resize(row_->n_sample);
        for (auto* next = found->p; auto& number : numbers_)
            number = static_cast<std::int32_t>(bcf_dec_int1(next, found->type, &next));
        return numbers_;
    }

    std::span<const std::string_view> field(std::string_view key) override {
        auto* const found = find_field(id_of(key));
        if (found == nullptr) return {};
        field_.clear();
        std::vector<std::size_t> ends;
        for (int sample = 0; sample < static_cast<int>(row_->n_sample); ++sample) {
            if (found == genotypes_ && is_integer(found->type)) {
                field_.add_genotype(found, sample);
            } else {
                field_.add(found->n, found->type, found->p + static_cast<std::size_t>(sample) * found->size);
            }
            ends.push_back(field_.view().size());
        }
        values_.clear();
        for (std::size_t start = 0; const auto end : ends) {
            values_.push_back(field_.view().substr(start, end - start));
            start = end;
        }
        return values_;
    }

private:
    /// Negative for a key that the header lacks.
    [[nodiscard]] int id_of(std::string_view key) const {
        return bcf_hdr_id2int(header_.get(), BCF_DT_ID, std::string{key}.c_str());
    }

    [[nodiscard]] bcf_fmt_t* find_field(int id) const {
        auto* const found = id < 0 ? nullptr : bcf_get_fmt_id(row_.get(), id);
        return found != nullptr && found->n > 0 && found->p != nullptr ? found : nullptr;
    }

    void require_within_limit(std::uint64_t size) const {
        if (size > kVariantRecord)
            fail_here(fmt::format("a record exceeds the limit of {} MiB", kVariantRecord / kMebibyte));
    }

    [[nodiscard]] bool fits_header() const {
        // Positions are stored from zero, so that a telomere is -1.
        const auto pos = static_cast<std::uint32_t>(row_->pos + 1);
        return row_->rid >= 0 && std::cmp_less(row_->rid, contigs_.size()) && pos <= kMaxPosition &&
               row_->n_allele > 0 && (row_->n_fmt == 0 || row_->n_sample == samples().size());
    }

    /// As VCF writes them.
    [[nodiscard]] std::string_view filters() {
        auto& names = filters_;
        names.clear();
        for (const int id : std::span{row_->d.flt, static_cast<std::size_t>(row_->d.n_flt)}) {
            const bool is_declared = id >= 0 && id < header_->n[BCF_DT_ID] && header_->id[BCF_DT_ID][id].key != nullptr;
            names.append(names.empty() ? "" : ";").append(is_declared ? header_->id[BCF_DT_ID][id].key : "undeclared");
            require_at_most(reading::limits::kVariantField, names.size(), "bytes in FILTER");
        }
        return names;
    }

    void take_site() {
        set_chromosome(contigs_[row_->rid]);
        auto& record = current();
        record.pos = static_cast<std::uint32_t>(row_->pos + 1);
        record.ref = row_->d.allele[0];
        require_at_most(reading::limits::kAlts, row_->n_allele - 1U, "ALT alleles in a row");
        record.alts.assign(row_->d.allele + 1, row_->d.allele + row_->n_allele);
        if (record.alts.empty()) record.alts.emplace_back(".");
        record.filters = filters();
        record.passed = passes(record.filters);
        has_calls_ = false;
        genotypes_ = find_field(genotype_key_);
        record.has_genotypes = genotypes_ != nullptr;
        record.has_other_fields = row_->n_fmt > (record.has_genotypes ? 1U : 0U);
    }

    /// For calls of two alleles, with a byte for each.
    void read_pairs() {
        const auto* const codes = genotypes_->p;
        const auto alts = record().alts.size();
        // The lowest bit of a byte is its phase.
        const auto is_not_reference = [codes](std::size_t sample) {
            return (word_at<std::uint16_t>(codes, sample) | 0x0101) != 0x0303;
        };
        visit_sparse(row_->n_sample, is_not_reference, [&](std::uint32_t sample) {
            const auto first_code = word_at<std::int8_t>(codes, 2 * std::size_t{sample});
            const auto second_code = word_at<std::int8_t>(codes, 2 * std::size_t{sample} + 1);
            const auto first = static_cast<std::uint32_t>(bcf_gt_allele(first_code));
            const auto second = static_cast<std::uint32_t>(bcf_gt_allele(second_code));
            std::max(first, second) <= alts ? calls_.add_pair(sample, first, second, bcf_gt_is_phased(second_code))
                                            : read_call(sample);
            return true;
        });
    }

    void read_call(std::uint32_t sample) {
        auto* codes = genotypes_->p + std::size_t{sample} * genotypes_->size;
        const bool in_full = calls_.detail != Calls::Detail::alts;
        const auto first_copy = calls_.copies.size();
        bool is_called = false;
        for (int copy = 0; copy < genotypes_->n; ++copy) {
            // A missing allele is -1, and what pads a sample of lower ploidy is lower still.
            const auto code = bcf_dec_int1(codes, genotypes_->type, &codes);
            const auto allele = bcf_gt_allele(code);
            if (in_full && allele >= -1) calls_.is_phased[sample] = bcf_gt_is_phased(code);
            if (allele == -1 && in_full) calls_.add(sample, Calls::kDot);
            if (allele < 0) continue;
            if (std::cmp_greater(allele, record().alts.size()))
                fail_here("GT has an allele that the record does not list");
            is_called = true;
            if (allele != 0 || in_full) calls_.add(sample, static_cast<std::uint32_t>(allele));
        }
        calls_.end_call(first_copy);
        if (!is_called) calls_.uncalled.push_back(sample);
    }

    std::string take(std::size_t size) {
        std::string bytes(size, '\0');
        auto* const stream = file_.stream_at_record();
        if (stream == nullptr || std::cmp_not_equal(bgzf_read(stream, bytes.data(), size), size)) file_.fail_damaged();
        return bytes;
    }

    std::string read_header_text() {
        if (take(kMagic.size()) != kMagic) fail(Errc::bad_input, "{} is not BCF 2.2; convert it to VCF", file_.name());
        const auto size = le_to_u32(bytes_of(take(4)).data());
        if (size > kVariantRecord) {
            fail(Errc::bad_input, "{}: the header exceeds the limit of {} MiB", file_.name(),
                 kVariantRecord / kMebibyte);
        }
        return take(size);
    }

    reading::InputFile file_;
    Owned<bcf_hdr_t, bcf_hdr_destroy> header_{bcf_hdr_init("r")};
    Owned<bcf1_t, bcf_destroy> row_{bcf_init()};
    std::vector<std::string> contigs_;
    int genotype_key_ = -1;
    /// Within `row_`. Null if it has no GT.
    bcf_fmt_t* genotypes_ = nullptr;
    Calls calls_;
    bool has_calls_ = false;
    std::vector<std::int32_t> numbers_;
    std::string filters_;
    Text info_;
    Text field_;
    std::vector<std::string_view> values_;
    std::uint64_t number_ = 0;
    bool narrowed_ = false;
};

}  // namespace

std::unique_ptr<VariantFile> open_bcf(reading::InputFile file, const std::string& build) {
    return std::make_unique<BcfFile>(std::move(file), build);
}

}  // namespace bioeth::genomics
