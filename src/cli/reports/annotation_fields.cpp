#include "cli/reports/annotation_fields.hpp"

#include "genomics/cohort/counts_table.hpp"

namespace bioeth::cli {
namespace {

using genomics::InfoField;
using Values = genomics::Annotation::Values;

/// The notes and the dataset come first, so that an allele without numbers needs no more.
constexpr std::array kInfoFields{
    InfoField{"BIOETH_NOTE", InfoField::Type::text, "Why a number is missing or not exact, joined by &"},
    InfoField{"BIOETH_DATASET", InfoField::Type::text, "The dataset and version that has answered"},
    InfoField{"BIOETH_CARRIERS", InfoField::Type::integer, "People who carry the allele, with any noise"},
    InfoField{"BIOETH_LEAST", InfoField::Type::integer, "The fewest carriers that there can be"},
    InfoField{"BIOETH_MOST", InfoField::Type::integer, "The most carriers that there can be"},
    InfoField{"BIOETH_PEOPLE", InfoField::Type::integer, "All people whom the carriers are among, with any noise"},
    InfoField{"BIOETH_HOM", InfoField::Type::integer, "Homozygous people"},
    InfoField{"BIOETH_HEMI", InfoField::Type::integer, "Hemizygous people"},
    InfoField{"BIOETH_AC", InfoField::Type::integer, "Copies of the allele"},
    InfoField{"BIOETH_AN", InfoField::Type::integer, "Called alleles"},
    InfoField{"BIOETH_AF", InfoField::Type::real,
              "Copies of the allele over called alleles, or with the note af_lower_bound over two for each person"}};

std::string describe_inquiry(const client::Inquiry& inquiry, const genomics::Selection& selection) {
    const auto& dataset = inquiry.dataset;
    const auto& rules = dataset.rules;
    const auto noise = rules.privacy           ? fmt::format("Gaussian, sigma {:.1f}", dataset.sigma())
                       : rules.noise_bound > 0 ? fmt::format("0 to {}", rules.noise_bound - 1)
                                               : "none";
    const auto [sex, age, phenotype] = describe(selection);
    return fmt::format("{}; build {}; tier {}; hospitals {}; noise {}; floor {}; sex {}; age {}; phenotype {}",
                       dataset.numbered_name(), inquiry.panel.build(), dataset.tier_name(),
                       dataset.complete_contributors, noise, rules.floor, sex, age, printable(phenotype));
}

std::string text_if_known(const std::optional<std::uint64_t>& value) {
    return value ? std::to_string(*value) : "";
}

Values values_in(const client::Route& route, const client::Answer& answer) {
    const auto& genotypes = answer.genotypes;
    std::vector<std::string> notes;
    if (answer.is_below_floor()) notes.emplace_back("below_floor");
    if (answer.noise_bound > 0 || answer.estimate) notes.emplace_back("noisy");
    if (genotypes && !(genotypes->homozygotes().value() && genotypes->hemizygotes().value()))
        notes.emplace_back("genotypes_hidden");
    const auto everyone = route.inquiry->denominator();
    const auto least_frequency = genotypes ? genotypes->least_frequency(everyone) : std::nullopt;
    if (least_frequency) notes.emplace_back("af_lower_bound");
    if (route.has_caveat) notes.emplace_back("this_spelling_only");
    Values values{join(notes, "&"),
                  route.inquiry->dataset.numbered_name(),
                  answer.is_below_floor() ? "" : std::to_string(answer.count),
                  std::to_string(answer.least()),
                  std::to_string(answer.most()),
                  text_if_known(everyone ? everyone->people : std::nullopt)};
    if (!genotypes) return values;
    const auto frequency =
        least_frequency ? least_frequency : genotypes->frequency().value_or(client::Bounds<double>{0, 1}).value();
    values.insert(values.end(),
                  {text_if_known(genotypes->homozygotes().value()), text_if_known(genotypes->hemizygotes().value()),
                   text_if_known(genotypes->allele_count().value()), text_if_known(genotypes->allele_number),
                   frequency ? fmt::format("{:.6g}", *frequency) : ""});
    return values;
}

Values values_for(const client::Router& router, const genomics::PatientAllele& allele) {
    if (!allele.is_wanted) return {"not_asked"};
    const auto route = router.route(allele);
    if (route.inquiry == nullptr) return {std::string{route.obstacle}};
    const auto found = route.inquiry->answers.find(route.question);
    if (found == route.inquiry->answers.end()) fail(Errc::bad_input, "the file has changed meanwhile; run this again");
    const auto& answer = found->second;
    return answer ? values_in(route, *answer) : Values{};
}

}  // namespace

genomics::Annotation annotation_of(std::span<const client::Inquiry> inquiries, const client::Router& router,
                                   const genomics::Selection& selection) {
    genomics::Annotation annotation{
        kInfoFields, "bioeth_dataset", {}, [&router](const genomics::PatientAllele& allele) {
            auto values = values_for(router, allele);
            values.resize(kInfoFields.size());
            return values;
        }};
    for (const auto& inquiry : inquiries) annotation.sources.push_back(describe_inquiry(inquiry, selection));
    return annotation;
}

}  // namespace bioeth::cli
