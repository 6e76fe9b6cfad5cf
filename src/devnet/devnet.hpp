#pragma once

#include "client/network/home.hpp"
#include "core/progress.hpp"
#include "devnet/daemon.hpp"
#include "protocol/committee.hpp"

namespace bioeth::devnet {

struct UpOptions {
    /// An earlier `bioeth keygen`'s folder, to copy in place of making keys.
    std::optional<std::string> keys = {};
    Lifetime lifetime = Lifetime::detached;
};

struct ReshareOptions {
    /// The numbers of the key parties that leave, as in "kms-2". A new one takes each seat.
    std::vector<std::string> replace = {};
    /// As many as today by default.
    std::optional<std::uint64_t> parties = {};
};

struct ServiceStatus {
    std::string name;
    std::optional<pid_t> pid;
    std::string url;
};

/// Every role of a network on this machine, each a process run by the same command that an operator would use.
class Devnet {
public:
    explicit Devnet(client::Home home) : home_{std::move(home)}, operators_{home_.path() / "devnet"} {}

    /// Does whatever is left of making keys and deploying, and starts whatever is not running.
    void up(const UpOptions& options, const Notify& notify) const;
    /// Has every operator take its steps of a change, and waits until the old shares are wiped. It goes on with one
    /// that was cut short. Gives the new epoch.
    std::uint64_t reshare(const ReshareOptions& options, const Notify& notify) const;
    /// Keeps all state.
    void down() const;
    /// Empty before the first up().
    [[nodiscard]] std::vector<ServiceStatus> status() const;

private:
    /// The port of each service, by name, in the order of starting.
    using Ports = std::vector<std::pair<std::string, std::uint16_t>>;

    [[nodiscard]] fs::path at(const std::string& name) const { return operators_.path() / name; }
    [[nodiscard]] Daemon daemon(const std::string& name) const { return {at("run"), name}; }
    [[nodiscard]] Ports saved_ports() const;
    [[nodiscard]] Ports choose_ports() const;
    void save_ports(const Ports& ports) const;
    [[nodiscard]] fs::path share_of(const std::string& name) const;
    /// Whether it has no seat, no share and no plan left.
    [[nodiscard]] bool has_left(const std::string& name, const protocol::Committee& current) const;

    void make_keys(const UpOptions& options, const Notify& notify) const;
    void make_accounts(const Ports& ports) const;
    void deploy(const Ports& ports) const;
    void upgrade(const Ports& ports) const;
    void publish(const Ports& ports) const;
    void announce(const Ports& ports) const;
    /// Stops and forgets the key parties that have left, and gives the other services.
    [[nodiscard]] Ports dismiss(Ports ports) const;
    void plan_change(const ReshareOptions& options) const;
    void wait_for_wipes(const Ports& ports) const;
    void start(const Ports& services, Lifetime lifetime, const Notify& notify) const;
    void wait_until_ready(const std::string& name, std::uint16_t port) const;
    [[nodiscard]] std::vector<std::string> command(const std::vector<std::string>& arguments) const;
    /// Runs a command in the operators' home. Its messages reach the user, unless it is `quiet` and succeeds.
    void run_step(const std::vector<std::string>& arguments, std::string_view step, bool quiet = false) const;
    [[nodiscard]] static std::string url_of(std::uint16_t port);

    client::Home home_;
    /// The services' own home, so that their accounts stay apart from the user's.
    client::Home operators_;
};

}  // namespace bioeth::devnet
