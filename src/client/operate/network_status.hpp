#pragma once

#include "client/dataset/holders.hpp"

namespace bioeth::client {

/// What a coprocessor's worker says that it holds, and has to do.
struct Load {
    std::string kernel;
    std::uint64_t queued_jobs;
    std::uint64_t tables;
    std::uint64_t store_bytes;
    std::uint64_t guest_bytes;
    std::uint64_t guest_limit;
};

/// One process, by its own word.
struct ServiceStatus {
    std::string name;
    chain::Address account;
    std::string url;
    /// Nothing when it is up, and is who it should be.
    std::optional<Error> failure = {};
    /// One that is down gives none of these.
    std::optional<std::string> version = {};
    /// The blocks by which it is behind our node.
    std::optional<std::uint64_t> lag = {};
    std::optional<Load> load = {};
    /// Of something that its operator must see to.
    std::optional<std::string> warning = {};
};

struct NetworkStatus {
    std::uint64_t block;
    /// For each coprocessor, its workers.
    std::vector<std::vector<ServiceStatus>> coprocessors;
    std::vector<ServiceStatus> key_parties;
    /// Those that are finalized.
    std::vector<std::pair<Dataset, Holders>> datasets;
    /// Why a query would fail.
    std::vector<std::string> problems;
    /// Whether enough services are ready, whatever they hold.
    bool has_services = false;
};

[[nodiscard]] NetworkStatus status_of(const Session& session);

}  // namespace bioeth::client
