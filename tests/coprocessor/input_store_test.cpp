#include "coprocessor/store/input_store.hpp"

#include "coprocessor/store/dataset_ledger.hpp"
#include "core/clock.hpp"
#include "fixture.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::dataset_id;
using protocol::ValueType;

class Inputs : public Store {
protected:
    /// A list of two values.
    void put(std::string_view name, const std::optional<std::string>& loose_from = {}) {
        inputs.put({handle_of(name), handle_of(name, 1)}, request, loose_from);
    }
    void use(std::string_view name, std::string_view dataset = "a") {
        database->transaction([&](Connection& sql) {
            InputStore::record_use(sql, {handle_of(name), dataset_id(dataset), {}, 1, true});
        });
    }
    bool has(std::string_view name) { return inputs.find(handle_of(name)).has_value(); }

    const protocol::InputRequest request{{.dataset = dataset_id("a"), .types = {ValueType::u32, ValueType::u32}},
                                         {list_of(32, 1), Bytes(5, 7)}};
    std::set<protocol::Handle> kept_on_chain;
    InputStore inputs{*database, [this](const protocol::Handle& input) { return kept_on_chain.contains(input); }, 2};
};

TEST_F(Inputs, ExpireOnlyIfTheChainNeverUsedThem) {
    use("late");
    for (const auto* name : {"used", "unused", "late"}) put(name);
    use("used");
    put("used");

    inputs.expire(unix_time() + 6 * kDay);
    EXPECT_TRUE(has("unused"));
    inputs.expire(unix_time() + 8 * kDay);
    EXPECT_FALSE(has("unused"));
    EXPECT_TRUE(has("late"));
    EXPECT_EQ(inputs.find(handle_of("used", 1)).value().first_digit, 16);
    EXPECT_EQ(inputs.request_of(handle_of("used", 1)).value().encode(), request.encode());
}

TEST_F(Inputs, ThatAreOneAccountsUnusedPadsAreSafeOnlyUpToABound) {
    // Of ten parties, with 2 MB.
    const protocol::QuestionRequest large{{{.epoch = 1, .digits = 16}, std::vector(120, list_of(16, 1)), {}},
                                          {{0, Bytes(4)}}};
    int pads = 0;
    for (; pads < 100 && inputs.has_room_for_pad_of({}); ++pads)
        inputs.put_questions(handle_of(std::to_string(pads), 1), {handle_of(std::to_string(pads))}, large, {});
    EXPECT_EQ(pads, 33);
    use("0");
    EXPECT_TRUE(inputs.has_room_for_pad_of({}));
    EXPECT_EQ(inputs.questions_with(handle_of("0")).value().encode(), large.encode());
}

TEST_F(Inputs, ThatTheChainKeepsStayThoughTheirEventWasMissed) {
    for (const auto* name : {"oldest", "older"}) put(name, "guest");
    put("vouched");
    kept_on_chain = {handle_of("oldest"), handle_of("vouched")};
    database->run("UPDATE loose_inputs SET arrived = arrived - 3601 WHERE list = $1", {handle_of("oldest")});
    put("newer", "guest");
    inputs.expire(unix_time() + 8 * kDay);
    for (const auto* name : {"oldest", "vouched"}) EXPECT_TRUE(has(name)) << name;
    for (const auto* name : {"older", "newer"}) EXPECT_FALSE(has(name)) << name;
}

TEST_F(Inputs, ThatAnyoneCouldHaveSentMakeRoomAfterAnHourOrForAnotherPeer) {
    for (const auto* name : {"used", "oldest"}) put(name, "stranger");
    use("used");
    put("newer", "stranger");
    EXPECT_EQ(error_of([&] { put("one more", "stranger"); }).reason_name(), "RateLimited");
    put("vouched");

    database->run("UPDATE loose_inputs SET arrived = arrived - 3601 WHERE list = $1", {handle_of("oldest")});
    put("one more", "stranger");
    EXPECT_FALSE(has("oldest"));
    for (const auto* name : {"used", "newer", "vouched", "one more"}) EXPECT_TRUE(has(name)) << name;

    put("honest", "researcher");
    EXPECT_TRUE(has("honest"));
    EXPECT_NE(has("newer"), has("one more"));
    EXPECT_EQ(error_of([&] { put("yet more", "stranger"); }).reason_name(), "RateLimited");
}

TEST_F(Inputs, AreLackingUntilTheyArriveOrTheirUploadIsReplaced) {
    use("entry");
    EXPECT_EQ(inputs.lacking_entry(dataset_id("a"), {}), handle_of("entry"));
    put("entry");
    EXPECT_FALSE(inputs.lacking_entry(dataset_id("a"), {}));
    EXPECT_TRUE((DatasetLedger{*database, 0}.has_item(dataset_id("a"), Digest::from(handle_of("entry")))));

    use("lost");
    database->transaction([](Connection& sql) { InputStore::void_entries(sql, dataset_id("a"), {}); });
    EXPECT_FALSE(inputs.lacking_entry(dataset_id("a"), {}));
}

TEST_F(Inputs, GoWithTheirDatasetUnlessAnotherUsesThem) {
    for (const auto* name : {"own", "shared"}) {
        put(name);
        use(name);
    }
    use("shared", "b");
    inputs.drop(dataset_id("a"));
    EXPECT_TRUE(has("shared"));
    EXPECT_FALSE(has("own"));
    EXPECT_EQ(inputs.lacking_entry(dataset_id("a"), {}), handle_of("own"));
}

TEST_F(Inputs, AreCheckedForDamage) {
    put("input");
    database->run("UPDATE input_lists SET data = $1", {list_of(32, 2).bytes()});
    EXPECT_THAT(error_of([&] { (void)inputs.list(handle_of("input")); }).what(), HasSubstr("is damaged"));
}

}  // namespace
}  // namespace bioeth::coprocessor
