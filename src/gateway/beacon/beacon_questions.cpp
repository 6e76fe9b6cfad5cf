// The replies of /g_variants that spend queries.

#include <nlohmann/json.hpp>

#include "gateway/beacon/beacon_api.hpp"
#include "gateway/beacon/result_sets.hpp"
#include "gateway/counting/views.hpp"
#include "gateway/request/wire.hpp"

namespace bioeth::gateway {
namespace {

/// Anyone can create a dataset and open it, and each that is asked costs gas.
constexpr std::size_t kMostDatasets = 8;

std::string meaning_of_exists(const client::Rules& rules) {
    if (rules.privacy) {
        return "answers have Gaussian noise, so no carrier is ever certain. exists is true only for a count of more "
               "than 14 sigma; false does not mean that there is none";
    }
    if (rules.noise_bound == 0 && rules.floor == 0) return "exists is true when at least one person carries the allele";
    std::string text =
        "exists is true only when at least one carrier is certain; false does not mean that there is none";
    if (rules.noise_bound > 0) text += fmt::format(". Each part has noise of 0 to {} added", rules.noise_bound - 1);
    if (rules.floor > 0) text += fmt::format(". A part of fewer than {} is released as 0", rules.floor);
    return text;
}

std::string_view precision(bool is_exact) {
    return is_exact ? "exact" : "imprecise";
}

bool is_included(const std::string& wanted, bool is_hit) {
    return wanted == "ALL" || wanted == (is_hit ? "HIT" : "MISS");
}

void add_if_any(Json& object, const char* name, const Json& list) {
    if (!list.empty()) object[name] = list;
}

}  // namespace

Json BeaconApi::describe(const Search& search) const {
    const auto& rules = search.dataset.rules;
    Json info{{"dataset", search.dataset.name},
              {"version", search.dataset.version.number},
              {"assemblyId", search.panel->build()},
              {"inPanel", true},
              {"existsMeans", meaning_of_exists(rules)},
              {"noiseBound", rules.noise_bound},
              {"floor", rules.floor},
              {"quota", allowance_view(backend_.allowance(search.dataset))}};
    info["quota"]["spent"] = search.queries_spent();
    if (rules.privacy) info["sigma"] = search.dataset.sigma();
    if (search.kind == Subject::Kind::range) {
        info.update({{"counts", rules.privacy ? "variants whose count is beyond the noise"
                                              : "variants that certainly have a carrier"},
                     {"variantsInRange", search.markers()},
                     {"variantsAsked", search.markers()}});
        return info;
    }
    const auto& marker = search.marker(0);
    if (search.kind == Subject::Kind::gene) {
        info.update({{"gene", gene_view(*search.panel, marker)},
                     {"counts", "people who carry any of the panel's variants in the gene"}});
    } else {
        info.update({{"variant", marker.name()}, {"counts", "people with at least one copy of the allele"}});
    }
    if (!marker.caveat().empty()) info["note"] = marker.caveat();
    info["carriers"] = tally_view(search.tally(0), search.everyone());
    return info;
}

Json BeaconApi::handovers_for(const Search& search) const {
    // It is read for a miss too, or the node would learn the answer.
    const auto about = backend_.about(search.dataset);
    return search.hits() > 0 ? handovers_to(search.dataset.name, about) : Json::array();
}

http::Response BeaconApi::summary(const BeaconRequest& request, const Subject& subject, Visit* visit) const {
    const auto dataset = catalog_.choose(request.datasets, visit != nullptr);
    backend_.check_may_ask(dataset, 0);
    Json info{{"dataset", dataset.name},
              {"version", dataset.version.number},
              {"assemblyId", catalog_.panel(dataset)->build()}};
    if (!request.datasets.empty() && request.datasets.front() != dataset.name &&
        request.datasets.front() != dataset.label())
        info["deprecatedName"] = request.datasets.front();
    std::optional<Search> search;
    try {
        search.emplace(catalog_, dataset, subject, request.filters, 0, kMostPerPage);
    } catch (const Error& error) {
        if (error.code() != Errc::not_in_panel) throw;
        if (subject.kind != Subject::Kind::allele) throw http::StatusError{422, error};
        // A count of 0 would claim that nobody carries it.
        info.update({{"inPanel", false}, {"note", error.what()}});
        return json_response(boolean(request, false, info));
    }
    const bool is_boolean = request.granularity == "boolean";
    if (!is_boolean && subject.kind != Subject::Kind::range) search->add_everyone(counter_, visit);
    search->run(counter_, visit);
    info.update(describe(*search));
    if (is_boolean) {
        info.erase("counts");
        info.erase("carriers");
    }
    auto reply = boolean(request, search->hits() > 0, info, profile_.is_public);
    if (!is_boolean) {
        // An aggregator takes any number above 0 for a hit.
        const bool as_released = !profile_.is_public && subject.kind != Subject::Kind::range;
        reply["meta"] = meta(request, "count", schemas_of("genomicVariant"));
        reply["responseSummary"].update({{"numTotalResults", as_released ? search->tally(0).count() : search->hits()},
                                         {"countPrecision", precision(search->is_exact())}});
    }
    add_if_any(reply, "beaconHandovers", handovers_for(*search));
    return json_response(reply);
}

std::vector<Search> BeaconApi::plan_searches(const BeaconRequest& request, const Subject& subject, const Visit* visit,
                                             Json& unasked) const {
    std::vector<Search> searches;
    std::optional<Error> obstacle;
    const auto datasets = catalog_.choose_all(request.datasets, visit != nullptr);
    if (datasets.size() > kMostDatasets) {
        fail(Errc::bad_input,
             "a request asks at most {} datasets; name them in datasetIds, or start the gateway with --dataset",
             kMostDatasets);
    }
    for (const auto& dataset : datasets) {
        backend_.check_may_ask(dataset, 0);
        try {
            searches.emplace_back(catalog_, dataset, subject, request.filters, request.skip, request.limit);
        } catch (const Error& error) {
            // A dataset that was not named may be of another build, lack a filter, or be a stranger's broken one.
            if (error.code() != Errc::not_in_panel && !request.datasets.empty()) throw;
            unasked[dataset.name] = error.what();
            if (!obstacle || error.code() == Errc::not_in_panel) obstacle = error;
        }
    }
    if (!searches.empty()) return searches;
    // Clients show an empty list as "nobody has it", and only an error as anything else.
    if (obstacle->code() == Errc::not_in_panel) throw http::StatusError{422, *obstacle};
    throw Error{*obstacle};
}

void BeaconApi::require_room(const std::vector<Search>& searches, Visit* visit) const {
    std::map<protocol::DatasetId, std::uint64_t> by_quota_group;
    std::uint64_t total = 0;
    for (const auto& search : searches) {
        const auto cost = search.cost(counter_, visit);
        const auto& group = search.dataset.quota_group.is_zero() ? search.dataset.id : search.dataset.quota_group;
        counter_.check_quota(search.dataset, by_quota_group[group] += cost);
        total += cost;
    }
    if (visit != nullptr && total > 0) visit->set_aside(total);
}

http::Response BeaconApi::records(BeaconRequest request, const Subject& subject, const std::string& own_url,
                                  Visit* visit) const {
    const bool is_range = subject.kind == Subject::Kind::range;
    if (is_range && (request.limit == 0 || request.limit > kMostPerPage)) request.limit = kMostPerPage;
    const bool shows_results = is_range || request.skip == 0 || request.limit == 0;
    Json unasked = Json::object();
    auto searches = plan_searches(request, subject, visit, unasked);
    if (shows_results && (request.result_sets == "HIT" || request.result_sets == "ALL")) {
        for (auto& search : searches) search.add_sexes();
    }
    for (auto& search : searches) search.add_everyone(counter_, visit);
    try {
        require_room(searches, visit);
    } catch (const http::StatusError&) {
        for (auto& search : searches) search.drop_extras();
        require_room(searches, visit);
    }

    Json sets = Json::array();
    Json handovers = Json::array();
    Json info = Json::object();
    std::uint64_t hits = 0;
    std::uint64_t spent = 0;
    bool is_exact = unasked.empty();
    for (auto& search : searches) {
        search.run(counter_, visit);
        // A person may be in two datasets.
        is_exact = is_exact && search.is_exact() && (hits == 0 || search.hits() == 0);
        hits += search.hits();
        spent += search.queries_spent();
        auto described = describe(search);
        if (is_range && request.skip < (search.markers() - 1) / request.limit)
            info["nextSkip"] = described["nextSkip"] = request.skip + 1;
        if (searches.size() == 1) info.update(described);
        const auto links = handovers_for(search);
        handovers.insert(handovers.end(), links.begin(), links.end());
        if (!is_included(request.result_sets, search.hits() > 0)) continue;
        sets.push_back({{"id", search.dataset.name},
                        {"beaconId", profile_.id},
                        {"setType", "dataset"},
                        {"exists", search.hits() > 0},
                        {"resultsCount", search.hits()},
                        {"countPrecision", precision(search.is_exact())},
                        {"results", shows_results ? results_of(search, own_url) : Json::array()},
                        {"info", described}});
        add_if_any(sets.back(), "resultsHandovers", links);
    }
    info["quota"]["spent"] = spent;
    if (!unasked.empty()) info["notAsked"] = unasked;
    Json reply{
        {"meta", meta(request, "record", schemas_of("genomicVariant"))},
        {"responseSummary", {{"exists", hits > 0}, {"numTotalResults", hits}, {"countPrecision", precision(is_exact)}}},
        {"response", {{"resultSets", sets}}},
        {"info", info}};
    add_if_any(reply, "beaconHandovers", handovers);
    return json_response(reply);
}

}  // namespace bioeth::gateway
