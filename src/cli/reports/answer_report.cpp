#include "cli/reports/answer_report.hpp"

#include <nlohmann/json.hpp>

namespace bioeth::cli {

Json genotypes_json(const std::optional<client::Genotypes>& genotypes, const Everyone& everyone) {
    Json shown{{"allele_number", genotypes && genotypes->allele_number ? Json(*genotypes->allele_number) : Json{}}};
    const auto add = [&](const std::string& name, bool is_known, const auto& bounds) {
        shown[name] = is_known && bounds.value() ? Json(*bounds.value()) : Json{};
        shown[name + "_range"] = is_known ? Json::array({bounds.least, bounds.most}) : Json{};
    };
    const auto known = genotypes.value_or(client::Genotypes{});
    add("homozygous", genotypes.has_value(), known.homozygotes());
    add("hemizygous", genotypes.has_value(), known.hemizygotes());
    add("allele_count", genotypes.has_value(), known.allele_count());
    add("allele_frequency", known.frequency().has_value(), known.frequency().value_or(client::Bounds<double>{}));
    const auto least = known.least_frequency(everyone);
    shown["allele_frequency_is_lower_bound"] = least.has_value();
    if (least) shown.update({{"allele_frequency", *least}, {"allele_frequency_range", Json::array({*least, 1})}});
    return shown;
}

std::array<std::string, 5> describe_genotypes(const std::optional<client::Genotypes>& genotypes,
                                              const Everyone& everyone) {
    if (!genotypes) return {"NA", "NA", "NA", "NA", "NA"};
    const auto frequency = genotypes->frequency();
    const auto least = genotypes->least_frequency(everyone);
    const auto& called = genotypes->allele_number;
    return {to_string(genotypes->homozygotes()), to_string(genotypes->hemizygotes()),
            to_string(genotypes->allele_count()), called ? std::to_string(*called) : "NA",
            frequency ? to_string(*frequency)
            : least   ? client::describe_least_frequency(*least)
                      : "NA"};
}

Json everyone_json(const Everyone& everyone) {
    return {{"people", everyone && everyone->people ? Json(*everyone->people) : Json{}},
            {"people_range", everyone ? Json::array({everyone->least, everyone->most}) : Json{}}};
}

Json estimate_json(const client::Answer& answer) {
    const auto& estimate = answer.estimate;
    if (!estimate) return {{"sigma", nullptr}, {"interval", nullptr}, {"noisy_count", nullptr}};
    return {{"sigma", estimate->sigma()},
            {"interval", Json::array({estimate->interval().least, estimate->interval().most})},
            {"noisy_count", answer.is_below_floor() ? Json{} : Json(estimate->noisy)}};
}

std::string describe_source(const client::Dataset& dataset, const std::string& build) {
    return fmt::format("from {}, version {}{}", dataset.name, dataset.version.number,
                       build.empty() ? "" : ", on " + build);
}

Json times_json(const client::Answer& answer) {
    auto steps = Json::object();
    for (const auto& [step, seconds] : answer.times) steps[std::string{step}] = seconds;
    return {{"seconds", steps}};
}

}  // namespace bioeth::cli
