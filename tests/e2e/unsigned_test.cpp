#include <set>
#include <sstream>

#include "expectations.hpp"
#include "scan/printed_calls.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

/// Searches the program's help, so that a new verb cannot go untested.
void find_unsigned_verbs(const Arguments& verb, std::set<Arguments>& found) {
    auto asking = verb;
    asking.emplace_back("--help");
    std::istringstream help{run_bioeth(asking).out};
    bool lists_verbs = false;
    for (std::string line; std::getline(help, line);) {
        if (line.starts_with("  --unsigned")) found.insert(verb);
        if (!line.starts_with("  ")) {
            lists_verbs = line == "Subcommands:";
        } else if (lists_verbs && line[2] != ' ') {
            auto deeper = verb;
            deeper.push_back(line.substr(2, line.find(' ', 2) - 2));
            find_unsigned_verbs(deeper, found);
        }
    }
}

class Unsigned : public testing::TestWithParam<std::string> {
protected:
    /// Has the verb print its calls, sends them as a multisig would, and finds them in the audit.
    void govern(const std::string& verb, Arguments arguments = {}, const std::string& account = "coordinator") {
        SCOPED_TRACE(verb);
        tried.insert({"dataset", verb});
        const auto before = events();
        const auto height = chain_height();
        arguments.insert(arguments.begin(), {"dataset", verb, name, "--unsigned", "--as", account});
        const auto calls = printed_calls(network().json(arguments));
        EXPECT_EQ(chain_height(), height);
        const auto signer = network().session(account);
        for (const auto& call : calls) signer.sender().send(call);
        EXPECT_GT(events(), before);
    }

    [[nodiscard]] std::size_t events() const { return network().json({"audit", name})["events"].size(); }

    const bool has_dictionary = tiers::named(GetParam()).facts.needs_dictionary;
    const std::string name = network().create(has_dictionary ? Arguments{"--tier", GetParam()}
                                                             : Arguments{"--build", "GRCh38", "--max-entries", "10"});
    std::set<Arguments> tried;
};

TEST_P(Unsigned, NoVerbSendsAnythingAndThePrintedCallsGovernAWholeLife) {
    const Scratch scratch;
    const auto counts = scratch.write("counts.tsv", "variant\tcount\n" + kVariant + "\t5\n");
    govern("remove", {"hospital-3", "hospital-4"});
    govern("approve", {"hospital-4"});
    Arguments upload{"upload", name, counts, "--as", "hospital-1"};
    if (!has_dictionary) upload.emplace_back("--assume-normalized");
    network().must(upload);
    govern("withdraw", {}, "hospital-4");
    govern("lock");
    govern("finalize");
    EXPECT_EQ(network().json({"dataset", "show", name})["state"], "finalized");
    govern("grant", {"outsider"});
    govern("revoke", {"outsider"});
    govern("open", {"--allow-exact"});
    govern("close");
    govern("limit", {"--lifetime-cap", "9"});
    govern("describe", {"--contact", "access@example.org"});
    govern("transfer", {"hospital-1"});
    govern("accept", {}, "hospital-1");
    govern("retire", {}, "hospital-1");

    static const auto offered = [] {
        std::set<Arguments> found;
        find_unsigned_verbs({}, found);
        return found;
    }();
    EXPECT_EQ(tried, offered);
}

INSTANTIATE_TEST_SUITE_P(EveryTier, Unsigned, testing::ValuesIn(tiers::names()),
                         [](const auto& tested) { return tested.param; });

}  // namespace
}  // namespace bioeth::test
