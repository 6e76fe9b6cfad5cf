#include <htslib/vcf.h>

#include <cstring>

#include "genomics/limits.hpp"
#include "genomics/variant_file.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::string_view kMagic = "BCF\2\2";
constexpr std::uint64_t kHighestIndex = 1 << 20;

std::string read_header_text(const InputFile& file) {
    const auto take = [&file](std::size_t size) {
        std::string bytes(size, '\0');
        if (bgzf_read(file.stream(), bytes.data(), size) != static_cast<ssize_t>(size)) file.fail_damaged();
        return bytes;
    };
    if (take(kMagic.size()) != kMagic) fail(Errc::bad_input, "{} is not BCF 2.2; convert it to VCF", file.name());
    std::uint32_t size = 0;
    std::memcpy(&size, take(sizeof size).data(), sizeof size);
    if (size > limits::kVariantRecord) {
        fail(Errc::bad_input, "{}: the header exceeds the limit of {} MiB", file.name(),
             limits::kVariantRecord / limits::kMebibyte);
    }
    return take(size);
}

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

class BcfFile final : public VariantFile {
public:
    BcfFile(InputFile file, const std::string& build) : VariantFile{build}, file_{std::move(file)} {
        auto text = read_header_text(file_);
        if (!has_modest_indices(text) || bcf_hdr_parse(header_.get(), text.data()) != 0) {
            fail(Errc::bad_input, "{} has a damaged BCF header, or two samples of one name", file_.name());
        }
        for (const auto& contig :
             std::span{header_->id[BCF_DT_CTG], static_cast<std::size_t>(header_->n[BCF_DT_CTG])}) {
            contigs_.emplace_back(contig.key != nullptr ? contig.key : "");
            if (contig.val != nullptr) declare_contig(contigs_.back(), contig.val->info[0]);
        }
        declare_samples({header_->samples, header_->samples + bcf_hdr_nsamples(header_.get())});
    }

    [[nodiscard]] const InputFile& file() const override { return file_; }
    [[nodiscard]] InputFile& file() override { return file_; }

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
        if (!file_.enter_stretch()) return false;
        ++number_;
        require_modest_size();
        const int status = bcf_read(file_.bcf(), header_.get(), row_.get());
        if (status == -1) {
            file_.require_clean_end();
            return false;
        }
        if (status < 0 || row_->errcode != 0 || bcf_unpack(row_.get(), BCF_UN_ALL & ~BCF_UN_INFO) < 0 ||
            row_->n_allele == 0 || row_->rid < 0 || static_cast<std::size_t>(row_->rid) >= contigs_.size() ||
            row_->pos < -1 || row_->pos >= kMaxPosition || (row_->n_fmt > 0 && row_->n_sample != samples().size())) {
            fail_here("the record is truncated or damaged");
        }
        set_chromosome(contigs_[row_->rid]);
        auto& record = current();
        record.pos = static_cast<std::uint32_t>(row_->pos + 1);
        record.ref = row_->d.allele[0];
        record.alts.assign(row_->d.allele + 1, row_->d.allele + row_->n_allele);
        if (record.alts.empty()) record.alts.emplace_back(".");
        // PASS is filter 0 in every BCF.
        record.passed = row_->d.n_flt == 0 || (row_->d.n_flt == 1 && row_->d.flt[0] == 0);
        genotypes_ = samples().empty() ? nullptr : bcf_get_fmt(header_.get(), row_.get(), "GT");
        record.has_genotypes = genotypes_ != nullptr && genotypes_->p != nullptr && genotypes_->n > 0;
        return true;
    }

    void add_carriers(std::uint32_t number, std::vector<std::uint32_t>& samples) override {
        if (!record().has_genotypes) return;
        switch (genotypes_->type) {
            case BCF_BT_INT8:
                return add_carriers_of<std::int8_t>(number, samples);
            case BCF_BT_INT16:
                return add_carriers_of<std::int16_t>(number, samples);
            case BCF_BT_INT32:
                return add_carriers_of<std::int32_t>(number, samples);
            default:
                fail_here("GT is not stored as integers");
        }
    }

private:
    /// A call is the allele plus one, doubled, plus its phase. Negative values pad a sample of lower ploidy.
    template <typename Code>
    void add_carriers_of(std::uint32_t number, std::vector<std::uint32_t>& carriers) {
        const auto ploidy = static_cast<std::size_t>(genotypes_->n);
        const auto calls = ploidy * samples().size();
        if (calls * sizeof(Code) > genotypes_->p_len) fail_here("the record is truncated or damaged");
        const std::uint8_t* const codes = genotypes_->p;
        const auto wanted = static_cast<std::int32_t>(number + 1);
        const auto code_at = [codes](std::size_t call) {
            Code code = 0;
            std::memcpy(&code, codes + call * sizeof code, sizeof code);
            return code;
        };
        // These two loops have no branches, so the compiler gives them vector instructions.
        Code highest = 0;
        for (std::size_t call = 0; call < calls; ++call) highest = std::max(highest, code_at(call));
        if (static_cast<std::size_t>(highest >> 1) > record().alts.size() + 1)
            fail_here("GT has an allele that the record does not list");
        if (highest >> 1 < wanted) return;
        matches_.assign(calls + 8, 0);
        auto* const matches = matches_.data();
        const auto phased = static_cast<Code>(2 * wanted + 1);
        for (std::size_t call = 0; call < calls; ++call) matches[call] = static_cast<Code>(code_at(call) | 1) == phased;

        for (std::size_t first = 0; first < calls; first += 8) {
            std::uint64_t eight = 0;
            std::memcpy(&eight, matches + first, sizeof eight);
            for (; eight != 0; eight &= eight - 1) {
                const auto call = static_cast<std::uint32_t>(first) + std::countr_zero(eight) / 8;
                carriers.push_back(ploidy == 2 ? call / 2 : call / static_cast<std::uint32_t>(ploidy));
            }
        }
    }

    /// Looks at the next record's two sizes before htslib allocates that much.
    void require_modest_size() const {
        auto* const stream = file_.stream();
        if (bgzf_peek(stream) < 0) return;
        const auto start = static_cast<std::size_t>(stream->block_offset);
        std::array<std::uint32_t, 2> sizes{};
        if (start + sizeof sizes > static_cast<std::size_t>(stream->block_length)) return;
        std::memcpy(sizes.data(), static_cast<const char*>(stream->uncompressed_block) + start, sizeof sizes);
        if (std::uint64_t{sizes[0]} + sizes[1] > limits::kVariantRecord) {
            fail_here(fmt::format("a record exceeds the limit of {} MiB", limits::kVariantRecord / limits::kMebibyte));
        }
    }

    InputFile file_;
    Handle<bcf_hdr_t, bcf_hdr_destroy> header_{bcf_hdr_init("r")};
    Handle<bcf1_t, bcf_destroy> row_{bcf_init()};
    const bcf_fmt_t* genotypes_ = nullptr;
    Bytes matches_;
    std::vector<std::string> contigs_;
    std::uint64_t number_ = 0;
    bool narrowed_ = false;
};

}  // namespace

std::unique_ptr<VariantFile> open_bcf(InputFile file, const std::string& build) {
    return std::make_unique<BcfFile>(std::move(file), build);
}

}  // namespace bioeth::genomics
