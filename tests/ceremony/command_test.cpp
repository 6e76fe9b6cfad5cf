// The real commands, as far as they go without making a whole key set.

#include <gmock/gmock.h>

#include "ceremony/http_post.hpp"
#include "devnet/local_chain.hpp"
#include "http/client.hpp"
#include "support/child.hpp"
#include "support/support.hpp"

namespace bioeth::ceremony {
namespace {

using Arguments = std::vector<std::string>;
using testing::AllOf;
using testing::HasSubstr;

class Commands : public testing::Test {
protected:
    Commands() {
        test::make_certificate(scratch.at("cert.pem"), scratch.at("key.pem"));
        std::set<std::uint16_t> free;
        while (free.size() < kFounders) free.insert(devnet::free_port());
        ports.assign(free.begin(), free.end());
        for (unsigned founder = 0; founder < kFounders; ++founder) {
            const auto made = test::run_bioeth({"--home", home(founder), "account", "new", "signer"}).out;
            entries.push_back(fmt::format("{}=https://127.0.0.1:{}", made.substr(0, made.find('\n')), ports[founder]));
        }
    }

    [[nodiscard]] std::string home(unsigned founder) const { return scratch.at(fmt::format("home-{}", founder)); }

    test::Outcome plan(const std::string& name = "plan") {
        Arguments arguments{"--home", scratch.at("nobody"), "ceremony",        "plan",
                            "-o",     scratch.at(name),     "--tls-authority", scratch.at("cert.pem")};
        for (const auto& entry : entries) arguments.insert(arguments.end(), {"--key-party", entry});
        return test::run_bioeth(arguments);
    }

    [[nodiscard]] Arguments run_of(unsigned founder, const std::string& name = "plan") const {
        return {test::bioeth_program(),
                "--home",
                home(founder),
                "ceremony",
                "run",
                scratch.at(name),
                "--as",
                "signer",
                "-o",
                home(founder) + "/out/keys",
                "--listen",
                fmt::format("127.0.0.1:{}", ports[founder]),
                "--tls-cert",
                scratch.at("cert.pem"),
                "--tls-key",
                scratch.at("key.pem"),
                "--yes"};
    }

    test::Child start(unsigned founder, const std::string& name = "plan") {
        return {run_of(founder, name), scratch.at(fmt::format("log-{}", founder))};
    }

    test::Scratch scratch;
    std::vector<std::uint16_t> ports;
    Arguments entries;
};

TEST_F(Commands, APlanHasFourFoundersApartWithHttpOnLoopbackAlone) {
    const auto account = entries[3].substr(0, entries[3].find('='));
    for (const auto& [entry, cause] :
         std::map<std::string, std::string>{{account + "=http://k4.example.org", "must be https"},
                                            {account + "=https://name:password@k4.example.org", "no password"},
                                            {entries[0], "of an earlier one"},
                                            {account, "ACCOUNT=URL"}}) {
        entries[3] = entry;
        EXPECT_THAT(plan().err, HasSubstr(cause));
    }
    entries.pop_back();
    EXPECT_THAT(plan().err, HasSubstr("has 4 founders, not 3"));
    EXPECT_FALSE(fs::exists(scratch.at("plan")));
}

TEST_F(Commands, AFounderWaitsAndSaysForWhomAndOneWhoLeavesEndsItForAll) {
    ASSERT_EQ(plan().status, 0);
    auto unconfirmed = run_of(0);
    unconfirmed.pop_back();
    EXPECT_THAT(test::run(unconfirmed).err, AllOf(HasSubstr("You are founder 1"), HasSubstr("was not confirmed")));

    std::vector<test::Child> founders;
    founders.reserve(kFounders);
    for (unsigned founder = 0; founder < 3; ++founder) founders.push_back(start(founder));
    test::wait_until("the first says whom it waits for",
                     [&] { return founders[0].err().find("waiting for founder 4") != std::string::npos; });
    const http::Endpoint first{"the first", fmt::format("https://127.0.0.1:{}", ports[0]), scratch.at("cert.pem")};
    Asking stranger{Plan::parse(read_file(scratch.at("plan"))).digest(), 3, 0};
    stranger.signature = chain::SigningKey::generate().sign(stranger.signed_digest());
    EXPECT_EQ(http::fetch(first, {.path = stranger.path()}).status, 403);

    founders.push_back(start(3));
    test::wait_until("they make keys", [&] { return founders[3].err().find("making keys 2/4") != std::string::npos; });
    kill(founders[3].pid(), SIGINT);
    for (unsigned founder = 0; founder < kFounders; ++founder) {
        EXPECT_NE(founders[founder].wait(), 0);
        EXPECT_THAT(founders[founder].err(),
                    AllOf(HasSubstr("the ceremony was interrupted"), HasSubstr("Nothing was kept")));
        EXPECT_TRUE(fs::is_empty(home(founder) + "/out"));
    }
    EXPECT_THAT(founders[0].err(), testing::ContainsRegex("founder 4 \\(0x[0-9a-fA-F]+\\) has stopped"));
    EXPECT_THAT(test::run(run_of(0)).err, HasSubstr("never resumes"));
}

TEST_F(Commands, AFounderWithAnotherPlanIsNamed) {
    ASSERT_EQ(plan().status + plan("other").status, 0);
    auto first = start(0);
    auto second = start(1, "other");
    test::wait_until("one has seen it",
                     [&] { return (first.err() + second.err()).find("Nothing was kept") != std::string::npos; });
    EXPECT_THAT(first.err() + second.err(),
                testing::ContainsRegex("error: founder [12] \\(0x[0-9a-fA-F]+\\) runs another plan"));
}

}  // namespace
}  // namespace bioeth::ceremony
