#pragma once

#include "gateway/access/guard.hpp"
#include "gateway/beacon/beacon_api.hpp"
#include "gateway/page/page_api.hpp"

namespace bioeth::gateway {

struct GatewayOptions {
    Profile profile = {};
    Offer offer = {};
    /// For datasets with no dictionary.
    client::GenomeOptions genomes = {};
    /// Questions that are asked at once, and further ones that may wait.
    std::uint64_t jobs = 4;
    std::uint64_t queue = 64;
    /// The Beacon routes are served under it too.
    std::string path_prefix = {};
    /// For a public one.
    PublicOptions limits = {};
};

/// Routes HTTP requests to the Beacon API and the page. It runs on the researcher's side, since it sees each question
/// and answer in clear.
class Gateway {
public:
    /// `backend` must outlive this. `log` gets a line a request, from many threads, with no variant, filter or count.
    Gateway(const Backend& backend, Guard guard, const GatewayOptions& options, Notify log);

    /// Valid while this lives.
    [[nodiscard]] http::Application application();
    /// Turns away the questions that have not begun, so that the server can stop soon.
    void close() { counter_.close(); }

private:
    struct Exchange;

    [[nodiscard]] http::Response handle(const http::Request& request);
    [[nodiscard]] http::Response shared_with_site(const http::Request& request, http::Response response) const;
    [[nodiscard]] http::Response route_to_current_versions(Exchange& exchange);
    [[nodiscard]] http::Response route(Exchange& exchange);
    [[nodiscard]] http::Response route_beacon(Exchange& exchange);

    const Backend& backend_;
    Guard guard_;
    Notify log_;
    /// Empty, or as in "/v2.0.0".
    std::string prefix_;
    PublicLimits limits_;
    Catalog catalog_;
    Counter counter_;
    BeaconApi beacon_;
    PageApi page_;
};

}  // namespace bioeth::gateway
