#include "client/query/inquiry.hpp"

#include "genomics/variants/assembly.hpp"
#include "genomics/variants/spelling.hpp"

namespace bioeth::client {
namespace {

/// Many alleles that are asked for nothing are cheap, but each question is held in memory with its answer.
constexpr std::size_t kMostQuestions = 200'000;

/// "Not in the panel" would be a false comfort where the spelling is at fault.
std::string_view why_unlisted(genomics::Variant variant, const Panel& panel, const Genome& genome) {
    if (std::ranges::any_of(implied_by(variant),
                            [&](const auto& part) { return panel.find(part, genome).has_value(); }))
        return "parts_in_panel";
    const auto spelling = standardise(variant, genome.reference);
    if (spelling == genomics::Spelling::standard) return "not_in_panel";
    return spelling == genomics::Spelling::unlike_reference ? "wrong_ref" : "not_left_aligned";
}

/// Whether the genome shows which of the two alleles is REF. For most indels, both fit.
bool is_ref_certain(const genomics::Variant& variant, genomics::Reference* reference) {
    return reference != nullptr && reference->has(variant.chrom) && reference->holds_ref_of(variant) &&
           !reference->holds(variant.chrom, variant.pos, variant.alt);
}

}  // namespace

Route Router::route(const genomics::PatientAllele& allele) const try {
    if (!allele.obstacle.empty()) return {.obstacle = allele.obstacle};
    const auto& last = inquiries_.back();
    if (allele.has_provisional_ref && !is_ref_certain(*allele.variant, last.genome.reference))
        return {.obstacle = "provisional_ref"};
    for (auto& inquiry : inquiries_) {
        const auto& panel = inquiry.panel;
        if (const auto marker = panel.find(*allele.variant, inquiry.genome))
            return {&inquiry, panel.question(*marker, selection_), !marker->caveat().empty()};
    }
    return {.obstacle = why_unlisted(*allele.variant, last.panel, last.genome)};
} catch (const Unaskable& refusal) {
    return {.obstacle = refusal.cause};
}

std::map<std::string_view, std::uint64_t> Router::gather(const genomics::PatientFile& file) const {
    const auto& build = inquiries_.front().panel.build();
    auto* const reference = inquiries_.back().genome.reference;
    std::map<std::string_view, std::uint64_t> obstacles;
    std::uint64_t agreeing = 0;
    std::uint64_t differing = 0;
    file.read(build, [&](const genomics::VariantFile& record, std::span<const genomics::PatientAllele> alleles) {
        for (const auto& allele : alleles) {
            if (!allele.is_wanted) continue;
            if (reference != nullptr && allele.obstacle.empty() && !allele.has_provisional_ref &&
                !allele.variant->is_symbolic() && reference->has(allele.variant->chrom))
                ++(reference->holds_ref_of(*allele.variant) ? agreeing : differing);
            auto way = route(allele);
            if (way.inquiry == nullptr) {
                ++obstacles[way.obstacle];
                continue;
            }
            way.inquiry->answers.try_emplace(std::move(way.question));
            if (way.inquiry->answers.size() > kMostQuestions)
                record.fail_here(
                    fmt::format("this exceeds the limit of {} questions; filter the file first", kMostQuestions));
        }
    });
    // One REF in four fits another build by chance, and its count would be a false 0.
    if (genomics::suggests_another_build(agreeing, differing))
        fail(Errc::bad_input,
             "{} of {} REF alleles of {} are not the reference's, so it seems not to be on {}. Nothing was sent",
             differing, agreeing + differing, file.name(), build);
    return obstacles;
}

}  // namespace bioeth::client
