#include <mutex>

#include "committee.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

using CommitteeCrash = ChangingNetwork;

TEST_F(CommitteeCrash, EachPartyIsKilledAtEachStepAndTheNetworkStillDecrypts) {
    consortium.add_key_party("kms-5");
    const Arguments next{"kms-1", "kms-2", "kms-3", "kms-5"};
    std::mutex mutex;
    std::string fatal_step;
    std::string victim;
    std::atomic<pid_t> doomed = 0;
    std::map<std::string, Proxy> proxies;
    for (const std::string name : {"kms-1", "kms-2", "kms-3", "kms-4", "kms-5"}) {
        // The victim takes the step and dies before its reply leaves. The others refuse, so that the run ends there.
        const auto behave = [&, name](const http::Request& request, const Proxy::Forward& forward) {
            std::unique_lock lock{mutex};
            const bool is_fatal = request.path == std::string{protocol::kChangeRoute} + fatal_step;
            const bool is_victim = name == victim;
            // New parties make their shares one after another.
            const bool is_spared = !is_victim && fatal_step == "share";
            lock.unlock();
            if (!is_fatal || is_spared) return forward();
            if (is_victim && forward().status == 200) {
                if (const auto pid = doomed.exchange(0); pid != 0) kill(pid, SIGKILL);
            }
            return http::Response{.status = 400};
        };
        proxies.try_emplace(name, consortium.endpoint(name).url, behave, http::ServerOptions{.listen = "127.0.0.1:0"},
                            64 << 20);
    }
    for (const auto& name : parties) {
        fund(name);
        EXPECT_EQ(consortium.as_operator(name, {"move", "--key-party", proxies.at(name).url()}).status, 0);
    }
    const auto plan = consortium.plan_change(next, {}, [&](const std::string& name) { return proxies.at(name).url(); });
    consortium.approve(plan, parties);
    consortium.approve(plan, {"kms-5"});
    consortium.start_all();

    for (const std::string step : {"contribution", "approval", "probe", "parts", "share", "acceptance", "release"}) {
        for (const auto& name : step == "contribution" || step == "share" || step == "acceptance" ? next : parties) {
            SCOPED_TRACE(name + " at " + step);
            {
                const std::lock_guard lock{mutex};
                fatal_step = step;
                victim = name;
                doomed = consortium.process(name).pid();
            }
            const auto outcome = run_plan(plan);
            ASSERT_NE(outcome.status, 0);
            ASSERT_EQ(doomed, 0) << outcome.err;
            consortium.process(name).wait();
            consortium.start_all();
        }
        expect_first_answer();
    }
    fatal_step = "none";
    ASSERT_EQ(run_plan(plan).status, 0);

    // Before the change is final, and then while they wipe.
    const auto restart_all = [&] {
        for (const auto& [name, proxy] : proxies) consortium.process(name).end(SIGKILL);
        if (!fs::exists(consortium.share_of("kms-4"))) consortium.remove("kms-4");
        consortium.start_all();
        expect_first_answer();
    };
    restart_all();
    consortium.finalize_blocks();
    restart_all();
    parties = next;
    wait_for_wipes();
    expect_first_answer();
}

TEST_F(CommitteeCrash, AChangeThatIsReorganisedAwayLeavesTheOldSharesAtWork) {
    const auto old_share = read_file(consortium.share_of("kms-4"));
    consortium.add_key_party("kms-5");
    const Arguments next{"kms-1", "kms-2", "kms-3", "kms-5"};
    const auto plan = consortium.plan_change(next);
    consortium.approve(plan, parties);
    consortium.approve(plan, {"kms-5"});
    consortium.start_all();
    const auto fork_point = rpc.request("evm_snapshot", Json::array());
    ASSERT_EQ(run_plan(plan).status, 0);
    expect_first_answer();
    // Deep, but not final. Each party has the time to look at the chain twice.
    (void)rpc.request("anvil_mine", Json::array({50}));
    std::this_thread::sleep_for(std::chrono::seconds{3});

    ASSERT_EQ(rpc.request("evm_revert", Json::array({fork_point})), true);
    consortium.finalize_blocks();
    EXPECT_EQ(epoch_number(), 1);
    consortium.process("kms-1").end(SIGKILL);
    expect_first_answer();
    EXPECT_TRUE(read_file(consortium.share_of("kms-4")) == old_share);

    consortium.start_all();
    const auto again = run_plan(plan);
    ASSERT_EQ(again.status, 0) << again.err;
    parties = next;
    wait_for_wipes();
    expect_first_answer();
}

TEST_F(CommitteeCrash, APartyKeepsItsOldShareWhileTheChangeIsFinalButNotConfirmed) {
    change_to(parties);
    const auto old_share = read_file(consortium.share_of("kms-1"));
    consortium.process("kms-1").end(SIGKILL);
    const client::Home home{consortium.operator_of("kms-1").home()};
    auto wary = home.network();
    wary.confirmations = 70;
    wary.save(home.network_path());
    consortium.finalize_blocks();
    consortium.start_all();
    // It looks at the chain every second.
    std::this_thread::sleep_for(std::chrono::seconds{3});
    EXPECT_TRUE(read_file(consortium.share_of("kms-1")) == old_share);
    wait_for_wipes();
}

}  // namespace
}  // namespace bioeth::test
