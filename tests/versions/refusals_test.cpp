#include "line.hpp"
#include "support/child.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST_F(Line, CarriesNoTableToWeakerRulesNoiseOrAnotherCoordinator) {
    begin({"--floor", "2"});
    expect_failure(govern("revise", {"--floor", "1"}), Errc::refused, "can only tighten");
    const auto expect_nothing_carried = [&](const std::string& version,
                                            const std::string& coordinator = "coordinator") {
        const auto shown = cli.json({"dataset", "show", version});
        for (const auto& seat : shown.at("contributors")) EXPECT_EQ(seat["uploaded"], false);
        expect_failure(cli.attempt({"dataset", "lock", version, "--as", coordinator}), Errc::refused,
                       "whose upload is missing");
        cli.must({"dataset", "retire", version, "--as", coordinator});
    };
    const Arguments renamed{"--supersedes", name, "--dict", cli.made_up_dictionary(6)};
    auto weaker = renamed;
    weaker.insert(weaker.end(), {"--floor", "1", "--allow-weaker"});
    expect_nothing_carried(cli.create(weaker));

    must("revise", {"--noise", "8"});
    expect_failure(cohorts.at("hospital-1").upload(cli, name, "hospital-1", {"--standing"}), Errc::bad_input,
                   "does not go with noise");
    expect_nothing_carried(name);

    const auto same = cli.create(renamed);
    EXPECT_EQ(cli.json({"dataset", "show", same})["contributors"][1]["standing"], true);
    cli.must({"dataset", "retire", same});

    must("revise");
    must("transfer", {"outsider"});
    must("accept", {"--as", "outsider"});
    expect_failure(govern("lock", {"--as", "outsider"}), Errc::refused, "uploaded for another coordinator");
    must("retire", {"--as", "outsider"});
    must("revise", {"--as", "outsider"});
    expect_nothing_carried(name, "outsider");
    EXPECT_EQ(cli.count(name, made_up_variant(0)), truth(0));
}

TEST_F(Line, LosesNoHospitalInSilenceAndLeavesNoStandingUploadOut) {
    name = cli.create({"--dict", cli.made_up_dictionary(6)});
    upload("hospital-1", {100, 20});
    upload("hospital-2", {200, 20}, {});
    cli.lock_and_finalize(name);
    EXPECT_THAT(must("revise"), HasSubstr("uploads that are missing: hospital-2"));
    expect_failure(govern("revise"), Errc::refused, "open already");
    expect_failure(govern("lock"), Errc::refused, "would lose hospital-2");
    upload("hospital-2", {200, 30});
    cli.lock_and_finalize(name);

    must("revise");
    must("remove", {"hospital-2"});
    expect_failure(govern("lock"), Errc::refused, "would show its counts");
}

TEST_F(Line, HoldsAStandingTableToTheRosterThatItsHospitalSaw) {
    begin({"--floor", "2"});
    must("revise");
    must("approve", {"outsider"});
    upload("outsider", {500, 20});
    expect_failure(govern("lock"), Errc::refused, "must upload again");
}

TEST_F(Line, AnswersByOneVersionAndBringsBackNoReplacedTable) {
    begin({"--lifetime-cap", "3"});
    EXPECT_EQ(ask(name + "@1").status, 0);
    EXPECT_THAT(MadeUpCohort(100, 40).upload(cli, name, "hospital-1").err, HasSubstr("dataset revise " + name));
    expect_failure(govern("revise", {"--as", "outsider"}), Errc::refused, "only the dataset's coordinator");
    expect_failure(
        cli.attempt({"dataset", "create", name + "@2", "--dict", cli.made_up_dictionary(6), "--as", "outsider"}),
        Errc::bad_input, "cannot name a dataset");
    must("revise");
    must("revoke", {"researcher"});
    expect_failure(ask(name), Errc::refused, "has no grant");
    must("grant", {"researcher"});
    upload("hospital-1", {100, 40});
    must("lock");
    expect_failure(ask(name + "@2"), Errc::refused, "not yet finalized");
    must("finalize");

    const auto height = chain_height();
    expect_failure(ask(name + "@1"), Errc::refused, "only one answers at a time");
    expect_failure(ask(name + "@3"), Errc::bad_input, "there is no dataset");
    EXPECT_EQ(chain_height(), height);
    EXPECT_THAT(cli.must({"query", name, "--file", scratch.write("list.txt", "1:1:A>G\n"), "--as", "researcher"}),
                testing::EndsWith(fmt::format("\t{}\texact\t2\tGRCh38", truth(0))));
    EXPECT_EQ(cli.json({"dataset", "show", name})["quota_left"]["researcher"]["lifetime"], 1);

    EXPECT_THAT(must("retire"), HasSubstr("cannot answer again, since a table of it has been replaced"));
    expect_failure(ask(name), Errc::refused, "retired");
    expect_failure(ask(name + "@1"), Errc::refused, "only one answers at a time");
    // The others' tables are not stranded.
    EXPECT_THAT(must("revise"), HasSubstr("carried: hospital-1, hospital-2"));
}

TEST_F(Line, GoesOnOnAScanTierWithNewUploadsAndStopsOnAWithdrawal) {
    name = cli.create({"--tier", "t4", "--dict", cli.made_up_dictionary(1)});
    expect_failure(MadeUpCohort{100, 20}.upload(cli, name, "hospital-1", {"--standing"}), Errc::bad_input,
                   "packed and keyed");
    upload("hospital-1", {100, 20}, {});
    cli.lock_and_finalize(name);
    must("revise");
    upload("hospital-1", {100, 40}, {});
    cli.lock_and_finalize(name);
    EXPECT_EQ(cli.count(name, made_up_variant(0)), 20);
    expect_failure(govern("withdraw", {"--as", "hospital-1"}), Errc::bad_input, "pass --yes");
    expect_failure(govern("withdraw", {"--yes", "--as", "hospital-2"}), Errc::refused, "has no table");
    must("withdraw", {"--yes", "--as", "hospital-1"});
    expect_failure(ask(name), Errc::refused, "a hospital has withdrawn");
    EXPECT_THAT(cli.attempt({"network", "status"}).out, HasSubstr(name + " cannot answer: a withdrawal"));
    wait_until("both uploads are erased", [&] {
        return cli.json({"dataset", "show", name})["coprocessors"][0]["erased"].size() == 2;
    });
}

TEST_F(Line, ComparesAnUploadWithAVersionThatWasRolledBackAndRemembersWhoWasNotInItsFiles) {
    begin({}, 1);
    must("revise");
    const auto gone = MadeUpCohort::name_of(301) + "\n" + MadeUpCohort::name_of(400) + "\n";
    const Arguments removing{"--remove", scratch.write("gone.txt", gone)};
    upload("hospital-3", {300, 30}, removing);
    cli.lock_and_finalize(name);
    must("retire");
    must("revise");
    expect_failure(MadeUpCohort{300, 29}.upload(cli, name, "hospital-3", removing), Errc::bad_input,
                   "only 1 person has");
    expect_failure(MadeUpCohort{390, 30}.upload(cli, name, "hospital-3"), Errc::bad_input, "removed-person");
}

TEST_F(Line, StopsAnUploadThatWouldCountARemovedPersonOrShowAFew) {
    const auto gone = scratch.write("gone.txt", MadeUpCohort::name_of(104) + "\n");
    begin({}, 1, {"--standing", "--remove", gone, "--min-gq", "20"});
    must("revise");
    const auto attempt = [&](std::uint64_t people, Arguments options) {
        options.emplace_back("--dry-run");
        return MadeUpCohort{100, people}.upload(cli, name, "hospital-1", options);
    };
    const Arguments as_before{"--remove", gone, "--min-gq", "20"};
    const auto forgot = attempt(40, {"--min-gq", "20"});
    expect_failure(forgot, Errc::bad_input, "removed-person: 1 person is counted");
    EXPECT_THAT(forgot.err, Not(HasSubstr(MadeUpCohort::name_of(104))));
    expect_failure(attempt(40, {"--remove", gone}), Errc::bad_input,
                   "other-options: your upload to the version before had --min-gq 20");
    expect_failure(attempt(29, as_before), Errc::bad_input, "small-update: only 9 people have");
    EXPECT_EQ(attempt(30, as_before).status, 0);
    EXPECT_EQ(attempt(20, as_before).status, 0);
    expect_failure(MadeUpCohort{300, 9}.upload(cli, name, "hospital-3"), Errc::bad_input, "small-update");
    const auto table =
        cli.attempt({"upload", name, scratch.write("counts.csv", "variant,count\n1:1:A>G,4\n"), "--as", "hospital-1"});
    expect_failure(table, Errc::bad_input, "a counts table does not show that they are still left out");
    EXPECT_THAT(table.err, HasSubstr("cannot tell how many people"));

    for (const auto* folder : {"uploaded", "receipts"}) {
        for (const auto& file : fs::directory_iterator{cli.home() / folder}) {
            if (file.path().extension() != ".json") continue;
            EXPECT_THAT(std::string{text_of(read_file(file))}, Not(HasSubstr("patient-"))) << file;
        }
    }
}

}  // namespace
}  // namespace bioeth::test
