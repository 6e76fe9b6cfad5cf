#include "replies.hpp"

#include <mutex>

namespace bioeth::test {
namespace {

std::mutex recording;
Json recorded = Json::array();

Outcome validate(const fs::path& schemas, const Json& replies) {
    const Scratch scratch;
    return run_script("validate.js", {schemas, scratch.write("replies.json", replies.dump())});
}

class SchemaCheck : public testing::Environment {
    void TearDown() override {
        const auto schemas = outside_data("beacon-v2");
        if (!schemas || recorded.empty()) return;
        const auto outcome = validate(*schemas, recorded);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        fmt::print("{}", outcome.out);
    }
};

const auto* const kSchemaCheck = testing::AddGlobalTestEnvironment(new SchemaCheck);

TEST(OfficialSchemas, ArePresentAndRejectAFaultyReply) {
    const auto schemas = outside_data("beacon-v2");
    if (!schemas) GTEST_SKIP() << "the Beacon v2.1.1 schemas are absent, so no reply is validated";
    const auto outcome = validate(*schemas, Json::parse(R"([{"target": "/g_variants", "status": 200, "body": {
        "meta": {"returnedGranularity": "count"}, "responseSummary": {"exists": true}}}])"));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, testing::HasSubstr("numTotalResults"));
}

}  // namespace

Reply::Reply(const std::string& target, const http::Response& response)
    : status{response.status}, body(Json::parse(response.body)), headers{response.headers} {
    if (status == 200 && target.starts_with("/page/")) return;
    const std::lock_guard lock{recording};
    recorded.push_back({{"target", printable(target, 200)}, {"status", status}, {"body", body}});
}

Json Reply::at(const std::string& pointer) const {
    const Json::json_pointer place{pointer};
    return body.contains(place) ? body.at(place) : Json{};
}

Reply fetch(const std::string& url, const std::string& target, const std::string& body,
            std::vector<std::string> headers) {
    auto reply = http::fetch({"the gateway", url}, {.method = body.empty() ? "GET" : "POST",
                                                    .path = target,
                                                    .body = bytes_of(body),
                                                    .headers = std::move(headers),
                                                    .patience = std::chrono::minutes{10}});
    return {target, {.status = reply.status, .body = std::move(reply.body)}};
}

void expect_error(const Reply& reply, int status, const std::string& cause) {
    EXPECT_EQ(reply.status, status) << reply.body;
    EXPECT_EQ(reply.at("/error/errorCode"), status);
    EXPECT_THAT(reply.at("/error/errorMessage").dump(), testing::HasSubstr(cause));
    EXPECT_FALSE(reply.body.contains("responseSummary"));
}

Outcome run_script(const std::string& name, const std::vector<std::string>& arguments) {
    std::vector<std::string> command{"/usr/bin/env", "node", source_path("tests/gateway") / name};
    command.insert(command.end(), arguments.begin(), arguments.end());
    return run(command);
}

}  // namespace bioeth::test
