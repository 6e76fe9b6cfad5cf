#include "network/consortium.hpp"

#include <pwd.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "core/reason.hpp"
#include "devnet/local_chain.hpp"
#include "network/ceremony.hpp"
#include "service/service.hpp"
#include "service/service_call.hpp"

namespace bioeth::test {
namespace {

Child start_local_chain(const fs::path& folder, std::uint16_t port, const std::vector<chain::Address>& funded) {
    if (!devnet::chain_exists(folder)) devnet::create_chain(folder, funded);
    return {{bioeth_program(), "dev", "chain", "--folder", folder, "--listen", fmt::format("127.0.0.1:{}", port)},
            folder / "log"};
}

bool succeeds(const std::function<void()>& work) try {
    work();
    return true;
} catch (const Error&) {
    return false;
}

/// Servers refuse to run as root.
Arguments unprivileged(Arguments command) {
    if (geteuid() == 0)
        command.insert(command.begin(), {"/usr/bin/setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"});
    return command;
}

Arguments postgres_command(const std::string& program, Arguments arguments) {
    arguments.insert(arguments.begin(), "/usr/lib/postgresql/15/bin/" + program);
    return program == "initdb" || program == "postgres" ? unprivileged(arguments) : arguments;
}

void wait_for_node(std::uint16_t port) {
    const chain::Rpc rpc{{"the node", fmt::format("http://127.0.0.1:{}", port)}};
    wait_until("the node is up", [&] { return succeeds([&] { (void)rpc.block_number(); }); });
}

}  // namespace

Consortium::Consortium(ConsortiumPlan plan) : tls_{plan.tls} {
    const bool is_dealt = !plan.keys.empty();
    std::vector<Cli> key_parties;
    while (is_dealt ? fs::exists(plan.keys / fmt::format("party-{}.share", key_parties.size() + 1))
                    : key_parties.size() < 4)
        key_parties.emplace_back(operator_of(fmt::format("kms-{}", key_parties.size() + 1)))
            .must({"account", "new", "signer"});
    if (!is_dealt) {
        hold_ceremony(key_parties);
        plan.keys = key_parties.front().home() / "keys";
    }
    public_keys_ = plan.keys / "public";
    const auto trusting = [&](Arguments command) {
        if (is_dealt || plan.coprocessors.size() == 1) command.emplace_back("--trust");
        return command;
    };
    std::vector<chain::Address> funded;
    for (const auto* name :
         {"coordinator", "hospital-1", "hospital-2", "hospital-3", "hospital-4", "researcher", "outsider"}) {
        funded.push_back(chain::parse_address(people_.must({"account", "new", name})));
    }
    const auto port = node_port_ = devnet::free_port();
    const auto rpc = fmt::format("http://127.0.0.1:{}", port);
    node_.emplace(plan.start_node ? plan.start_node(folder_.at("chain"), port, funded)
                                  : start_local_chain(folder_.at("chain"), port, funded));
    wait_for_node(port);

    node_url_ = plan.front_of_node ? plan.front_of_node(rpc) : rpc;
    deploy_ = {"network", "deploy",     "--rpc",           node_url_,
               "--keys",  public_keys_, "--confirmations", std::to_string(plan.confirmations)};
    deploy_ = trusting(deploy_);
    deploy_.insert(deploy_.end(), plan.deploy_options.begin(), plan.deploy_options.end());
    if (tls_) {
        make_certificate(folder_.at("cert.pem"), folder_.at("key.pem"));
        deploy_.insert(deploy_.end(), {"--tls-authority", folder_.at("cert.pem")});
    }
    const auto new_signer = [&](const std::string& name) {
        return operator_of(name).must({"account", "new", "signer"}) + "=";
    };
    for (std::size_t i = 0; i < plan.coprocessors.size(); ++i) {
        const auto name = fmt::format("coprocessor-{}", i + 1);
        auto entry = new_signer(name);
        for (std::size_t worker = 0; worker < plan.coprocessors[i].size(); ++worker) {
            auto arguments = plan.coprocessors[i][worker];
            arguments.insert(arguments.begin(), "coprocessor");
            arguments.insert(arguments.end(), {"--coordinator", funded.front().hex()});
            entry += (worker == 0 ? "" : ",") +
                     add_service(worker == 0 ? name : fmt::format("{}.{}", name, worker + 1), arguments);
        }
        deploy_.insert(deploy_.end(), {"--coprocessor", entry});
    }
    for (int party = 1; const auto& key_party : key_parties) {
        const auto file = fmt::format("party-{}.share", party);
        const auto name = fmt::format("kms-{}", party++);
        const auto& share = shares_[name] = key_party.home() / "keys" / file;
        // A change of the committee wipes it.
        make_private_directory(share.parent_path());
        if (is_dealt) fs::copy(plan.keys / file, share);
        const auto url = add_service(name, {"kms", "--share", share});
        deploy_.insert(deploy_.end(), {"--key-party", account_of(name).hex() + "=" + url});
    }
    people_.must(deployment(network_file()));
    people_.must(trusting({"network", "join", network_file()}));
    for (const auto& [name, service] : services_) join(name);
    start_all();
}

void Consortium::join(const std::string& name) const {
    operator_of(name).must({"network", "join", network_file(), "--rpc", node_url_, "--trust"});
}

chain::Address Consortium::account_of(const std::string& name) const {
    return client::Home{operator_of(name).home()}.address_of("signer");
}

void Consortium::add_key_party(const std::string& name) {
    operator_of(name).must({"account", "new", "signer"});
    join(name);
    add_service(name, {"kms", "--share", shares_[name] = operator_of(name).home() / "party.share"});
}

std::string Consortium::add_coprocessor(const std::string& name) {
    const auto account = operator_of(name).must({"account", "new", "signer"});
    join(name);
    const auto coordinator = client::Home{people_.home()}.address_of("coordinator");
    return account + "=" + add_service(name, {"coprocessor", "--joining", "--coordinator", coordinator.hex()});
}

Outcome Consortium::as_operator(const std::string& name, Arguments arguments) const {
    arguments.insert(arguments.begin(), {"--as", "signer", "committee"});
    return operator_of(name).attempt(arguments);
}

std::string Consortium::plan_change(const Arguments& key_parties, const Arguments& options,
                                    const std::function<std::string(const std::string&)>& url_of) const {
    auto plan = folder_.at(to_hex(random_bytes(4)) + ".plan");
    Arguments command{"committee", "plan", "-o", plan};
    for (const auto& name : key_parties) {
        const auto offer = folder_.at(name + ".offer");
        operator_of(name).must(
            {"committee", "offer", "--url", url_of ? url_of(name) : endpoint(name).url, "-o", offer, "--as", "signer"});
        command.insert(command.end(), {"--key-party", offer});
    }
    command.insert(command.end(), options.begin(), options.end());
    people_.must(command);
    return plan;
}

void Consortium::approve(const std::string& plan, const Arguments& key_parties) const {
    for (const auto& name : key_parties)
        operator_of(name).must({"committee", "approve", plan, "--yes", "--as", "signer"});
}

void Consortium::restart_chain() {
    node_.emplace(start_local_chain(folder_.at("chain"), node_port_, {}));
    wait_for_node(node_port_);
}

void Consortium::finalize_blocks() const {
    (void)people_.session("coordinator").chain().rpc.request("anvil_mine", Json::array({65}));
}

Arguments Consortium::deployment(const std::string& output) const {
    auto command = deploy_;
    command.insert(command.end(), {"-o", output});
    return command;
}

std::string Consortium::logs() const {
    std::string text;
    for (const auto& [name, service] : services_) text += service.process->out() + service.process->err();
    return text;
}

std::string Consortium::add_service(const std::string& name, Arguments arguments) {
    auto port = devnet::free_port();
    while (std::ranges::any_of(services_, [&](const auto& other) { return other.second.port == port; }))
        port = devnet::free_port();
    arguments.insert(arguments.begin(), {bioeth_program(), "--home", operator_of(name).home(), "--as", "signer"});
    arguments.insert(arguments.end(), {"--keys", public_keys_, "--listen", fmt::format("127.0.0.1:{}", port)});
    if (tls_)
        arguments.insert(arguments.end(), {"--tls-cert", folder_.at("cert.pem"), "--tls-key", folder_.at("key.pem")});
    services_.try_emplace(name, Service{port, arguments});
    return endpoint(name).url;
}

http::Endpoint Consortium::endpoint(const std::string& name) const {
    return {name, fmt::format("{}://127.0.0.1:{}", tls_ ? "https" : "http", services_.at(name).port),
            tls_ ? folder_.at("cert.pem") : ""};
}

http::ServerOptions Consortium::tls_options() const {
    return {"127.0.0.1:0", folder_.at("cert.pem"), folder_.at("key.pem")};
}

Cli Consortium::people_with(const std::function<void(protocol::Network&)>& change) const {
    const client::Home home{folder_.at("people-" + to_hex(random_bytes(4)))};
    make_private_directory(home.path());
    for (const auto* shared : {"accounts", "cache", "locks"})
        fs::create_symlink(client::Home{people_.home()}.folder(shared), home.path() / shared);
    auto network = client::Home{people_.home()}.network();
    forget_council(network);
    change(network);
    network.save(home.network_path());
    return Cli{home.path()};
}

void Consortium::reconfigure(const std::string& name, Arguments further) {
    if (process(name).pid() != 0) process(name).end(SIGTERM);
    services_.at(name).further = std::move(further);
}

void Consortium::empty(const std::string& name) {
    if (process(name).pid() != 0) process(name).end(SIGKILL);
    for (const auto* suffix : {"", "-wal", "-shm"}) fs::remove(database_of(name) += suffix);
}

void Consortium::start_all() {
    for (auto& [name, service] : services_) {
        auto arguments = service.arguments;
        arguments.insert(arguments.end(), service.further.begin(), service.further.end());
        if (!service.process || service.process->pid() == 0) service.process.emplace(arguments, folder_.at(name));
    }
    for (const auto& entry : services_) {
        const auto& process = *entry.second.process;
        wait_until(entry.first + " is healthy", [&] {
            ensure(process.err().find("bioeth: error") == std::string::npos, process.err());
            try {
                (void)service::call_service(endpoint(entry.first), {.path = "/healthz"});
                return true;
            } catch (const Error& error) {
                return error.reason() == Reason::not_a_member;
            }
        });
    }
}

double metric(const http::Endpoint& service, const std::string& series) {
    // From an address of its own, so that watching a service uses up nobody's requests.
    const auto page = "\n" + fetch(service, {.path = "/metrics", .from = "127.0.0.200"}).body;
    const auto at = page.find("\n" + series + " ");
    return at == std::string::npos ? 0 : std::stod(page.substr(at + series.size() + 2));
}

Postgres::Postgres() {
    if (geteuid() == 0) {
        const auto* account = getpwnam("postgres");
        ensure(account != nullptr && chown(folder_.path().c_str(), account->pw_uid, account->pw_gid) == 0,
               "PostgreSQL is installed");
    }
    tool("initdb", {"--pgdata", folder_.at("data"), "--username", "postgres", "--auth", "trust", "--no-sync"});
    start();
}

void Postgres::restart() {
    server_->end(SIGQUIT);
    start();
}

std::string Postgres::pooled(const std::string& database) {
    const auto port = devnet::free_port();
    const auto settings = folder_.write(
        "pgbouncer.ini",
        fmt::format("[databases]\n* = host={0}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = "
                    "{1}\nunix_socket_dir = {0}\n"
                    "auth_type = trust\nauth_file = {2}\npool_mode = transaction\nserver_login_retry = 1\n",
                    folder_.path().string(), port, folder_.write("users.txt", R"("postgres" "")")));
    pooler_.emplace(unprivileged({"/usr/sbin/pgbouncer", settings}), folder_.at("pgbouncer"));
    auto through = fmt::format("postgresql://postgres@127.0.0.1:{}/{}", port, database);
    wait_until("PgBouncer is up", [&] {
        return run(postgres_command("pg_isready", {"--dbname", through})).status == 0;
    });
    return through;
}

void Postgres::start() {
    server_.emplace(
        postgres_command("postgres", {"-D", folder_.at("data"), "-k", folder_.path(), "-c", "listen_addresses="}),
        folder_.at("log"));
    wait_until("PostgreSQL is up", [&] {
        return run(postgres_command("pg_isready", {"--dbname", url("postgres")})).status == 0;
    });
}

std::string Postgres::url(const std::string& database) const {
    return fmt::format("postgresql://postgres@/{}?host={}", database, folder_.path().string());
}

std::string Postgres::create(const std::string& database) const {
    tool("createdb", {"--maintenance-db", url("postgres"), database});
    return url(database);
}

std::string Postgres::tool(const std::string& program, const Arguments& arguments) const {
    const auto [status, out, err] = run(postgres_command(program, arguments));
    ensure(status == 0, program + " failed: " + err);
    return out;
}

}  // namespace bioeth::test
