#include "helpers.hpp"
#include "network/made_up_cohort.hpp"
#include "network/traces.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

/// Three coprocessors of which two must agree.
class Erasure : public SharedConsortium<Erasure> {
public:
    /// The short notice has them look at the chain each second.
    static ConsortiumPlan plan() {
        return {.coprocessors = std::vector(3, std::vector<Arguments>{{"--drop-after", "1s"}})};
    }

protected:
    static inline const Arguments kAll{"coprocessor-1", "coprocessor-2", "coprocessor-3"};

    static void upload(const std::string& name, std::uint64_t hospital, std::uint64_t patients = 20) {
        const auto outcome = MadeUpCohort{100 * hospital, patients}.upload(
            people(), name, fmt::format("hospital-{}", hospital), {"--standing"});
        ASSERT_EQ(outcome.status, 0) << outcome.err;
    }

    static coprocessor::Rows stored(const std::string& sql,
                                    const std::vector<coprocessor::Parameter>& parameters = {}) {
        return coprocessor::Database::open(consortium->database_of("coprocessor-1"))->run(sql, parameters);
    }
    static Traces table_of(const std::string& version, const std::string& hospital) {
        const auto account = client::Home{people().home()}.address_of(hospital);
        return Traces{
            stored("SELECT data FROM upload_pieces JOIN uploads ON id = upload WHERE dataset = $1 AND contributor = $2",
                   {protocol::dataset_id(version), account})};
    }
    /// The sums, or converted tables, that finalizing leaves and that were not there before.
    static std::vector<Traces> finalize(const std::string& name, std::size_t count) {
        const auto before = stored("SELECT name FROM sums");
        people().lock_and_finalize(name);
        std::vector<Traces> made;
        wait_until("it has made them", [&] { return stored("SELECT name FROM sums").size() >= before.size() + count; });
        for (const auto& row : stored("SELECT name FROM sums ORDER BY rowid")) {
            if (std::ranges::count(before, row) == 0)
                made.emplace_back(stored("SELECT data FROM sum_pieces WHERE name = $1", {row[0]}));
        }
        return made;
    }

    static void wait_for_erasures(const std::string& name, std::size_t count, long coprocessors = 3) {
        wait_until("each has erased it", [&] {
            const auto all = people().json({"dataset", "show", name})["coprocessors"];
            return std::all_of(all.begin(), all.begin() + coprocessors,
                               [&](const Json& each) { return each["erased"].size() == count; });
        });
    }
    static void wait_until_dropped(const std::string& version, bool is_dropped) {
        wait_until("all agree", [&] {
            // The chain's clock must pass the date too, and it moves only with a block.
            (void)people().session("outsider").chain().rpc.request("evm_mine", Json::array());
            const auto all = people().json({"dataset", "show", version})["coprocessors"];
            return std::ranges::all_of(
                all, [&](const Json& each) { return each.value("dropped", !is_dropped) == is_dropped; });
        });
    }
    static void expect_gone(const Traces& traces, const Arguments& coprocessors = kAll) {
        ASSERT_FALSE(traces.empty());
        for (const auto& each : coprocessors)
            EXPECT_THAT(traces.found_beside(consortium->database_of(each)), IsEmpty()) << each;
    }
    static void expect_held(const Traces& traces) {
        EXPECT_THAT(traces.found_beside(consortium->database_of("coprocessor-1")), testing::Not(IsEmpty()));
    }
};

TEST_F(Erasure, LeavesNoByteOfAWithdrawnTableOrItsSumsAndNoRepairBringsItBack) {
    const auto name = people().create({"--dict", people().made_up_dictionary(6)});
    for (const std::uint64_t hospital : {1, 2, 2}) upload(name, hospital);
    const auto table = table_of(name, "hospital-2");
    const auto sum = finalize(name, 1).at(0);
    expect_held(table);
    expect_held(sum);
    const auto paid = people().json({"query", name, made_up_variant(0), "--as", "researcher"}).at("query_id").dump();

    consortium->process("coprocessor-3").end(SIGKILL);
    const auto backup = scratch.at("backup.sqlite");
    consortium->operator_of("coprocessor-1").must({"store", "backup", backup});
    people().must({"dataset", "withdraw", name, "--yes", "--as", "hospital-2"});
    wait_for_erasures(name, 1, 2);
    EXPECT_THAT(people().must({"dataset", "show", name}),
                testing::AllOf(HasSubstr("coprocessor 1  erased the table of hospital-2 from version 1 on 20"),
                               HasSubstr("coprocessor 3  has yet to show")));
    for (const auto& traces : {table, sum}) expect_gone(traces, {"coprocessor-1", "coprocessor-2"});
    expect_failure(people().attempt({"query", name, "--resume", paid, "--as", "researcher"}), Errc::refused,
                   "has withdrawn");

    // One begins empty beside two that start with the table.
    consortium->empty("coprocessor-1");
    fs::copy_file(backup, consortium->database_of("coprocessor-1"));
    consortium->empty("coprocessor-2");
    consortium->start_all();
    wait_for_erasures(name, 1);
    people().must({"dataset", "revise", name});
    people().lock_and_finalize(name);
    EXPECT_EQ(people().count(name, made_up_variant(0)), 10);
    wait_until("the empty one has the other table", [&] {
        return people().json({"dataset", "show", name})["coprocessors"][1]["lacks"].empty();
    });
    for (const auto& traces : {table, sum}) expect_gone(traces);
}

TEST_F(Erasure, TakesAReplacedTableOnlyOnceTheNextVersionAnswersAndKeepsOneCopyOfTheRest) {
    const auto name = people().create({"--build", "GRCh38", "--max-entries", "100"});
    for (const std::uint64_t hospital : {1, 2, 3}) upload(name, hospital);
    const auto standing = table_of(name, "hospital-1");
    const auto replaced = table_of(name, "hospital-2");
    const auto converted = finalize(name, 3);
    const auto bytes_held = [] {
        return coprocessor::number_in(stored(
            "SELECT (SELECT SUM(LENGTH(data)) FROM upload_pieces) + (SELECT SUM(LENGTH(data)) FROM sum_pieces)"));
    };
    const auto before = bytes_held();

    people().must({"dataset", "revise", name});
    upload(name, 2, 40);
    upload(name, 4);
    const auto taken_back = table_of(name + "@2", "hospital-4");
    people().must({"dataset", "withdraw", name + "@2", "--as", "hospital-4"});
    wait_for_erasures(name, 1);
    expect_gone(taken_back);
    EXPECT_EQ(people().count(name, made_up_variant(0)), 30);
    expect_held(replaced);

    people().lock_and_finalize(name);
    wait_for_erasures(name, 2);
    EXPECT_EQ(people().count(name, made_up_variant(0)), 40);
    expect_gone(replaced);
    expect_gone(converted.at(1));
    expect_held(standing);
    expect_held(converted.at(0));
    wait_until("it holds no more than before", [&] { return bytes_held() == before; });

    // The last version that holds a standing table takes it along.
    people().must({"dataset", "retire", name});
    wait_until_dropped(name, true);
    wait_for_erasures(name, 5);
    expect_gone(standing);
    expect_gone(converted.at(0));
}

TEST_F(Erasure, SparesStandingTablesWhenAVersionThatWasDroppedAnswersAgain) {
    const auto name = people().create({"--dict", people().made_up_dictionary(6)});
    upload(name, 1);
    people().lock_and_finalize(name);
    for (const auto* floor : {"2", "3"}) {
        people().must({"dataset", "revise", name, "--floor", floor});
        people().lock_and_finalize(name);
    }
    wait_until_dropped(name + "@2", true);
    people().must({"dataset", "retire", name});
    wait_until_dropped(name + "@2", false);
    EXPECT_EQ(people().count(name, made_up_variant(0)), 10);
}

}  // namespace
}  // namespace bioeth::test
