#include <nlohmann/json.hpp>

#include "client/query/requester.hpp"
#include "coprocessor/compute/worker.hpp"
#include "expectations.hpp"
#include "fhe/bootstrap/squash.hpp"

// A count is the same with and without re-randomisation, so only the bytes of a result can show it.

namespace bioeth::test {
namespace {

using namespace coprocessor;
using protocol::Handle;

class Rerandomization : public testing::Test {
protected:
    static void SetUpTestSuite() {
        const auto digest = network().session("outsider").keys().set().server_key;
        key = std::make_unique<fhe::ServerKey>(protocol::KeyFolder{test_keys() / "public"}.read(digest));
    }
    static void TearDownTestSuite() { key.reset(); }

    static Digest digest_of(const fhe::Integer& value) { return sha256(fhe::Squashed::of(*key, value).bytes()); }

    /// Waits for the coprocessor.
    Digest released(const client::Release& paid) {
        (void)session.coprocessors().result(paid.result, session.sender().key());
        return sha256(CiphertextStore{*database}.result(paid.result.handle).value());
    }

    Handle question_of(const client::Release& paid) {
        return follower.operation(paid.result.handle).value().operands.at(0);
    }

    fhe::CompactList rerandomized(const Handle& list, const Bytes& context) {
        return session.keys().key().rerandomized(inputs.list(list), context);
    }

    Digest looked_up(const fhe::CompactList& pad, const Bytes& difference) {
        fhe::PackedTable table{shape.rows(), shape.format};
        table.set_row(0, SumStore{*database}.find(name_of_sum(shape)).value().at(0));
        const auto index = index_selectors({*key, session.keys().key()},
                                           plus_difference(pad.expand(0, pad.count()), difference), table.rows());
        // One hospital of up to 1,000 people.
        return digest_of(table.look_up(*key, index, {.bits = 10}));
    }

    static inline std::unique_ptr<const fhe::ServerKey> key;
    const client::Session session = network().session("researcher");
    const client::Dataset packed = find_dataset(session, plain_dataset());
    const protocol::TableShape shape = table_shape_of(session, packed.id);
    const std::unique_ptr<Database> database = Database::open(network().home() / "devnet/coprocessor-1.sqlite");
    InputStore inputs{*database, [](const Handle&) { return false; }};
    Follower follower{session.chain(), *database, {}};
};

TEST_F(Rerandomization, OfAPadIsSeededByItselfAndTheTables) {
    const auto paid = pay_for(session, packed);
    const auto digest = released(paid);
    const auto pad = inputs.find(question_of(paid)).value().list;
    const auto difference = inputs.difference_of(question_of(paid)).value();
    auto context = rerandomization_context(pad);
    append(context, shape.commitment);
    EXPECT_EQ(digest, looked_up(rerandomized(pad, context), difference));
    EXPECT_NE(digest, looked_up(inputs.list(pad), difference));
    EXPECT_NE(rerandomization_context(pad), rerandomization_context(Handle{}));
}

TEST_F(Rerandomization, CoversEveryInputOfAScan) {
    const auto name = network().create({"--tier", "t4", "--dict", network().made_up_dictionary(1)});
    const Scratch scratch;
    const auto counts = scratch.write("counts.tsv", fmt::format("variant\tcount\n{}\t3\n", made_up_variant(0)));
    network().must({"upload", name, counts, "--as", "hospital-1"});
    network().lock_and_finalize(name);
    const auto paid = pay_for(session, find_dataset(session, name));
    const auto digest = released(paid);

    const auto input = [&](const Handle& handle) {
        const auto [list, first_digit] = inputs.find(handle).value();
        return fhe::InputSlice{
            std::make_shared<const fhe::CompactList>(rerandomized(list, rerandomization_context(paid.result.handle))),
            first_digit, fhe::digits_for(bits_of(type_of(handle)))};
    };
    const Plan plan{{std::bind_front(&Follower::operation, &follower), input}, paid.result.handle};
    EXPECT_EQ(digest, digest_of(Evaluator{*key}.run(plan)));
}

}  // namespace
}  // namespace bioeth::test
