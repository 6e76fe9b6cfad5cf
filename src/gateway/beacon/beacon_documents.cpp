#include "gateway/beacon/beacon_documents.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "gateway/request/filters.hpp"

namespace bioeth::gateway {
namespace {

constexpr std::string_view kName = "bioETH-Beacon";
constexpr std::string_view kDescription =
    "Counts the people who carry a variant across hospitals, while their counts, the question and the answer stay "
    "encrypted. numTotalResults is a number of people, and for a range a number of variants.";
const std::string kStandard = "https://raw.githubusercontent.com/ga4gh-beacon/beacon-v2/v2.1.1/";

std::string schema_id(const std::string& entry_type) {
    return entry_type == "dataset" ? "ga4gh-beacon-dataset-v2.0.0" : "ga4gh-beacon-variant-v2.0.0";
}

Json entry_type(const std::string& id, const std::string& name, const std::string& folder, const std::string& term) {
    return {{"id", id},
            {"name", name},
            {"partOfSpecification", fmt::format("Beacon {}", kApiVersion)},
            {"ontologyTermForThisType", {{"id", term}}},
            {"defaultSchema",
             {{"id", schema_id(id)},
              {"name", name + " schema"},
              {"referenceToSchemaDefinition",
               fmt::format("{}models/json/beacon-v2-default-model/{}/defaultSchema.json", kStandard, folder)}}}};
}

Json term(std::string_view id, std::string_view type, std::string_view label) {
    return {{"id", id}, {"type", type}, {"label", label}, {"scopes", Json::array({"individual"})}};
}

}  // namespace

Json info_document(const Profile& profile, const std::string& url) {
    return {{"id", profile.id},
            {"name", kName},
            {"description", kDescription},
            {"apiVersion", kApiVersion},
            {"version", BIOETH_VERSION},
            {"environment", profile.environment},
            {"welcomeUrl", url + "/"},
            {"organization", {{"id", profile.id}, {"name", profile.organization}}}};
}

Json service_info_document(const Profile& profile, const std::string& url) {
    return {{"id", profile.id},
            {"name", kName},
            {"description", kDescription},
            {"version", BIOETH_VERSION},
            {"environment", profile.environment},
            {"type", {{"group", "org.ga4gh"}, {"artifact", "beacon"}, {"version", kApiVersion}}},
            {"organization", {{"name", profile.organization}, {"url", url + "/"}}}};
}

Json entry_types_document() {
    auto dataset = entry_type("dataset", "Dataset", "datasets", "NCIT:C47824");
    dataset["aCollectionOf"] = Json::array({{{"id", "genomicVariant"}, {"name", "Genomic variant"}}});
    return {{"entryTypes",
             {{"dataset", dataset},
              {"genomicVariant", entry_type("genomicVariant", "Genomic variant", "genomicVariations", "SO:0001060")}}}};
}

Json configuration_document(const Profile& profile) {
    auto document = entry_types_document();
    document.update({{"$schema", kStandard + "framework/json/configuration/beaconConfigurationSchema.json"},
                     {"maturityAttributes", {{"productionStatus", upper(profile.environment)}}},
                     {"securityAttributes",
                      {{"defaultGranularity", "boolean"},
                       {"securityLevels",
                        profile.is_public ? Json::array({"PUBLIC", "CONTROLLED"}) : Json::array({"CONTROLLED"})}}}});
    return document;
}

Json map_document(const std::string& url) {
    const Json variants_of_dataset{{"returnedEntryType", "genomicVariant"}, {"url", url + "/datasets/{id}/g_variants"}};
    return {{"$schema", kStandard + "framework/json/configuration/beaconMapSchema.json"},
            {"endpointSets",
             {{"genomicVariant", {{"entryType", "genomicVariant"}, {"rootUrl", url + "/g_variants"}}},
              {"dataset",
               {{"entryType", "dataset"},
                {"rootUrl", url + "/datasets"},
                {"singleEntryUrl", url + "/datasets/{id}"},
                {"endpoints", {{"genomicVariant", variants_of_dataset}}}}}}}};
}

Json filtering_terms(const std::vector<genomics::CellLayout>& layouts) {
    const auto offered = [&](genomics::Filter filter) {
        return std::ranges::any_of(layouts, [&](const auto& layout) { return layout.has(filter); });
    };
    Json terms = Json::array();
    if (offered(genomics::Filter::sex)) {
        terms.push_back(term("NCIT:C16576", "ontologyTerm", "female"));
        terms.push_back(term("NCIT:C20197", "ontologyTerm", "male"));
        terms.push_back(term("NCIT:C17998", "ontologyTerm", "unknown sex"));
        auto& sex = terms.emplace_back(term("sex", "alphanumeric", "sex"));
        for (unsigned i = 0; i < genomics::kSexes; ++i)
            sex["values"].push_back(to_string(static_cast<genomics::Sex>(i)));
    }
    if (offered(genomics::Filter::age)) {
        auto& age = terms.emplace_back(term("age", "alphanumeric", "age as the hospital reported it, with >= or <"));
        for (const auto years : kBandEdges) age["values"].push_back(fmt::format("P{}Y", years));
    }
    std::set<std::string> phenotypes;
    for (const auto& layout : layouts) phenotypes.insert(layout.terms().begin(), layout.terms().end());
    for (const auto& id : phenotypes) terms.push_back(term(id, "ontologyTerm", id));
    return terms;
}

Json about_document(const client::About& about) {
    Json record = Json::object();
    if (!about.description.empty()) record["description"] = about.description;
    if (!about.contact.empty()) record["info"] = {{"contact", about.contact}, {"contactUrl", about.contact_url()}};
    for (const auto& condition : about.conditions) {
        Json use{{"id", condition.id}, {"version", client::kDuoRelease}};
        if (!condition.label().empty()) use["label"] = condition.label();
        if (!condition.modifier.empty()) use["modifiers"] = Json::array({{{"id", condition.modifier}}});
        record["dataUseConditions"]["duoDataUse"].push_back(std::move(use));
    }
    return record;
}

Json handovers_to(const std::string& dataset, const client::About& about) {
    if (about.contact.empty()) return Json::array();
    return Json::array({{{"handoverType", {{"id", "CUSTOM:contact"}, {"label", "contact"}}},
                         {"url", about.contact_url()},
                         {"note", fmt::format("The contact of {}, for more than a count", dataset)}}});
}

Json schemas_of(const std::string& entry_type) {
    return Json::array({{{"entityType", entry_type}, {"schema", schema_id(entry_type)}}});
}

}  // namespace bioeth::gateway
