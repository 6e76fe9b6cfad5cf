#include "genomics/annotation/patient_file.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace bioeth::genomics {
namespace {

constexpr std::string_view kVcfOfNothing = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n";

Descriptor nameless_file() {
    const TemporaryDirectory folder;
    return Descriptor::open(folder.path() / "copy", O_RDWR | O_CREAT);
}

Descriptor copy_of_pipe(const fs::path& path, const std::string& name) {
    const auto pipe =
        path == "-" ? Descriptor{fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)} : Descriptor::open(path, O_RDONLY);
    auto copy = nameless_file();
    for (Bytes piece(1 << 16);;) {
        const auto size = ::read(pipe.get(), piece.data(), piece.size());
        if (size == 0) return copy;
        if (size < 0) fail(Errc::bad_input, "cannot read {}: {}", name, std::generic_category().message(errno));
        copy.write_all(ByteView{piece}.first(static_cast<std::size_t>(size)), fs::temp_directory_path());
    }
}

void mark_wanted(VariantFile& file, const std::vector<bool>& chosen, std::span<PatientAllele> alleles) {
    if (!chosen.empty() && file.record().has_genotypes) {
        for (const auto [sample, allele] : file.calls(Calls::Detail::alts).copies) {
            if (chosen[sample] && allele != 0 && allele != Calls::kDot) alleles[allele - 1].is_wanted = true;
        }
        return;
    }
    for (std::size_t i = 0; i < alleles.size(); ++i) {
        const auto alt = file.record().alts[i];
        alleles[i].is_wanted = alt != "." && kind_of_allele(alt) != AlleleKind::placeholder;
        if (!chosen.empty()) alleles[i].obstacle = "no_genotype";
    }
}

}  // namespace

PatientFile::PatientFile(const fs::path& path, std::vector<std::string> samples)
    : path_{path}, name_{path == "-" ? "standard input" : path.string()}, samples_{std::move(samples)} {
    if (std::error_code ignored; path == "-" || !fs::is_regular_file(path, ignored)) copy_ = copy_of_pipe(path, name_);
    auto file = open();
    if (file.format() == reading::InputFile::Format::bcf) return;
    if (file.format() != reading::InputFile::Format::text) fail(Errc::bad_input, "{} is not a VCF or BCF file", name_);
    is_blank_ = file.peek_text().empty();
    if (!is_blank_) return;
    copy_ = nameless_file();
    copy_->write_all(bytes_of(kVcfOfNothing), fs::temp_directory_path());
}

reading::InputFile PatientFile::open() const {
    if (!copy_) return reading::InputFile{path_};
    ensure(lseek(copy_->get(), 0, SEEK_SET) == 0, "a temporary file can be rewound");
    return {*copy_, name_};
}

std::vector<bool> PatientFile::chosen_in(const VariantFile& file) const {
    const auto& all = file.samples();
    std::vector<bool> chosen(all.size(), samples_.empty());
    if (is_blank_) return chosen;
    for (std::size_t i = 0; i < samples_.size(); ++i) {
        const auto found = std::ranges::find(all, samples_[i]);
        // A sample's name may be a patient's, so it stays out of logs.
        if (found == all.end())
            fail(Errc::bad_input, "name {} of --sample is none of the {} samples of {}", i + 1, all.size(), name_);
        chosen[static_cast<std::size_t>(found - all.begin())] = true;
    }
    return chosen;
}

void PatientFile::read(const std::string& build, const Visit& visit) const {
    const auto file = VariantFile::open(open(), build);
    const auto chosen = chosen_in(*file);
    for (std::vector<PatientAllele> alleles; file->next(); visit(*file, alleles)) {
        alleles.assign(file->record().alts.size(), {});
        mark_wanted(*file, chosen, alleles);
        if (std::ranges::none_of(alleles, &PatientAllele::is_wanted)) continue;
        const bool is_misplaced = file->has_old_mitochondrion() && file->record().chrom == "MT";
        for (const auto& [number, variant] : file->alleles().variants) {
            auto& allele = alleles[number - 1];
            allele.variant = &variant;
            allele.has_provisional_ref = file->has_provisional_ref();
            if (is_misplaced) allele.obstacle = "other_mitochondrion";
        }
        for (auto& allele : alleles) {
            if (allele.variant == nullptr) allele.obstacle = "not_a_variant";
        }
    }
}

}  // namespace bioeth::genomics
