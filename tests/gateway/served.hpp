#pragma once

#include "network/network.hpp"
#include "support/child.hpp"

namespace bioeth::test {

/// The real `bioeth serve` on the tests' network, for as long as this lives.
class Served {
public:
    Served(const std::string& account, const std::string& dataset, Arguments options = {})
        : process_{command(account, dataset, std::move(options)), streams_.at("gateway")} {
        wait_until("the gateway prints its URL", [&] { return process_.out().ends_with('\n'); });
    }

    [[nodiscard]] std::string url() const { return process_.out().substr(0, process_.out().find('\n')); }
    [[nodiscard]] std::string log() const { return process_.err(); }
    /// Returns the exit status.
    int stop() { return process_.end(SIGTERM); }

private:
    static Arguments command(const std::string& account, const std::string& dataset, Arguments options) {
        options.insert(options.begin(), {bioeth_program(), "serve", "--home", network().home(), "--as", account,
                                         "--dataset", dataset, "--listen", "127.0.0.1:0"});
        return options;
    }

    Scratch streams_;
    Child process_;
};

}  // namespace bioeth::test
