#include <sys/resource.h>

#include "fixture.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

TEST_F(StrangersAndRestarts, StoreOnlyDictionariesAndOnlyWhileTheGuestsStoreHasRoom) {
    const Stranger stranger{*consortium};
    const auto junk = random_bytes(2'000'000);
    expect_reason([&] { stranger.put_file(2, stranger.register_dataset(sha256(junk)), junk); }, Errc::bad_input,
                  "NotADictionary", "no dictionary");

    const auto fits = read_file(people().made_up_dictionary(200'000));
    const auto too_much = read_file(people().made_up_dictionary(200'001));
    const auto used = static_cast<std::size_t>(metric(stranger.coprocessor, "bioeth_guest_bytes"));
    restart_with({"--guest-store", std::to_string((used + fits.size()) / 1'000'000 + 1)});
    stranger.put_file(2, stranger.register_dataset(sha256(fits)), fits);
    EXPECT_EQ(stranger.send(2, "GET", std::string{kFilesRoute} + to_hex(sha256(fits))), fits);
    stranger.put_file(2, stranger.register_dataset(sha256(fits)), fits);
    EXPECT_EQ(metric(stranger.coprocessor, "bioeth_guest_bytes"), used + fits.size()) << "a file is stored once";
    expect_reason([&] { stranger.put_file(2, stranger.register_dataset(sha256(too_much)), too_much); }, Errc::refused,
                  "GuestStoreFull", "name the dataset's coordinator with --coordinator");
    EXPECT_THAT([&] { (void)stranger.publish(); },
                testing::ThrowsMessage<std::runtime_error>(HasSubstr("this needs 9 MB")));

    const auto served = people().create({"--dict", people().made_up_dictionary(200'001)});
    people().must(
        {"upload", served, scratch.write("counts.tsv", "variant\tcount\n1:1:A>G\t3\n"), "--as", "hospital-1"});

    restart_with({"--guest-store", "0"});
    const auto name = people().create({"--tier", "t4"});
    people().must({"dataset", "transfer", name, "outsider"});
    people().must({"dataset", "accept", name, "--as", "outsider"});
    expect_failure(people().attempt({"upload", name, source_path("examples/hospital-1.vcf"), "--as", "hospital-1"}),
                   Errc::refused, "that guests share are too full");
    restart_with({});
}

TEST_F(Strangers, AreAnsweredAsGuestsAtTheLowestPriority) {
    const Stranger stranger{*consortium};
    const auto name = stranger.publish();
    EXPECT_THAT(people().must({"dataset", "show", name}),
                HasSubstr("coprocessor 1  holds everything; serves it as a guest"));
    EXPECT_EQ(people().json({"dataset", "show", dataset()})["coprocessors"][0]["guest"], false);

    auto query = begin({"query", name, kStrangersVariant, "--as", "outsider"});
    const auto threads = fmt::format("/proc/{}/task", consortium->process(kCoprocessor).pid());
    wait_until("a thread works at the lowest priority", [&] {
        return std::ranges::any_of(fs::directory_iterator{threads}, [](const fs::directory_entry& thread) {
            return getpriority(PRIO_PROCESS, static_cast<id_t>(std::stoul(thread.path().filename()))) == 19;
        });
    });
    EXPECT_EQ(query.wait(), 0);
    EXPECT_EQ(query.out(), "7\n");
}

TEST_F(StrangersAndRestarts, LoseRetiredAndAbandonedDatasetsAfterNoticeAndNothingElse) {
    const Stranger stranger{*consortium};
    const auto held_by = [&](const std::string& name) {
        return people().json({"dataset", "show", name})["coprocessors"][0];
    };
    const auto retired = people().publish({"--tier", "t4"});
    const auto past = people().json({"query", retired, kVariant, "--as", "researcher"});
    const auto unfinished = people().create({"--dict", people().made_up_dictionary(3)});
    const Arguments upload{"upload", unfinished, scratch.write("counts.tsv", "variant\tcount\n1:1:A>G\t3\n"), "--as",
                           "hospital-1"};
    people().must(upload);
    const auto guest = stranger.publish();
    people().must({"dataset", "retire", retired});
    const auto locked = people().create();
    people().upload_example(locked, 1);
    people().must({"dataset", "lock", locked});
    const auto handed_on = people().publish();
    people().must({"dataset", "transfer", handed_on, "outsider"});
    people().must({"dataset", "accept", handed_on, "--as", "outsider"});

    restart_with({"--abandoned-after", "1s", "--drop-after", "1h"});
    for (const auto& name : {retired, unfinished, guest}) {
        wait_until("there is notice", [&] { return !held_by(name)["drop_time"].is_null(); });
        EXPECT_THAT(log(), HasSubstr(dataset_id(name).hex() + " will be dropped on "));
        EXPECT_THAT(people().must({"dataset", "show", name}), HasSubstr("; will drop it on "));
        EXPECT_EQ(held_by(name)["holds"].size(), 1);
    }

    // The hour passes.
    store()->run("UPDATE datasets SET drop_time = drop_time - 3700 WHERE drop_time > 0");
    people().must({"dataset", "revoke", retired, "researcher"});
    restart_with({"--abandoned-after", "1s", "--drop-after", "1s"});
    for (const auto& name : {retired, unfinished, guest}) {
        wait_until("it is dropped",
                   [&] { return log().find(" dataset " + dataset_id(name).hex() + "\n") != std::string::npos; });
        EXPECT_EQ(held_by(name)["dropped"], true);
        EXPECT_EQ(held_by(name)["holds"].size(), 0);
        for (const std::string table : {"uploads", "sealed_tables", "seen_rosters", "charges"})
            EXPECT_TRUE(
                store()->run("SELECT dataset FROM " + table + " WHERE dataset = $1", {dataset_id(name)}).empty());
    }
    for (const auto& kept : {dataset(), locked, handed_on}) {
        EXPECT_TRUE(held_by(kept)["drop_time"].is_null()) << "a named coordinator has locked " << kept;
        EXPECT_EQ(held_by(kept)["holds"].size(), 1);
    }
    EXPECT_EQ(held_by(unfinished)["has_panel"], false);
    EXPECT_EQ(held_by(dataset())["has_panel"], true) << "the retired one had the same dictionary";
    expect_failure(people().attempt({"query", retired, "--resume", past["query_id"].dump(), "--as", "researcher"}),
                   Errc::refused, "it dropped what it held of this dataset");
    expect_failure(people().attempt({"dataset", "lock", unfinished}), Errc::unreachable,
                   "no coprocessor holds the upload of hospital-1");
    const auto height = stranger.session.chain().rpc.block_number();
    expect_failure(people().attempt({"query", guest, kStrangersVariant, "--as", "outsider"}), Errc::unreachable,
                   "nothing was sent:\n  coprocessor 1  dropped it");
    EXPECT_EQ(stranger.session.chain().rpc.block_number(), height);
    EXPECT_EQ(people().attempt({"network", "status"}).status, 0) << "a guest's trouble is not the network's";

    restart_with({});
    people().must(upload);
    people().lock_and_finalize(unfinished);
    EXPECT_EQ(people().count(unfinished, "1:1:A>G"), 3) << "an abandoned dataset can be taken up again";
}

}  // namespace
}  // namespace bioeth::test
