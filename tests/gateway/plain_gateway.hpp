#pragma once

#include <unistd.h>

#include "gateway/gateway.hpp"
#include "plain_backend.hpp"
#include "replies.hpp"

namespace bioeth::test {

inline const std::string kToken = "0123456789abcdef-test";

inline gateway::Exposure with_token(gateway::Exposure exposure = {}) {
    exposure.token = Secret{to_bytes(bytes_of(kToken))};
    return exposure;
}

/// A gateway in front of the stand-in, called with no socket between.
class PlainGateway : public testing::Test {
protected:
    using Headers = std::map<std::string, std::string>;

    PlainGateway() { restart(); }

    /// With an empty book.
    void restart(const gateway::GatewayOptions& options = {}, const gateway::Exposure& exposure = {}) {
        client::Book::clear(backend.book_folder.path());
        gateway.emplace(backend, gateway::Guard{exposure}, options, [this](const std::string& line) {
            const std::lock_guard lock{logging_};
            log += line + '\n';
        });
    }

    http::Response exchange(const std::string& method, const std::string& target, const std::string& body,
                            Headers headers) {
        const auto mark = std::min(target.find('?'), target.size());
        headers.emplace("host", "127.0.0.1:8080");
        return gateway->application().handle({method,
                                              target.substr(0, mark),
                                              target.substr(std::min(mark + 1, target.size())),
                                              headers,
                                              body,
                                              peer,
                                              {},
                                              user});
    }
    Reply get(const std::string& target, const Headers& headers = {}) {
        return {target, exchange("GET", target, "", headers)};
    }
    Reply post(const std::string& target, const std::string& body) {
        return {target, exchange("POST", target, body, {})};
    }
    Reply count(const std::string& query) { return get("/g_variants?requestedGranularity=count&" + query); }
    Reply count_among(const std::string& filters) { return count(kAllele + "&filters=" + filters); }
    client::Dataset& cardio() { return backend.all.front(); }

    /// Whom the next requests come from.
    std::string peer = "192.0.2.1";
    std::optional<uid_t> user = geteuid();
    PlainBackend backend;
    std::optional<gateway::Gateway> gateway;
    std::string log;

private:
    std::mutex logging_;
};

}  // namespace bioeth::test
