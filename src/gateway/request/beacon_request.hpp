#pragma once

#include <vector>

#include "http/server.hpp"

namespace bioeth::gateway {

/// An ontology term, or a field with an operator and a value.
struct FilterTerm {
    std::string id;
    std::string comparison = {};
    std::string value = {};

    /// The form of a GET request: "HP:0001250" or "age:>=P40Y".
    [[nodiscard]] std::string text() const { return comparison.empty() ? id : id + ':' + comparison + value; }
};

/// The fields of a g_variant, by their Beacon names. Only `start` and `end` can have several values.
using VariantFields = std::map<std::string, std::vector<std::string>>;

/// A Beacon request, from a query string or from any of the layouts that clients give a body.
struct BeaconRequest {
    std::string api_version = "v2.1.1";
    std::string granularity = "boolean";
    bool states_granularity = false;
    std::string result_sets = "HIT";
    std::vector<std::string> schemas;
    std::uint64_t skip = 0;
    /// Zero is no limit.
    std::uint64_t limit = 10;
    bool test_mode = false;
    std::vector<std::string> datasets;
    std::vector<FilterTerm> filters;
    VariantFields variant;

    /// A field that is unknown, malformed or given two values is Errc::bad_input: ignoring it could change the
    /// question.
    [[nodiscard]] static BeaconRequest parse(const http::Request& request);
};

}  // namespace bioeth::gateway
