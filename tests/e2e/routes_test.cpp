#include "expectations.hpp"
#include "service/service_call.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;
using testing::AllOf;
using testing::AnyOf;
using testing::HasSubstr;
using testing::StartsWith;

struct Target {
    http::Endpoint service;
    std::string method;
    std::string path;
    std::size_t largest_body;
};

std::vector<Target> targets() {
    const auto described = client::Home{network().home()}.network();
    const http::Endpoint coprocessor{"the coprocessor", described.coprocessors.front().front()};
    const http::Endpoint key_party{"the key party", described.key_parties.front()};
    return {{coprocessor, "POST", std::string{kInputsRoute}, 100'000},
            {coprocessor, "POST", std::string{kRowsRoute}, 100'000},
            {coprocessor, "POST", std::string{kUploadsRoute}, 4096},
            {coprocessor, "POST", std::string{kPartsRoute}, 1'001'024},
            {coprocessor, "POST", std::string{kBatchesRoute}, 4096},
            {coprocessor, "POST", std::string{kSumsRoute}, 4096},
            {coprocessor, "POST", std::string{kHoldingsRoute}, 4096},
            {coprocessor, "POST", std::string{kCopiesRoute}, 4096},
            {coprocessor, "POST", std::string{kTablesRoute}, 1 << 20},
            {coprocessor, "POST", std::string{kRostersRoute}, 10'000},
            {coprocessor, "POST", std::string{kResultsRoute}, 1 << 20},
            {coprocessor, "GET", std::string{kFilesRoute} + "manifest.json", 1 << 20},
            {key_party, "POST", std::string{kDecryptRoute}, 5'000'000}};
}

int status_of(const Target& target, const Bytes& body) {
    return fetch(target.service, {target.method, target.path, body}).status;
}

TEST(Routes, RefuseMalformedAndOversizedRequestsAndGoOnServing) {
    // The last is an ABI message whose offsets and lengths are all within it.
    Bytes looping(4096);
    for (std::size_t end = 32; end <= looping.size(); end += 32) looping[end - 1] = 32;
    const std::vector<Bytes> malformed{{}, Bytes(100), Bytes(4096), Bytes(4096, 0xff), looping};
    for (const auto& target : targets()) {
        SCOPED_TRACE(target.path);
        for (const auto& body : malformed) EXPECT_THAT(status_of(target, body), AnyOf(400, 403)) << body.size();
        if (target.method == "POST") {
            EXPECT_EQ(status_of(target, Bytes(target.largest_body + 1)), 413);
        }
        EXPECT_EQ(status_of({target.service, "POST", "/v1/nothing"}, {}), 404);
        for (const auto* path : {"/healthz", "/metrics", "/v1/status"}) {
            EXPECT_EQ(status_of({target.service, "POST", path}, Bytes(100)), 413);
            EXPECT_EQ(status_of({target.service, "GET", path}, {}), 200);
        }
    }
    EXPECT_EQ(network().count(plain_dataset(), kVariant), plain_count(kVariant, 1));
}

TEST(Routes, StoreOnlyTheFilesThatADatasetNames) {
    const auto session = network().session("outsider");
    const auto dataset = dataset_id(plain_dataset());
    const auto layout =
        session.chain().registries.newest().read("getDataset", {dataset})["manifest"]["layoutDigest"].as<Digest>();
    const auto put = [](const std::string& file, const std::string& query, std::size_t size) {
        const auto reply =
            fetch(targets().front().service, {"PUT", fmt::format("{}{}?{}", kFilesRoute, file, query), Bytes(size)});
        return fmt::format("{} {}", reply.status, reply.body);
    };
    EXPECT_THAT(put("nonsense", dataset.hex(), 10), StartsWith("400"));
    EXPECT_THAT(put(to_hex(layout), "nonsense", 10), StartsWith("400"));
    EXPECT_THAT(put(to_hex(layout), dataset.hex(), 10),
                AllOf(StartsWith("400"), HasSubstr("does not match its digest")));
    EXPECT_THAT(put(to_hex(layout), dataset.hex(), (1 << 20) + 1), StartsWith("413"));
    EXPECT_THAT(put(to_hex(sha256(Bytes(10))), dataset.hex(), 10), HasSubstr("FileNotInManifest"));
}

}  // namespace
}  // namespace bioeth::test
