#pragma once

#include "gateway/beacon/beacon_documents.hpp"
#include "gateway/counting/failure.hpp"
#include "gateway/counting/search.hpp"
#include "gateway/request/beacon_request.hpp"

namespace bioeth::gateway {

/// The replies of GA4GH Beacon v2. Safe to share among threads.
class BeaconApi {
public:
    BeaconApi(const Backend& backend, const Catalog& catalog, Counter& counter, Profile profile)
        : backend_{backend}, catalog_{catalog}, counter_{counter}, profile_{std::move(profile)} {}

    /// One of the documents that describe the Beacon, by its path without the slash. They need no network.
    [[nodiscard]] http::Response document(std::string_view name, const std::string& url) const;
    [[nodiscard]] http::Response filtering_terms(const BeaconRequest& request) const;
    [[nodiscard]] http::Response datasets(const BeaconRequest& request) const;
    [[nodiscard]] http::Response variants(const BeaconRequest& request, const std::string& own_url, Visit* visit) const;
    /// The reply under `testMode`, which touches no dataset.
    [[nodiscard]] http::Response rehearsal(const BeaconRequest& request) const;
    [[nodiscard]] http::Response error(const BeaconRequest& request, const Failure& failure) const;

private:
    [[nodiscard]] http::Response informational(const Json& payload) const;
    [[nodiscard]] Json meta(const BeaconRequest& request, std::string_view granularity, const Json& schemas) const;
    /// An aggregator sees a hit only in a number above 0.
    [[nodiscard]] Json boolean(const BeaconRequest& request, bool exists, const Json& info,
                               bool for_aggregator = false) const;
    [[nodiscard]] std::vector<Dataset> datasets_in(const BeaconRequest& request) const;

    [[nodiscard]] http::Response summary(const BeaconRequest& request, const Subject& subject, Visit* visit) const;
    [[nodiscard]] http::Response records(BeaconRequest request, const Subject& subject, const std::string& own_url,
                                         Visit* visit) const;
    /// One for each dataset that can answer. Why any other cannot goes into `unasked`.
    [[nodiscard]] std::vector<Search> plan_searches(const BeaconRequest& request, const Subject& subject,
                                                    const Visit* visit, Json& unasked) const;
    /// Throws unless the quotas and the visit's limits cover them all.
    void require_room(const std::vector<Search>& searches, Visit* visit) const;
    [[nodiscard]] Json describe(const Search& search) const;
    /// Empty unless it is a hit, and its dataset has a contact.
    [[nodiscard]] Json handovers_for(const Search& search) const;

    const Backend& backend_;
    const Catalog& catalog_;
    Counter& counter_;
    Profile profile_;
};

}  // namespace bioeth::gateway
