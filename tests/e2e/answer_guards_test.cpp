// What keeps a coordinator from publishing exact counts unawares, and a researcher from paying for a false 0.

#include <nlohmann/json.hpp>

#include "expectations.hpp"

namespace bioeth::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class AnswerGuards : public testing::Test {
protected:
    AnswerGuards() {
        network().must({"dict", "build", source_path("examples/panel.vcf"), "--build", "GRCh38", "--genes",
                        scratch.write("genes.bed", "7\t117199000\t117200000\tCFTR\n"), "-o", with_genes});
    }

    /// With no more options than these, but for the example dictionary if they name none.
    Outcome create(Arguments options) {
        name = "guarded-" + to_hex(random_bytes(4));
        if (std::ranges::count(options, "--dict") + std::ranges::count(options, "--build") == 0)
            options.insert(options.end(), {"--dict", network().example_dictionary()});
        options.insert(options.begin(), {"dataset", "create", name, "--json"});
        return network().attempt(options);
    }

    Json created(const Arguments& options) {
        const auto outcome = create(options);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return Json::parse(outcome.out);
    }

    Scratch scratch;
    const std::string with_genes = scratch.at("genes.dict");
    /// Of the last that create() tried.
    std::string name;
};

TEST_F(AnswerGuards, RulesThatProtectNothingCountAsExact) {
    for (auto [options, cause] : std::vector<std::pair<Arguments, std::string>>{
             {{}, "there is no noise"},
             {{"--floor", "1"}, "there is no noise"},
             {{"--tier", "t4", "--noise", "32"}, "repetition strips it"},
             {{"--build", "GRCh38", "--noise", "32", "--floor", "32"}, "hides no carrier"},
             {{"--dict", with_genes, "--noise", "32", "--floor", "40"}, "many genes can name one variant"},
             {{"--dict", with_genes, "--floor", "10"}, "a gene's count less"},
             {{"--filters", "sex", "--floor", "10"}, "everyone's count less"}}) {
        const auto height = chain_height();
        const auto refused = create(options);
        expect_failure(refused, Errc::refused, cause);
        EXPECT_THAT(refused.err, AllOf(HasSubstr("--epsilon"), HasSubstr("--floor"), HasSubstr("--allow-exact")));
        EXPECT_EQ(chain_height(), height);

        options.emplace_back("--allow-exact");
        EXPECT_EQ(created(options)["exact"], true);
        EXPECT_THAT(network().must({"dataset", "show", name}),
                    AllOf(HasSubstr("protection     none"), HasSubstr(cause)));
        expect_failure(network().attempt({"dataset", "open", name}), Errc::refused, "--allow-exact");
        network().must({"dataset", "open", name, "--allow-exact"});
    }
}

TEST_F(AnswerGuards, APolicyNeedsNoFlagAndThreeHospitals) {
    for (const auto& options :
         std::vector<Arguments>{{"--floor", "10"},
                                {"--noise", "32", "--floor", "40", "--filters", "sex"},
                                {"--tier", "t4", "--noise", "8", "--floor", "9"},
                                {"--dict", with_genes, "--epsilon", "1", "--delta", "1e-6", "--budget", "9"}}) {
        const auto dataset = created(options);
        EXPECT_EQ(dataset["exact"], false);
        EXPECT_EQ(dataset["min_contributors"], 3);
    }
    expect_failure(create({"--floor", "10", "--max-contributors", "2"}), Errc::bad_input, "--min-contributors is 3");
    expect_failure(create({"--floor", "31", "--max-people", "10", "--max-contributors", "3"}), Errc::bad_input,
                   "no answer is above 30");
    EXPECT_EQ(created({"--floor", "30", "--max-people", "10", "--max-contributors", "3"})["floor"], 30);
}

TEST_F(AnswerGuards, ANewVersionInheritsEveryRuleAndIsNoWeaker) {
    const auto expect_inherited = [&](const std::string& old) {
        const auto before = network().json({"dataset", "show", old});
        const auto after = created({"--supersedes", old});
        for (const auto* rule : {"noise_bound", "privacy", "floor", "min_contributors", "max_contributors",
                                 "max_people", "rate_limit", "lifetime_cap"})
            EXPECT_EQ(after.at(rule), before.at(rule)) << rule;
    };
    const auto expect_weaker = [&](const std::string& old, Arguments options, const std::string& cause) {
        options.insert(options.end(), {"--supersedes", old, "--allow-exact"});
        expect_failure(create(options), Errc::refused, cause);
    };
    const auto noisy = network().publish({"--noise", "8", "--floor", "10", "--min-contributors", "2",
                                          "--max-contributors", "5", "--rate-limit", "5/100", "--lifetime-cap", "9"},
                                         2);
    expect_inherited(noisy);
    expect_weaker(noisy, {"--noise", "4"}, "it has --noise 8");
    expect_weaker(noisy, {"--tier", "t4"}, "that cannot be stripped");
    expect_weaker(noisy, {"--dict", with_genes}, "that cannot be stripped");
    expect_weaker(noisy, {"--epsilon", "1000", "--delta", "0.1", "--budget", "1"}, "it has --noise 8");
    expect_weaker(noisy, {"--floor", "9"}, "it has --floor 10");
    expect_weaker(noisy, {"--min-contributors", "1"}, "it has --min-contributors 2");
    expect_weaker(noisy, {"--rate-limit", "5/99"}, "it has --rate-limit 5/100");
    expect_weaker(noisy, {"--lifetime-cap", "10"}, "it has --lifetime-cap 9");
    EXPECT_EQ(created({"--supersedes", noisy, "--epsilon", "1", "--delta", "1e-6", "--budget", "9"})["noise_bound"], 0);

    const auto with_privacy = network().publish({"--epsilon", "0.29", "--delta", "3e-7", "--budget", "9"});
    expect_inherited(with_privacy);
    for (const auto& options :
         {Arguments{"--epsilon", "0.3"}, {"--delta", "1e-6"}, {"--honest", "2"}, {"--noise", "32"}})
        expect_weaker(with_privacy, options, "--allow-weaker");
    EXPECT_EQ(created({"--supersedes", with_privacy, "--epsilon", "0.2"})["privacy"]["budget"], 9);
    EXPECT_EQ(created({"--supersedes", with_privacy, "--noise", "32", "--allow-weaker"})["privacy"], nullptr);
}

TEST_F(AnswerGuards, AKeyedQuestionIsCheckedAgainstAGenomeThatTheHomeRemembers) {
    const auto keyed = network().create({"--build", "GRCh38", "--max-entries", "10"});
    network().must({"upload", keyed, scratch.write("counts.csv", "variant,count\n1:2:C>T,4\n"), "--assume-normalized",
                    "--as", "hospital-1"});
    network().lock_and_finalize(keyed);
    const auto researcher = newcomer(scratch.at("home"), {"researcher"});
    const auto ask = [&](Arguments question) {
        question.insert(question.begin(), {"query", keyed, "--as", "researcher"});
        return researcher.attempt(question);
    };
    const auto genome = scratch.write("genome.fa", ">1\nACGT\n");
    const auto height = chain_height();
    expect_failure(ask({"1:2:C>T"}), Errc::bad_input, "Pass --reference with the GRCh38 genome");
    expect_failure(ask({"--file", scratch.write("list.txt", "1:2:C>T\n")}), Errc::bad_input, "--assume-normalized");
    expect_failure(ask({"crh7:2:C>T", "--assume-normalized"}), Errc::bad_input, "'crh7' is not one of 1 to 22");
    for (const auto* variant :
         {"1:248956423:C>T", "1:248956422:CA>C", "Y:57227416:C>T", "MT:16570:C>T", "22:5:A><DEL:END=50818469>"})
        expect_failure(ask({variant, "--assume-normalized"}), Errc::bad_input, "past the end of its chromosome");
    expect_failure(ask({"2:2:C>T", "--reference", genome}), Errc::bad_input, "the whole GRCh38 genome");
    expect_failure(ask({"1:2:G>T"}), Errc::bad_input, "not what the reference has");
    EXPECT_EQ(chain_height(), height);

    EXPECT_EQ(ask({"1:2:C>T"}).out, "4\n");
    fs::remove(genome);
    expect_failure(ask({"1:2:C>T"}), Errc::bad_input, "has gone; pass --reference again");
}

TEST(Coprocessor, ServesEveryoneAlikeOnlyIfItIsToldTo) {
    const Cli operators{network().home() / "devnet"};
    const Scratch scratch;
    Arguments command{"coprocessor",       "--as",     "coprocessor-1", "--keys", scratch.at("no-keys"), "--database",
                      scratch.at("store"), "--listen", "127.0.0.1:0"};
    expect_failure(operators.attempt(command), Errc::bad_input, "--open-service");
    command.emplace_back("--open-service");
    expect_failure(operators.attempt(command), Errc::bad_input, "no-keys");
}

}  // namespace
}  // namespace bioeth::test
