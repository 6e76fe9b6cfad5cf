// A PLINK set as one variant file. We read its sites and samples, and plink2 decodes the calls that a count needs.

#include "genomics/plink/plink_program.hpp"
#include "genomics/plink/plink_set.hpp"
#include "genomics/variants/provisional_refs.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

namespace limits = reading::limits;

/// About a thousand rows of a .bim.
constexpr std::uint64_t kBytesOfSampledRows = 30'000;

fs::path first_present(const std::vector<fs::path>& candidates, const std::string& genotypes) {
    std::error_code ignored;
    const auto found =
        std::ranges::find_if(candidates, [&](const auto& path) { return fs::is_regular_file(path, ignored); });
    if (found != candidates.end()) return *found;
    fail(Errc::bad_input, "{} is a PLINK file, and needs {} beside it", genotypes, candidates.front().string());
}

class PlinkFile final : public VariantFile {
public:
    PlinkFile(reading::InputFile file, const std::string& build) : VariantFile{build}, file_{std::move(file)} {
        if (!file_.can_reopen()) fail(Errc::bad_input, "a PLINK set cannot come from a pipe; name its .bed or .pgen");
        const auto companions = plink_companions(file_.path());
        sites_path_ = first_present(companions.sites, file_.name());
        if (sites_path_.extension() == ".zst") {
            const auto unpacked = scratch_.emplace().path() / sites_path_.stem();
            unpack_with_plink(std::exchange(sites_path_, unpacked), unpacked);
        }
        sites_ = open_sites();
        provisional_ = ProvisionalRefs{file_.path()};
        auto [names, families, sexes] = read_plink_samples(first_present(companions.samples, file_.name()));
        families_ = std::move(families);
        sexes_ = std::move(sexes);
        adopt_header(*sites_, std::move(names));
    }

    [[nodiscard]] std::span<const std::string> families() const override { return families_; }
    [[nodiscard]] std::string_view sexes() const override { return sexes_; }
    [[nodiscard]] bool can_give_calls() const override { return decoded_ != nullptr; }
    [[nodiscard]] const reading::InputFile& file() const override { return file_; }
    [[nodiscard]] std::string where() const override { return sites_->where(); }
    [[nodiscard]] std::string_view ids() const override { return sites_->ids(); }
    std::optional<std::string_view> info(std::string_view key) override { return sites_->info(key); }
    const Calls& calls(Calls::Detail detail) override { return decoded().calls(detail); }
    std::span<const std::string_view> field(std::string_view key) override { return decoded().field(key); }

    bool has_provisional_ref() override { return provisional_.has(number_ - 1) || sites_->has_provisional_ref(); }

    std::optional<IndexPlan> narrow_to(const Regions& regions) override {
        decoder_.emplace(file_.path(), samples().size(), build());
        const auto stride = 1 + fs::file_size(sites_path_) / kBytesOfSampledRows;
        for (const auto sites = open_sites(); sites->next();) {
            const auto& site = sites->record();
            if (site.alts.size() > limits::kPlinkAlts || wanted_.size() == limits::kPlinkRows) {
                sites->fail_here(fmt::format("this exceeds the limit of {} rows, or of {} ALT alleles in one",
                                             limits::kPlinkRows, limits::kPlinkAlts));
            }
            // Some rows from all over the set tell its samples apart, and make plink2 check it.
            wanted_.push_back(wanted_.size() % stride == 0 ||
                              regions.overlap(site.chrom, span_of(site.pos, site.ref, "")));
            decoder_->describe_row(site.alts.size(), wanted_.back());
        }
        if (wanted_.empty()) fail(Errc::bad_input, "{} lists no variants", sites_path_.string());
        decoder_->start();
        return std::nullopt;
    }

    bool next() override {
        const bool has_row = sites_->next();
        if (decoder_ && has_row != (number_ < wanted_.size())) fail_here("the file changed while it was being read");
        if (!has_row) {
            if (decoder_) decoder_->finish();
            return false;
        }
        current() = sites_->record();
        current().has_genotypes = true;
        ++number_;
        decoded_ = decoder_ && wanted_[number_ - 1] ? &decoder_->advance_to(number_) : nullptr;
        return true;
    }

private:
    [[nodiscard]] std::unique_ptr<VariantFile> open_sites() const {
        reading::InputFile sites{sites_path_};
        const bool has_header = sites.format() == reading::InputFile::Format::text && recognises(sites);
        return (has_header ? open_vcf : open_bim)(std::move(sites), build());
    }

    [[nodiscard]] VariantFile& decoded() const {
        ensure(decoded_ != nullptr, "a row outside the regions was asked for its calls");
        return *decoded_;
    }

    reading::InputFile file_;
    std::optional<TemporaryDirectory> scratch_;
    fs::path sites_path_;
    std::unique_ptr<VariantFile> sites_;
    std::vector<std::string> families_;
    std::string sexes_;
    ProvisionalRefs provisional_;
    /// By row: whether plink2 gives its calls.
    std::vector<bool> wanted_;
    std::optional<PlinkDecoder> decoder_;
    VariantFile* decoded_ = nullptr;
    std::uint64_t number_ = 0;
};

}  // namespace

std::unique_ptr<VariantFile> open_plink(reading::InputFile file, const std::string& build) {
    return std::make_unique<PlinkFile>(std::move(file), build);
}

}  // namespace bioeth::genomics
