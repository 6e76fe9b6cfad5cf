#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "http/client.hpp"
#include "http/server.hpp"
#include "support/support.hpp"

namespace bioeth::test {

/// A reply of the Beacon API. At the end of the run, each one that was made is held against the official schemas.
struct Reply {
    /// `target` is the path and query that were asked for.
    Reply(const std::string& target, const http::Response& response);

    int status;
    Json body;
    std::map<std::string, std::string> headers;

    /// By a JSON pointer. Null when absent.
    [[nodiscard]] Json at(const std::string& pointer) const;
    [[nodiscard]] Json count() const { return at("/responseSummary/numTotalResults"); }
    [[nodiscard]] Json exists() const { return at("/responseSummary/exists"); }
};

/// Over a socket.
Reply fetch(const std::string& url, const std::string& target, const std::string& body = {},
            std::vector<std::string> headers = {});

/// An error with this status, which names this cause and gives no answer.
void expect_error(const Reply& reply, int status, const std::string& cause);

/// Runs a script of this folder.
Outcome run_script(const std::string& name, const std::vector<std::string>& arguments);

}  // namespace bioeth::test
