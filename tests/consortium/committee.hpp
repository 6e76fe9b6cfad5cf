#pragma once

#include "committee/resharing.hpp"
#include "helpers.hpp"

namespace bioeth::test {

/// A network of the test's own, with a dataset and one answered query.
class ChangingNetwork : public testing::Test {
protected:
    explicit ChangingNetwork(ConsortiumPlan plan = {}) : consortium{std::move(plan)} {}

    [[nodiscard]] Outcome run_plan(const std::string& plan) const { return people.attempt({"committee", "run", plan}); }

    /// Has `next` take over from those of `parties` that are up, which then are `next`.
    Outcome change_to(const Arguments& next, const Arguments& options = {}) {
        const auto plan = consortium.plan_change(next, options);
        consortium.approve(plan, next);
        consortium.approve(plan, parties);
        parties = next;
        consortium.start_all();
        auto outcome = run_plan(plan);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return outcome;
    }

    /// Until the key parties have the newest epoch's shares in their files, and nothing for any plan.
    void wait_for_wipes() const {
        consortium.finalize_blocks();
        const auto epoch = session.chain().newest_epoch();
        for (const auto& name : parties) {
            const auto account = consortium.account_of(name);
            const auto folder = consortium.operator_of(name).home() / "committee" / checksummed(account);
            wait_until(name + " has wiped its old share", [&] { return fs::is_empty(folder); });
            EXPECT_EQ(sha256(read_file(consortium.share_of(name))),
                      epoch.shares.at(epoch.committee.place_of(account).value()));
        }
    }

    /// That takes a decryption, and no proof.
    void expect_first_answer() const {
        const auto resumed = people.attempt({"query", dataset, "--resume", first_query, "--as", "researcher"});
        EXPECT_EQ(resumed.out, right_count()) << resumed.err;
    }

    void fund(const std::string& name) const {
        (void)rpc.request("anvil_setBalance", Json::array({consortium.account_of(name).hex(), "0xde0b6b3a7640000"}));
    }

    [[nodiscard]] std::uint64_t epoch_number() const { return session.chain().newest_epoch().number; }

    Consortium consortium;
    const Cli& people = consortium.people();
    const client::Session session = people.session("researcher");
    const chain::Rpc& rpc = session.chain().rpc;
    const std::string dataset = people.publish();
    const std::string first_query = people.json({"query", dataset, kVariant, "--as", "researcher"})["query_id"].dump();
    Arguments parties{"kms-1", "kms-2", "kms-3", "kms-4"};
    Scratch scratch;
};

}  // namespace bioeth::test
