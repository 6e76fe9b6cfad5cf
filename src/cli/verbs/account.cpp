#include <nlohmann/json.hpp>

#include "chain/keystore.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/network/home.hpp"
#include "protocol/deployment.hpp"

namespace bioeth::cli {
namespace {

struct AccountOptions {
    std::string name;
    std::string keystore;
    std::optional<std::string> password_file;
};

Json entry_of(const client::Home& home, const std::string& name) {
    return {{"name", name},
            {"address", checksummed(home.address_of(name))},
            {"keystore", home.keystore_path(name).string()}};
}

void add(const Context& context, const std::string& name, const chain::SigningKey& key,
         const std::optional<Secret>& password) {
    const client::Home home{context.home()};
    const auto address = home.add_account(name, key, password);
    context.print(entry_of(home, name), checksummed(address));
}

void create(const Context& context, const AccountOptions& options) {
    std::optional<Secret> password;
    if (options.password_file) {
        password = client::read_password_file(*options.password_file);
        if (password->size() == 0) fail(Errc::bad_input, "the first line of {} is empty", *options.password_file);
    }
    add(context, options.name, chain::SigningKey::generate(), password);
    if (!password) note("its password is random and lies beside the keystore, so only file permissions guard the key");
}

void import(const Context& context, const AccountOptions& options) {
    const auto keystore = read_file(options.keystore);
    const std::optional password{options.password_file ? client::read_password_file(*options.password_file)
                                                       : client::ask_password("the keystore's password")};
    add(context, options.name, chain::open_keystore(text_of(keystore), *password), password);
}

/// Of as many as the chain gives, since the accounts must be listed without it too.
std::map<std::string, double> ether_of_accounts(const client::Home& home) {
    std::map<std::string, double> balances;
    if (!fs::exists(home.network_path())) return balances;
    try {
        const protocol::Deployment chain{home.network()};
        for (const auto& name : home.account_names()) balances[name] = chain.rpc.ether_of(home.address_of(name));
    } catch (const Error& error) {
        warn(fmt::format("the balances are left out: {}", error.what()));
    }
    return balances;
}

void list(const Context& context) {
    const client::Home home{context.home()};
    const auto balances = ether_of_accounts(home);
    Json all = Json::array();
    std::string text = "name\taddress\tether";
    for (const auto& name : home.account_names()) {
        all.push_back(entry_of(home, name));
        const auto ether = balances.find(name);
        if (ether != balances.end()) all.back()["ether"] = ether->second;
        text += fmt::format("\n{}\t{}\t{}", name, all.back()["address"].get<std::string>(),
                            ether == balances.end() ? "NA" : fmt::format("{:.6f}", ether->second));
    }
    context.print(all, text);
}

}  // namespace

void add_account_verbs(Command program, const Context& context) {
    auto group = program.group("account", "Manage accounts, which are Ethereum V3 keystores");
    const auto options = std::make_shared<AccountOptions>();
    const auto declare = [&](Command verb) {
        verb.option("name", options->name, "What --as will call it").required().shown_as("NAME");
        verb.option("--password-file", options->password_file, "Its password. Name it in BIOETH_PASSWORD_FILE later")
            .shown_as("FILE");
        return verb;
    };
    declare(group.verb("new", "Make an account and print its address",
                       "bioeth account new north --password-file secret.txt"))
        .action([&context, options] { create(context, *options); });
    auto importing = declare(
        group.verb("import", "Take over a keystore of geth's or cast's", "bioeth account import north keystore.json"));
    importing.option("keystore", options->keystore, "The keystore file").required().shown_as("FILE");
    importing.action([&context, options] { import(context, *options); });
    group.verb("list", "List the accounts, with their addresses and ether", "bioeth account list").action([&context] {
        list(context);
    });
}

}  // namespace bioeth::cli
