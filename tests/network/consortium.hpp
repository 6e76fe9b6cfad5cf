#pragma once

#include <map>

#include "http/server.hpp"
#include "network/network.hpp"
#include "support/child.hpp"

namespace bioeth::test {

struct ConsortiumPlan {
    /// For each coprocessor, the further arguments of each of its workers.
    std::vector<std::vector<Arguments>> coprocessors = {{{}}};
    std::uint64_t confirmations = 0;
    /// A dealer's. If empty, the key parties hold a ceremony.
    fs::path keys = test_keys();
    bool tls = false;
    /// Starts a node on this port on which these accounts have ether. The default is the local chain.
    std::function<Child(const fs::path& folder, std::uint16_t port, const std::vector<chain::Address>& funded)>
        start_node = {};
    /// Given the node's URL, the one that everyone is to use.
    std::function<std::string(const std::string&)> front_of_node = {};
    /// Further ones, for `network deploy`.
    Arguments deploy_options = {};
};

/// A network set up as a consortium would: every role has its own home and account, and joins by the network file.
/// Coprocessors name the account `coordinator`, so `outsider`'s datasets come last.
/// Processes are named coprocessor-N (with further workers coprocessor-N.2 and so on) and kms-N.
class Consortium {
public:
    explicit Consortium(ConsortiumPlan plan);

    /// The home of the coordinator, the hospitals, the researcher and the outsider.
    [[nodiscard]] const Cli& people() const { return people_; }
    [[nodiscard]] Cli operator_of(const std::string& name) const {
        return Cli{folder_.at(name.substr(0, name.find('.')))};
    }
    [[nodiscard]] http::Endpoint endpoint(const std::string& name) const;
    [[nodiscard]] http::ServerOptions tls_options() const;
    /// The same people, in a home whose network file is changed, and has no council to overrule its URLs.
    [[nodiscard]] Cli people_with(const std::function<void(protocol::Network&)>& change) const;

    /// As all members get it.
    [[nodiscard]] std::string network_file() const { return folder_.at("network.toml"); }
    /// What the services have written so far.
    [[nodiscard]] std::string logs() const;
    /// The command by which the people deployed, for another file.
    [[nodiscard]] Arguments deployment(const std::string& output) const;

    /// Starts whatever is not running, and waits until each is healthy or says that it has no seat.
    void start_all();
    /// Stops the service. At its next start it gets these arguments too, in place of those of an earlier call.
    void reconfigure(const std::string& name, Arguments further);
    /// Kills a coprocessor on SQLite, and deletes its database.
    void empty(const std::string& name);
    [[nodiscard]] fs::path database_of(const std::string& name) const {
        return operator_of(name).home() / "coprocessor.sqlite";
    }
    [[nodiscard]] std::uint16_t port_of(const std::string& name) const { return services_.at(name).port; }
    [[nodiscard]] Child& process(const std::string& name) { return *services_.at(name).process; }

    /// Each gives the newcomer a home that has joined, and has it start at the next start_all().
    void add_key_party(const std::string& name);
    /// As for --coprocessor.
    [[nodiscard]] std::string add_coprocessor(const std::string& name);
    /// Stops the service for good.
    void remove(const std::string& name) { services_.erase(name); }
    [[nodiscard]] chain::Address account_of(const std::string& name) const;
    [[nodiscard]] fs::path share_of(const std::string& name) const { return shares_.at(name); }
    /// Has these key parties make offers, and gives the file of the plan that seats them. `url_of` gives other URLs
    /// than their own.
    std::string plan_change(const Arguments& key_parties, const Arguments& options = {},
                            const std::function<std::string(const std::string&)>& url_of = {}) const;
    /// The operator's `bioeth committee`.
    Outcome as_operator(const std::string& name, Arguments arguments) const;
    void approve(const std::string& plan, const Arguments& key_parties) const;
    /// For the local chain, which replays its journal when it starts again.
    void kill_chain() { node_->end(SIGKILL); }
    void restart_chain();
    /// Mines until the local chain calls today's blocks final.
    void finalize_blocks() const;

private:
    struct Service {
        std::uint16_t port;
        Arguments arguments;
        Arguments further = {};
        std::optional<Child> process = {};
    };

    /// Returns its URL.
    std::string add_service(const std::string& name, Arguments arguments);
    void join(const std::string& name) const;

    Scratch folder_;
    Cli people_{folder_.at("people")};
    bool tls_;
    fs::path public_keys_;
    std::uint16_t node_port_ = 0;
    std::string node_url_;
    std::map<std::string, fs::path> shares_;
    Arguments deploy_;
    std::optional<Child> node_;
    std::map<std::string, Service> services_;
};

/// Zero when the series is absent.
[[nodiscard]] double metric(const http::Endpoint& service, const std::string& series);

/// A PostgreSQL server of the test's own, on a socket in a temporary folder.
class Postgres {
public:
    Postgres();

    /// Ends every session, as a crash or a failover does.
    void restart();
    /// Starts PgBouncer, pooling by transaction, and returns the database's URL through it.
    [[nodiscard]] std::string pooled(const std::string& database);
    /// Creates the database, and returns its URL.
    [[nodiscard]] std::string create(const std::string& database) const;
    /// Runs one of PostgreSQL's programs, which must succeed, and returns its output.
    std::string tool(const std::string& program, const Arguments& arguments) const;

private:
    [[nodiscard]] std::string url(const std::string& database) const;
    void start();

    Scratch folder_;
    std::optional<Child> server_;
    std::optional<Child> pooler_;
};

}  // namespace bioeth::test
