#pragma once

#include "client/dataset/about.hpp"
#include "client/query/respondent.hpp"

namespace bioeth::gateway {

using client::Dataset;
using client::Panel;
using client::QueryObserver;
using client::Ticket;

struct Identity {
    std::string label;
    std::string address;
    std::uint64_t chain_id;
};

struct Contributor {
    std::string label;
    bool uploaded;
};

struct Wait {
    std::uint64_t blocks;
    /// An estimate, from the pace of recent blocks.
    std::uint64_t seconds;
};

/// Queries that the account has left. Nothing stands for no limit.
struct Allowance {
    std::optional<std::uint64_t> now;
    std::optional<std::uint64_t> lifetime;
    /// Given when none is left now, but one will be.
    std::optional<Wait> wait;
    /// What all requesters together have left, under differential privacy.
    std::optional<std::uint64_t> budget = {};
};

/// What anyone can read of a transaction.
struct PublicRecord {
    std::uint64_t block;
    std::uint64_t gas;
    Bytes input;
    /// The names of the registry's and the beacons' events.
    std::vector<std::string> events;
};

/// All that the gateway needs of a network, as one account. Called from many threads at once.
class Backend : public virtual client::Respondent {
public:
    [[nodiscard]] virtual Identity identity() const = 0;
    [[nodiscard]] virtual std::vector<Dataset> datasets() const = 0;
    /// As client::find_current_version().
    [[nodiscard]] virtual Dataset current_version(const std::string& name) const = 0;
    [[nodiscard]] virtual Panel panel(const Dataset& dataset) const = 0;
    [[nodiscard]] virtual std::string coordinator(const Dataset& dataset) const = 0;
    [[nodiscard]] virtual client::About about(const Dataset& dataset) const = 0;
    /// As client::knows_coordinator().
    [[nodiscard]] virtual bool knows_coordinator(const Dataset& dataset) const = 0;
    [[nodiscard]] virtual std::vector<Contributor> contributors(const Dataset& dataset) const = 0;
    [[nodiscard]] virtual Allowance allowance(const Dataset& dataset) const = 0;
    [[nodiscard]] virtual std::optional<PublicRecord> public_record(const Digest& transaction) const = 0;
    /// For Prometheus.
    [[nodiscard]] virtual std::string metrics() const = 0;
};

}  // namespace bioeth::gateway
