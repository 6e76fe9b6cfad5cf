#include "devnet/devnet.hpp"

#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <thread>

#include "ceremony/key_output.hpp"
#include "core/reason.hpp"
#include "devnet/local_chain.hpp"
#include "kms/change_folder.hpp"
#include "service/service.hpp"
#include "service/service_call.hpp"

namespace bioeth::devnet {
namespace {

const std::string kChain = "chain";
const std::string kCoprocessor = "coprocessor-1";
constexpr std::string_view kPortsFormat = "bioeth-ports-v1";
constexpr std::array kPeople{"coordinator", "hospital-1", "hospital-2", "hospital-3",
                             "hospital-4",  "researcher", "outsider"};

std::string address_of(std::uint16_t port) {
    return fmt::format("127.0.0.1:{}", port);
}

bool is_free(std::uint16_t port) try {
    const http::Server probe{{.listen = address_of(port)}};
    return true;
} catch (const Error&) {
    return false;
}

std::string last_line(const fs::path& log) {
    std::ifstream file{log};
    std::string last;
    for (std::string line; std::getline(file, line);) last = line;
    return last;
}

}  // namespace

std::vector<std::string> Devnet::command(const std::vector<std::string>& arguments) const {
    std::vector<std::string> whole{own_program(), "--home", operators_.path()};
    whole.insert(whole.end(), arguments.begin(), arguments.end());
    return whole;
}

void Devnet::run_step(const std::vector<std::string>& arguments, std::string_view step, bool quiet) const {
    const auto log = quiet ? at("run/step.log") : fs::path{};
    if (quiet) fs::remove(log);
    if (wait_for_exit(spawn({.arguments = command(arguments), .output = "/dev/null", .errors = log})) != 0)
        fail(Errc::internal, "{} failed{}", step, quiet ? ": " + last_line(log) : "");
}

std::string Devnet::url_of(std::uint16_t port) {
    return "http://" + address_of(port);
}

fs::path Devnet::share_of(const std::string& name) const {
    return at(fmt::format("keys/party-{}.share", name.substr(name.find('-') + 1)));
}

Devnet::Ports Devnet::saved_ports() const {
    Ports ports;
    std::ifstream file{at("ports")};
    std::string name;
    if (!(file >> name) || name != kPortsFormat) return ports;
    for (std::uint16_t port = 0; file >> name >> port;) ports.emplace_back(name, port);
    return ports;
}

Devnet::Ports Devnet::choose_ports() const {
    auto ports = saved_ports();
    if (ports.empty()) {
        ports = {{kChain, 0}, {kCoprocessor, 0}};
        const auto committee = ceremony::KeysFolder{at("keys")}.public_files().manifest().committee;
        for (unsigned party = 1; party <= committee.parties(); ++party)
            ports.emplace_back(fmt::format("kms-{}", party), 0);
    }
    std::set<std::uint16_t> taken;
    for (const auto& [name, port] : ports) taken.insert(port);
    for (auto& [name, port] : ports) {
        if (port == 0 || (!daemon(name).pid() && !is_free(port))) {
            while (!taken.insert(port = free_port()).second) {
            }
            // The others read the chain's address only when they start.
            if (name == kChain) {
                for (const auto& other : ports) daemon(other.first).stop();
            }
        }
    }
    save_ports(ports);
    return ports;
}

void Devnet::save_ports(const Ports& ports) const {
    std::string saved = fmt::format("{}\n", kPortsFormat);
    for (const auto& [name, port] : ports) saved += fmt::format("{} {}\n", name, port);
    write_file(at("ports"), bytes_of(saved));
}

void Devnet::make_keys(const UpOptions& options, const Notify& notify) const {
    if (fs::exists(at("keys"))) {
        if (options.keys) notify("warning: this network has its keys already, so --keys is ignored");
        return;
    }
    // An interrupted dealer leaves its work behind.
    for (const auto& entry : fs::directory_iterator{operators_.path()}) {
        if (entry.path().filename().string().starts_with(ceremony::PendingKeys::kPrefix)) fs::remove_all(entry);
    }
    if (options.keys) {
        (void)ceremony::KeysFolder{*options.keys}.public_files().manifest();
        fs::copy(*options.keys, at(".bioeth-keys-copy"), fs::copy_options::recursive);
        fs::rename(at(".bioeth-keys-copy"), at("keys"));
        return;
    }
    notify("making the network's keys, once; this takes about a minute");
    run_step({"keygen", "--output", at("keys")}, "making the keys");
}

void Devnet::make_accounts(const Ports& ports) const {
    const auto ensure_account = [](const client::Home& home, const std::string& name) {
        return home.has_account(name) ? home.address_of(name)
                                      : home.add_account(name, chain::SigningKey::generate(), {});
    };
    std::vector funded{ensure_account(operators_, "deployer")};
    for (const auto* name : kPeople) funded.push_back(ensure_account(home_, name));
    for (const auto& [name, port] : std::span{ports}.subspan(1)) ensure_account(operators_, name);
    if (!chain_exists(at(kChain))) create_chain(at(kChain), funded);
}

void Devnet::deploy(const Ports& ports) const {
    if (fs::exists(operators_.network_path())) return;
    std::vector<std::string> arguments{"network",
                                       "deploy",
                                       "--as",
                                       "deployer",
                                       "--rpc",
                                       url_of(ports.front().second),
                                       "--confirmations",
                                       "0",
                                       "--keys",
                                       at("keys/public"),
                                       "--trust",
                                       "--output",
                                       operators_.network_path()};
    for (const auto& [name, port] : std::span{ports}.subspan(1)) {
        arguments.insert(arguments.end(),
                         {name == kCoprocessor ? "--coprocessor" : "--key-party", name + "=" + url_of(port)});
    }
    run_step(arguments, "deploying the contracts");
}

void Devnet::upgrade(const Ports& ports) const {
    const auto before = operators_.network().contracts;
    run_step({"network", "upgrade", "--as", "deployer", "--keys", at("keys/public")}, "upgrading the contracts");
    const auto after = operators_.network().contracts;
    if (before.has_beacons_of(after) && before.council == after.council) return;
    // Services read the network file only when they start.
    for (const auto& [name, port] : std::span{ports}.subspan(1)) daemon(name).stop();
    publish(ports);
}

void Devnet::publish(const Ports& ports) const {
    auto network = operators_.network();
    network.rpc = url_of(ports[0].second);
    network.coordinators = {home_.address_of(kPeople.front())};
    // With a council, the URLs are the chain's.
    if (network.contracts.council.is_zero()) {
        network.coprocessors = {{url_of(ports[1].second)}};
        network.key_parties.clear();
        for (const auto& [name, port] : std::span{ports}.subspan(2)) network.key_parties.push_back(url_of(port));
    }
    network.save(operators_.network_path());
    network.save(home_.network_path());
}

void Devnet::announce(const Ports& ports) const {
    const protocol::Deployment chain{operators_.network()};
    const auto committee = chain.newest_epoch().committee;
    for (const auto& [name, port] : std::span{ports}.subspan(1)) {
        const auto account = operators_.address_of(name);
        const auto place = committee.place_of(account);
        const auto& computing = committee.coprocessors.front();
        if (!place && account != computing.account) continue;
        if ((place ? committee.parties[*place].url : computing.urls.front()) == url_of(port)) continue;
        (void)chain.rpc.request("anvil_setBalance", Json::array({account.hex(), kRichBalance}));
        run_step({"committee", "move", "--as", name, place ? "--key-party" : "--coprocessor", url_of(port)},
                 "moving " + name);
    }
}

bool Devnet::has_left(const std::string& name, const protocol::Committee& current) const {
    if (name == kChain || name == kCoprocessor || fs::exists(share_of(name))) return false;
    const auto account = operators_.address_of(name);
    return !current.place_of(account) && !kms::ChangeFolder{operators_.path(), account}.is_in_use();
}

Devnet::Ports Devnet::dismiss(Ports ports) const {
    const auto current = protocol::Deployment{operators_.network()}.newest_epoch().committee;
    std::erase_if(ports, [&](const auto& service) {
        if (!has_left(service.first, current)) return false;
        daemon(service.first).stop();
        return true;
    });
    save_ports(ports);
    return ports;
}

void Devnet::wait_until_ready(const std::string& name, std::uint16_t port) const {
    constexpr double kPatienceSeconds = 600;
    for (const Stopwatch stopwatch;; std::this_thread::sleep_for(std::chrono::milliseconds{50})) {
        try {
            const http::Endpoint service{name, url_of(port)};
            if (name == kChain) {
                (void)chain::Rpc{service}.block_number();
            } else {
                (void)service::call_service(service, {.path = std::string{protocol::kHealthRoute}});
            }
            return;
        } catch (const Error& error) {
            // It waits for a plan, or to wipe its share.
            if (error.reason() == Reason::not_a_member) return;
            const auto log = daemon(name).log_path();
            if (!daemon(name).pid())
                fail(Errc::unreachable, "{} stopped; the end of {} is: {}", name, log.string(), last_line(log));
            if (stopwatch.seconds() > kPatienceSeconds)
                fail(Errc::unreachable, "{} does not answer; see {}", name, log.string());
        }
    }
}

void Devnet::start(const Ports& services, Lifetime lifetime, const Notify& notify) const {
    for (const auto& [name, port] : services) {
        if (daemon(name).pid()) continue;
        notify("starting " + name);
        std::vector<std::string> arguments{"dev", "chain", "--folder", at(kChain)};
        if (name == kCoprocessor) {
            arguments = {"coprocessor",
                         "--as",
                         name,
                         "--keys",
                         at("keys/public"),
                         "--database",
                         at(name + ".sqlite"),
                         "--coordinator",
                         home_.address_of(kPeople.front()).hex()};
        } else if (name != kChain) {
            arguments = {"kms", "--as", name, "--keys", at("keys/public"), "--share", share_of(name)};
        }
        arguments.insert(arguments.end(), {"--listen", address_of(port)});
        daemon(name).start(command(arguments), lifetime);
    }
    for (const auto& [name, port] : services) wait_until_ready(name, port);
}

void Devnet::up(const UpOptions& options, const Notify& notify) const {
    const bool is_ours =
        fs::exists(operators_.network_path()) &&
        (!fs::exists(home_.network_path()) || home_.network().contracts.acl == operators_.network().contracts.acl);
    if (fs::exists(home_.network_path()) && !is_ours) {
        fail(Errc::bad_input, "{} has joined another network; give the local one its own --home",
             home_.path().string());
    }
    const FileLock lock{home_.folder("devnet/run") / "lock"};
    make_keys(options, notify);
    const auto ports = choose_ports();
    make_accounts(ports);
    start({ports.front()}, options.lifetime, notify);
    deploy(ports);
    publish(ports);
    upgrade(ports);
    announce(ports);
    start(dismiss(ports), options.lifetime, notify);
}

void Devnet::down() const {
    const auto ports = saved_ports();
    for (auto service = ports.rbegin(); service != ports.rend(); ++service) daemon(service->first).stop();
}

std::vector<ServiceStatus> Devnet::status() const {
    std::vector<ServiceStatus> services;
    for (const auto& [name, port] : saved_ports()) services.push_back({name, daemon(name).pid(), url_of(port)});
    return services;
}

}  // namespace bioeth::devnet
