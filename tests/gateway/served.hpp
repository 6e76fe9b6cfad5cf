#pragma once

#include "network/consortium.hpp"
#include "support/child.hpp"

namespace bioeth::test {

/// The real `bioeth serve` on a network, for as long as this lives. An empty `dataset` names none.
class Served {
public:
    Served(const std::string& account, const std::string& dataset, Arguments options = {}, const Cli& cli = network())
        : process_{command(cli, account, dataset, std::move(options)), streams_.at("gateway")} {
        wait_until("the gateway prints its URL", [&] { return process_.out().ends_with('\n'); });
    }

    [[nodiscard]] std::string url() const { return process_.out().substr(0, process_.out().find('\n')); }
    [[nodiscard]] std::string log() const { return process_.err(); }

    /// Returns the exit status.
    int stop(int signal = SIGTERM) { return process_.end(signal); }

private:
    static Arguments command(const Cli& cli, const std::string& account, const std::string& dataset,
                             Arguments options) {
        options.insert(options.begin(),
                       {cli.program(), "serve", "--home", cli.home(), "--as", account, "--listen", "127.0.0.1:0"});
        if (!dataset.empty()) options.insert(options.end(), {"--dataset", dataset});
        return options;
    }

    Scratch streams_;
    Child process_;
};

}  // namespace bioeth::test
