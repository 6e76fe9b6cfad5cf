#include "gateway/beacon/beacon_api.hpp"

#include <nlohmann/json.hpp>

#include "core/number.hpp"
#include "core/text.hpp"
#include "gateway/counting/views.hpp"
#include "gateway/request/wire.hpp"

namespace bioeth::gateway {
namespace {

Json echo_of(const VariantFields& fields) {
    Json echo = Json::object();
    for (const auto& [name, values] : fields) {
        if (name != "start" && name != "end") {
            echo[name] = values.front();
            continue;
        }
        for (const auto& value : values) {
            const auto number = parse_digits(value);
            echo[name].push_back(number ? Json(*number) : Json(value));
        }
    }
    return echo;
}

Json summary_of(const BeaconRequest& request) {
    Json summary{{"apiVersion", request.api_version},
                 {"requestedSchemas", Json::array()},
                 {"pagination", {{"skip", request.skip}, {"limit", request.limit}}},
                 {"requestedGranularity", request.granularity},
                 {"includeResultsetResponses", request.result_sets},
                 {"testMode", request.test_mode}};
    for (const auto& schema : request.schemas) summary["requestedSchemas"].push_back({{"schema", schema}});
    for (const auto& filter : request.filters) summary["filters"].push_back(filter.text());
    if (!request.variant.empty()) summary["requestParameters"]["g_variant"] = echo_of(request.variant);
    if (!request.datasets.empty()) summary["requestParameters"]["datasets"]["datasetIds"] = request.datasets;
    return summary;
}

bool names_a_question(const BeaconRequest& request) {
    // Some clients add their assembly to every request.
    return !request.filters.empty() || request.variant.size() > request.variant.count("assemblyId");
}

}  // namespace

http::Response BeaconApi::informational(const Json& payload) const {
    return json_response(
        {{"meta", {{"beaconId", profile_.id}, {"apiVersion", kApiVersion}, {"returnedSchemas", Json::array()}}},
         {"response", payload}});
}

Json BeaconApi::meta(const BeaconRequest& request, std::string_view granularity, const Json& schemas) const {
    return {{"beaconId", profile_.id},       {"apiVersion", kApiVersion},
            {"returnedSchemas", schemas},    {"returnedGranularity", granularity},
            {"testMode", request.test_mode}, {"receivedRequestSummary", summary_of(request)}};
}

Json BeaconApi::boolean(const BeaconRequest& request, bool exists, const Json& info, bool for_aggregator) const {
    Json summary{{"exists", exists}};
    if (exists && for_aggregator) summary.update({{"numTotalResults", 1}, {"countPrecision", "imprecise"}});
    return {
        {"meta", meta(request, "boolean", schemas_of("genomicVariant"))}, {"responseSummary", summary}, {"info", info}};
}

http::Response BeaconApi::document(std::string_view name, const std::string& url) const {
    if (name == "service-info") return json_response(service_info_document(profile_, url));
    if (name == "configuration") return informational(configuration_document(profile_));
    if (name == "entry_types") return informational(entry_types_document());
    return informational(name == "map" ? map_document(url) : info_document(profile_, url));
}

std::vector<Dataset> BeaconApi::datasets_in(const BeaconRequest& request) const {
    if (request.datasets.empty()) return catalog_.askable();
    std::vector<Dataset> datasets;
    for (const auto& name : request.datasets) {
        auto dataset = catalog_.find(name);
        if (std::ranges::count(datasets, dataset.id, &Dataset::id) == 0) datasets.push_back(std::move(dataset));
    }
    return datasets;
}

http::Response BeaconApi::filtering_terms(const BeaconRequest& request) const {
    std::vector<genomics::CellLayout> layouts;
    for (const auto& dataset : datasets_in(request)) {
        if (const auto panel = catalog_.panel_if_sound(dataset)) layouts.push_back(panel->layout);
    }
    return informational({{"filteringTerms", gateway::filtering_terms(layouts)}});
}

http::Response BeaconApi::datasets(const BeaconRequest& request) const {
    if (names_a_question(request)) {
        fail(Errc::bad_input, "datasets cannot be searched by variant or filter; ask /g_variants about one of them");
    }
    const auto datasets = datasets_in(request);
    Json page = Json::array();
    for (std::size_t i = 0; i < datasets.size(); ++i) {
        // In Beacon v2, `skip` counts pages.
        if (request.limit > 0 && i / request.limit != request.skip) continue;
        auto& record = page.emplace_back(Json{{"id", datasets[i].name},
                                              {"name", datasets[i].name},
                                              {"version", std::to_string(datasets[i].version.number)}});
        record.update(about_document(backend_.about(datasets[i])));
        record["info"].update(dataset_view(datasets[i]));
        if (const auto panel = catalog_.panel_if_sound(datasets[i])) record["info"].update(panel_view(*panel));
    }
    return json_response({{"meta", meta(request, "record", schemas_of("dataset"))},
                          {"responseSummary", {{"exists", !datasets.empty()}, {"numTotalResults", datasets.size()}}},
                          {"response", {{"collections", page}}}});
}

http::Response BeaconApi::rehearsal(const BeaconRequest& request) const {
    if (names_a_question(request)) (void)Subject::parse(request.variant);
    return json_response(
        boolean(request, false, {{"note", "testMode: no dataset was asked, so exists says nothing about anyone"}}));
}

http::Response BeaconApi::variants(const BeaconRequest& request, const std::string& own_url, Visit* visit) const {
    if (!names_a_question(request)) {
        return json_response(
            boolean(request, !datasets_in(request).empty(),
                    {{"note", "no variant was named, so exists says only whether there is a dataset to ask"}}));
    }
    const auto subject = Subject::parse(request.variant);
    // A range is asked for its list.
    const bool lists = subject.kind == Subject::Kind::range && !request.states_granularity;
    return request.granularity == "record" || lists ? records(request, subject, own_url, visit)
                                                    : summary(request, subject, visit);
}

http::Response BeaconApi::error(const BeaconRequest& request, const Failure& failure) const {
    Json body{{"meta", meta(request, "boolean", Json::array())},
              {"error", {{"errorCode", failure.status}, {"errorMessage", failure.message}}}};
    if (!failure.reason.empty()) body["info"]["reason"] = failure.reason;
    if (failure.wait)
        body["info"].update({{"waitBlocks", failure.wait->blocks}, {"waitSeconds", failure.wait->seconds}});
    auto response = json_response(body, failure.status);
    if (failure.wait) response.headers["Retry-After"] = std::to_string(failure.wait->seconds);
    if (failure.status == 401) response.headers["WWW-Authenticate"] = "Bearer";
    if (failure.status == 405) response.headers["Allow"] = "GET, HEAD, POST";
    return response;
}

}  // namespace bioeth::gateway
