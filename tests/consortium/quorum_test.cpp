#include <set>

#include "client/dataset/tier.hpp"
#include "helpers.hpp"
#include "protocol/attestations.hpp"
#include "protocol/sealing.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

/// Three coprocessors of which two must agree, and four key parties, all over TLS.
class ThreeCoprocessors : public SharedConsortium<ThreeCoprocessors> {
public:
    static ConsortiumPlan plan() {
        return {.coprocessors = {{{"--threads", "1"}}, {{"--threads", "2"}}, {{"--threads", "8"}}}, .tls = true};
    }

protected:
    /// A service that holds its real signing key, and signs whatever `lie` makes of its honest reply on `route`.
    static Proxy liar(const std::string& name, std::string_view route,
                      const std::function<Bytes(const chain::SigningKey&, ByteView request, ByteView reply)>& lie) {
        const auto behave = [=](const http::Request& request, const Proxy::Forward& forward) {
            auto response = forward();
            if (request.path != route || response.status != 200) return response;
            const auto key = client::Home{consortium->operator_of(name).home()}.unlock("signer");
            response.body = text_of(lie(key, bytes_of(request.body), bytes_of(response.body)));
            return response;
        };
        return {consortium->endpoint(name).url, behave, consortium->tls_options()};
    }

    static Bytes result_from(const std::string& name, const ResultRequest& request) {
        const auto researcher = people().session("researcher");
        const auto path = client::result_path(researcher.network(), researcher.sender().key(), request.handle);
        ResultReply reply;
        while (reply.ciphertext.empty()) {
            reply = ResultReply::decode(
                service::call_service(consortium->endpoint(name), {"POST", path, request.encode()}));
        }
        return reply.ciphertext;
    }

    Network described() const { return people().session("researcher").network(); }
};

TEST_F(ThreeCoprocessors, AgreeOnTheBytesWhateverTheirThreadsAndAfterARestart) {
    const auto session = people().session("researcher");
    const auto counts = scratch.write("counts.tsv", "variant\tcount\n" + kVariant + "\t9\n");
    std::vector<ResultRequest> results;
    // Between them these use the lookup, the scan kernel, randomness, additions with carries, and a comparison.
    for (const auto* tier : {"packed", "t3"}) {
        const auto name = people().create({"--tier", tier, "--noise", "4", "--floor", "3", "--max-contributors", "4"});
        people().must({"upload", name, counts, "--as", "hospital-1"});
        people().lock_and_finalize(name);
        const auto found = find_dataset(session, name);
        results.push_back(pay_for(session, found).result);
    }
    consortium->process("coprocessor-3").end(SIGKILL);
    consortium->start_all();
    for (const auto& result : results) {
        std::set<Digest> digests;
        for (const auto* name : {"coprocessor-1", "coprocessor-2", "coprocessor-3"})
            digests.insert(sha256(result_from(name, result)));
        EXPECT_EQ(digests.size(), 1);
    }
}

TEST_F(ThreeCoprocessors, TakeAnUploadWithoutOneButNotTwo) {
    const auto name = people().create();
    const Arguments upload{"upload", name, source_path("examples/hospital-1.vcf"), "--as", "hospital-1"};
    const auto failing = [](const std::string& service) {
        const auto behave = [](const http::Request& request, const Proxy::Forward& forward) {
            return request.path == kPartsRoute ? http::Response{.status = 502} : forward();
        };
        return Proxy{consortium->endpoint(service).url, behave, consortium->tls_options()};
    };
    const auto first = failing("coprocessor-1");
    const auto second = failing("coprocessor-2");
    const auto without_two = consortium->people_with([&](Network& changed) {
        changed.coprocessors[0] = {first.url()};
        changed.coprocessors[1] = {second.url()};
    });
    expect_failure(without_two.attempt(upload), Errc::unreachable, "it takes 2 of the 3 coprocessors");

    const auto without_one =
        consortium->people_with([&](Network& changed) { changed.coprocessors[0] = {first.url()}; });
    const auto uploaded = without_one.attempt(upload);
    EXPECT_EQ(uploaded.status, 0) << uploaded.err;
    EXPECT_THAT(uploaded.err, HasSubstr("warning: coprocessor 1: HTTP status 502"));
    people().lock_and_finalize(name);
    EXPECT_EQ(people().count(name, kVariant), plain_count(kVariant, 1));
}

TEST_F(ThreeCoprocessors, OutvoteALiarAfterARepairAndDoWithoutOneButNotBoth) {
    // It misses the upload, and every quorum below needs it.
    consortium->process("coprocessor-2").end(SIGKILL);
    published = people().publish();
    consortium->start_all();
    wait_until("it has fetched the table", [] {
        return people().json({"dataset", "show", dataset()})["coprocessors"][1].value("holds", Json{}).size() == 1;
    });
    const auto network = described();
    const auto forger =
        liar("coprocessor-1", kResultsRoute, [&](const chain::SigningKey& key, ByteView request, ByteView) {
            // A ciphertext with no mask that decrypts to 1.
            Bytes one((fhe::kSquashedSize + 1) * sizeof(fhe::Wide));
            one.back() = 1 << (fhe::kSquashedScaleLog % 8);
            return ResultReply{0, 0, one,
                               key.sign(result_attestation(network, ResultRequest::decode(request).handle, one))}
                .encode();
        });
    const auto misled = consortium->people_with([&](Network& changed) { changed.coprocessors[0] = {forger.url()}; });
    const auto outvoted = ask(misled);
    EXPECT_EQ(outvoted.out, right_count());
    EXPECT_THAT(outvoted.err, HasSubstr("coprocessor 1 gave a different result"));

    consortium->process("coprocessor-3").end(SIGKILL);
    EXPECT_EQ(ask().out, right_count());
    expect_failure(ask(misled), Errc::unreachable, "fewer than 2 of the 3 coprocessors signed the same result");
}

TEST_F(ThreeCoprocessors, KeyPartiesOutvoteALiarAndDoWithoutOneButNotBoth) {
    (void)dataset();
    const auto network = described();
    const fhe::KeyShare own{Secret{read_file(consortium->share_of("kms-2"))}, {4, 1}, 1};
    const chain::SigningKey key{Secret{to_bytes(own.unsafe_signing_key())}};
    const auto forger = liar("kms-2", kDecryptRoute, [&](const chain::SigningKey&, ByteView body, ByteView) {
        const auto request = DecryptRequest::decode(body);
        const auto share = Secret::random(3 * fhe::Squashed::parse(request.ciphertext).parts() * sizeof(fhe::Wide));
        const auto sealed = seal(share, request.permit.public_key);
        return DecryptReply{sealed, key.sign(share_attestation(network, request, sealed))}.encode();
    });
    const auto misled = consortium->people_with([&](Network& changed) { changed.key_parties[1] = forger.url(); });
    const auto outvoted = ask(misled);
    EXPECT_EQ(outvoted.out, right_count());
    EXPECT_THAT(outvoted.err, HasSubstr("key party 2 gave a wrong share"));

    kill(consortium->process("kms-4").pid(), SIGSTOP);
    EXPECT_EQ(ask().out, right_count()) << "with one that hangs";
    consortium->process("kms-4").end(SIGKILL);
    expect_failure(ask(misled), Errc::unreachable, "too few are left to outvote a liar");
    consortium->process("kms-1").end(SIGKILL);
    expect_failure(ask(), Errc::unreachable, "an answer takes 3 of the 4 key parties");
}

TEST_F(ThreeCoprocessors, AreNotTrustedWithoutTheirAuthority) {
    (void)dataset();
    expect_failure(ask(consortium->people_with([](Network& changed) { changed.authority.clear(); })), Errc::unreachable,
                   "certificate");
}

TEST(SevenKeyParties, GiveTheCountWithTwoDownAndNotWithThree) {
    const Scratch scratch;
    Cli{scratch.path()}.must({"keygen", "-o", scratch.at("keys"), "--parties", "7", "--tolerate", "2"});
    Consortium consortium{{.keys = scratch.at("keys")}};
    const Arguments query{"query", consortium.people().publish(), kVariant, "--as", "researcher"};
    consortium.process("kms-1").end(SIGKILL);
    consortium.process("kms-6").end(SIGKILL);
    EXPECT_EQ(consortium.people().attempt(query).out, right_count());
    consortium.process("kms-7").end(SIGKILL);
    expect_failure(consortium.people().attempt(query), Errc::unreachable, "an answer takes 5 of the 7 key parties");
}

}  // namespace
}  // namespace bioeth::test
