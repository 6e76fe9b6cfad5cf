#include <nlohmann/json.hpp>
#include <thread>

#include "core/clock.hpp"
#include "core/reason.hpp"
#include "devnet/devnet.hpp"
#include "devnet/local_chain.hpp"
#include "fhe/keys/threshold.hpp"
#include "kms/change_folder.hpp"

namespace bioeth::devnet {
namespace {

const std::string kPlanFile = "change.plan";
/// anvil calls a block final under two epochs of 32.
constexpr std::uint64_t kBlocksToFinality = 65;

bool can_go_on(const protocol::Deployment& chain, const fs::path& plan_file) try {
    if (!fs::exists(plan_file)) return false;
    const auto plan = committee::Plan::parse(read_file(plan_file));
    if (chain.council().plan(plan.id()).enacted == 0) require_possible(chain, plan);
    return true;
} catch (const Error& error) {
    if (error.reason() != Reason::plan_refused) throw;
    return false;
}

/// An earlier party's name is never given again, since its account stays.
std::vector<std::string> next_parties(const client::Home& operators, const protocol::Committee& current,
                                      const ReshareOptions& options) {
    const auto count = options.parties.value_or(current.size());
    const auto bounded = static_cast<unsigned>(std::min<std::uint64_t>(count, 1000));
    std::ignore = fhe::Committee{bounded, (std::max(bounded, 1U) - 1) / 3};
    std::vector<std::string> names;
    for (const auto& seat : current.parties) names.push_back(operators.name_of(seat.account).value());
    for (const auto& leaving : options.replace) {
        const auto seat = std::ranges::find(names, leaving.starts_with("kms-") ? leaving : "kms-" + leaving);
        if (seat == names.end())
            fail(Errc::bad_input, "'{}' is not the number of a key party; see `bioeth dev status`", printable(leaving));
        seat->clear();
    }
    names.resize(count);
    for (unsigned number = 1; auto& name : names) {
        while (name.empty()) {
            if (const auto fresh = fmt::format("kms-{}", number++); !operators.has_account(fresh)) name = fresh;
        }
    }
    return names;
}

}  // namespace

void Devnet::plan_change(const ReshareOptions& options) const {
    const protocol::Deployment chain{operators_.network()};
    // This chain's clock stands still between transactions, and the council holds a plan's expiry against it.
    (void)chain.rpc.request("evm_mine", Json::array({std::max(unix_time(), chain.rpc.recent_block().timestamp + 1)}));
    std::vector<std::string> planning{"committee", "plan", "--output", at(kPlanFile)};
    auto ports = saved_ports();
    for (const auto& name : next_parties(operators_, chain.newest_epoch().committee, options)) {
        auto service = std::ranges::find(ports, name, &Ports::value_type::first);
        if (service == ports.end()) {
            operators_.add_account(name, chain::SigningKey::generate(), {});
            auto port = free_port();
            while (std::ranges::count(ports, port, &Ports::value_type::second) > 0) port = free_port();
            service = ports.emplace(ports.end(), name, port);
        }
        const auto offer = at("run") / (name + ".offer");
        run_step({"committee", "offer", "--as", name, "--url", url_of(service->second), "--output", offer},
                 "the offer of " + name);
        planning.insert(planning.end(), {"--key-party", offer});
    }
    save_ports(ports);
    run_step(planning, "making the plan");
}

void Devnet::wait_for_wipes(const Ports& ports) const {
    constexpr double kPatienceSeconds = 120;
    const protocol::Deployment chain{operators_.network()};
    (void)chain.rpc.request("anvil_mine", Json::array({kBlocksToFinality}));
    const auto epoch = chain.newest_epoch();
    const Stopwatch stopwatch;
    for (const auto& [name, port] : std::span{ports}.subspan(2)) {
        const auto account = operators_.address_of(name);
        const auto place = epoch.committee.place_of(account);
        const auto is_settled = [&, share = share_of(name)] {
            if (!kms::ChangeFolder{operators_.path(), account}.plans().empty()) return false;
            return place ? fs::exists(share) && sha256(Secret{read_file(share)}.expose()) == epoch.shares[*place]
                         : !fs::exists(share);
        };
        // Being asked makes it look at the chain at once.
        for (wait_until_ready(name, port); !is_settled(); std::this_thread::sleep_for(std::chrono::milliseconds{100})) {
            if (stopwatch.seconds() > kPatienceSeconds)
                fail(Errc::unreachable, "{} has not wiped its old share; see {}", name,
                     daemon(name).log_path().string());
        }
    }
}

std::uint64_t Devnet::reshare(const ReshareOptions& options, const Notify& notify) const {
    const auto services = status();
    if (services.empty() || !services.front().pid)
        fail(Errc::unreachable, "the local network is down; run `bioeth dev up`");
    const FileLock lock{at("run/lock")};
    const protocol::Deployment chain{operators_.network()};
    if (can_go_on(chain, at(kPlanFile))) {
        notify("going on with the change that was cut short, whatever the options say");
    } else {
        plan_change(options);
    }
    const auto plan = committee::Plan::parse(read_file(at(kPlanFile)));
    const auto current = chain.newest_epoch();
    const auto ports = dismiss(saved_ports());
    for (const auto& [name, port] : std::span{ports}.subspan(2)) {
        const auto account = operators_.address_of(name);
        if (current.number == plan.epoch && (current.committee.place_of(account) || plan.committee().place_of(account)))
            run_step({"committee", "approve", at(kPlanFile), "--yes", "--as", name}, "the approval of " + name, true);
    }
    start(ports, Lifetime::detached, notify);
    run_step({"committee", "run", at(kPlanFile), "--as", "deployer"}, "the change");
    wait_for_wipes(ports);
    std::ignore = dismiss(ports);
    fs::remove(at(kPlanFile));
    return plan.epoch + 1;
}

}  // namespace bioeth::devnet
