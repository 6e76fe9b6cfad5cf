#pragma once

#include "client/network/home.hpp"
#include "core/progress.hpp"
#include "devnet/daemon.hpp"

namespace bioeth::devnet {

struct UpOptions {
    /// An earlier `bioeth keygen`'s folder, to copy in place of making keys.
    std::optional<std::string> keys = {};
    Lifetime lifetime = Lifetime::detached;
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

    void make_keys(const UpOptions& options, const Notify& notify) const;
    void make_accounts(const Ports& ports) const;
    void deploy(const Ports& ports) const;
    void upgrade(const Ports& ports) const;
    void publish(const Ports& ports) const;
    void start(const Ports& services, Lifetime lifetime, const Notify& notify) const;
    void wait_until_ready(const std::string& name, std::uint16_t port) const;
    [[nodiscard]] std::vector<std::string> command(const std::vector<std::string>& arguments) const;

    client::Home home_;
    /// The services' own home, so that their accounts stay apart from the user's.
    client::Home operators_;
};

}  // namespace bioeth::devnet
