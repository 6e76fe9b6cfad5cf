#include <nlohmann/json.hpp>

#include "coprocessor/evaluator.hpp"
#include "coprocessor/worker.hpp"
#include "expectations.hpp"
#include "fhe/squash.hpp"
#include "tiers/packed/shape.hpp"

namespace bioeth::test {
namespace {

using namespace coprocessor;
using protocol::Handle;

// A count is the same with and without re-randomisation, so only the bytes of a result can show it.
TEST(Worker, ComputesOnInputsThatItHasRerandomizedForTheResult) {
    const auto answer = network().json({"query", plain_dataset(), kVariant, "--as", "researcher"});
    const auto result = Handle::parse(answer["handle"].get<std::string>());

    const auto session = network().session("outsider");
    const auto database = Database::open(network().home() / "devnet/coprocessor-1.sqlite");
    CiphertextStore store{*database};
    InputStore inputs{*database, [](const protocol::Handle&) { return false; }};
    Follower follower{session.chain(), *database, {}};
    const auto shape = tiers::packed_shape(session, protocol::dataset_id(plain_dataset()));
    fhe::PackedTable table{shape.rows(), shape.format};
    table.set_row(0, SumStore{*database}.find(name_of_sum(shape)).value().at(0));
    const fhe::ServerKey key{protocol::KeyFolder{test_keys() / "public"}.read(session.keys().manifest().server_key)};
    const auto look_up = [&](auto index) {
        // One hospital of up to 1,000 people.
        return table.look_up(key, index_selectors({key, session.keys().key()}, index, table.rows()), {.bits = 10});
    };
    const Evaluator evaluator{key, {{result, look_up}}};

    const auto digest_from = [&](const std::function<fhe::CompactList(fhe::CompactList)>& prepare) {
        const auto input = [&](const Handle& handle) {
            const auto [list, first_digit] = inputs.find(handle).value();
            return fhe::InputSlice{std::make_shared<const fhe::CompactList>(prepare(inputs.list(list))), first_digit,
                                   fhe::digits_for(bits_of(type_of(handle)))};
        };
        const Plan plan{{std::bind_front(&Follower::operation, &follower), input}, result};
        return sha256(fhe::Squashed::of(key, evaluator.run(plan, evaluator.look_up(plan))).bytes()).hex();
    };
    const auto rerandomized = [&](fhe::CompactList list) {
        return session.keys().key().rerandomized(std::move(list), rerandomization_context(result));
    };
    const auto released = sha256(store.result(result).value()).hex();
    EXPECT_EQ(released, digest_from(rerandomized));
    EXPECT_NE(released, digest_from(std::identity{}));
    EXPECT_NE(rerandomization_context(result), rerandomization_context(Handle{}));
}

}  // namespace
}  // namespace bioeth::test
