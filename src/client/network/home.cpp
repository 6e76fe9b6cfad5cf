#include "client/network/home.hpp"

#include <sodium.h>
#include <unistd.h>

#include <cstring>

#include "chain/keystore.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

void check_name(const std::string& name) {
    constexpr std::size_t kLongest = 40;
    const auto is_allowed = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || std::strchr("._-", letter) != nullptr;
    };
    if (name.empty() || name.size() > kLongest || name.starts_with("0x") ||
        std::isalnum(static_cast<unsigned char>(name[0])) == 0 || !std::ranges::all_of(name, is_allowed)) {
        // The text is withheld, in case it is a private key.
        fail(Errc::bad_input,
             "an account's name is 1 to {} letters, digits, dots, dashes and underscores, and no address", kLongest);
    }
}

fs::path password_beside(fs::path keystore) {
    return keystore.replace_extension("password");
}

}  // namespace

Secret read_password_file(const fs::path& path) {
    const Secret file{read_file(path)};
    auto line = text_of(file.expose());
    if (line.starts_with("\xef\xbb\xbf")) line.remove_prefix(3);
    return Secret{to_bytes(bytes_of(line.substr(0, line.find_first_of("\r\n"))))};
}

Secret ask_password(const std::string& prompt) {
    if (const char* path = std::getenv("BIOETH_PASSWORD_FILE"); path != nullptr && *path != '\0')
        return read_password_file(path);
    char* typed = isatty(STDIN_FILENO) == 1 ? getpass((prompt + ": ").c_str()) : nullptr;
    if (typed == nullptr)
        fail(Errc::bad_input, "{} is needed: name a file that holds it in BIOETH_PASSWORD_FILE", prompt);
    Secret password{to_bytes(bytes_of(typed))};
    sodium_memzero(typed, password.size());
    return password;
}

protocol::Network Home::network() const {
    if (!fs::exists(network_path())) {
        fail(Errc::unreachable, "there is no network in {}; run `bioeth dev up` or `bioeth network join FILE`",
             path_.string());
    }
    auto network = protocol::Network::load(network_path());
    network.authority_file = authority_file(network);
    return network;
}

std::string Home::authority_file(const protocol::Network& network) const {
    if (network.authority.empty()) return {};
    const auto path = folder("cache") / (to_hex(sha256(bytes_of(network.authority))) + ".pem");
    if (!fs::exists(path)) write_file(path, bytes_of(network.authority));
    return path;
}

chain::Sender Home::sender(const std::string& account, const chain::Rpc& rpc, chain::ChainId chain,
                           std::uint64_t confirmations) const {
    auto key = unlock(account);
    const auto nonce_lock = folder("locks") / key.address().hex();
    return {rpc, chain, std::move(key), nonce_lock, confirmations};
}

void Home::expect_own_blocks(const chain::Rpc& rpc, chain::ChainId chain) const {
    chain::expect_own_blocks(rpc, chain, path_ / "locks");
}

fs::path Home::folder(const fs::path& name) const {
    make_private_directory(path_);
    make_private_directory(path_ / name);
    return path_ / name;
}

fs::path Home::keystore_path(const std::string& name) const {
    check_name(name);
    return path_ / "accounts" / (name + ".json");
}

bool Home::has_account(const std::string& name) const {
    return fs::exists(keystore_path(name));
}

std::vector<std::string> Home::account_names() const {
    std::vector<std::string> names;
    std::error_code no_folder;
    for (const auto& entry : fs::directory_iterator{path_ / "accounts", no_folder}) {
        if (entry.path().extension() == ".json") names.push_back(entry.path().stem());
    }
    std::ranges::sort(names);
    return names;
}

chain::Address Home::add_account(const std::string& name, const chain::SigningKey& key,
                                 const std::optional<Secret>& password) const {
    const auto path = keystore_path(name);
    const FileLock lock{folder("accounts") / ".lock"};
    if (fs::exists(path)) fail(Errc::bad_input, "there is already an account named {}", name);
    if (password) {
        fs::remove(password_beside(path));
        write_new_secret_file(path, bytes_of(seal_keystore(key, *password, chain::PasswordKind::chosen)));
        return key.address();
    }
    const Secret entropy = Secret::random(32);
    Secret digits{2 * entropy.size() + 1};
    sodium_bin2hex(reinterpret_cast<char*>(digits.expose_mutable().data()), digits.size(), entropy.expose().data(),
                   entropy.size());
    const Secret random{to_bytes(digits.expose().first(2 * entropy.size()))};
    write_file(password_beside(path), random.expose(), Visibility::owner);
    write_new_secret_file(path, bytes_of(seal_keystore(key, random, chain::PasswordKind::random)));
    return key.address();
}

std::string Home::read_keystore(const std::string& name) const {
    if (!has_account(name)) fail(Errc::bad_input, "there is no account named {}; see `bioeth account list`", name);
    return std::string{text_of(read_file(keystore_path(name)))};
}

chain::SigningKey Home::unlock(const std::string& name) const {
    const auto keystore = read_keystore(name);
    const auto beside = password_beside(keystore_path(name));
    const auto password = fs::exists(beside) ? read_password_file(beside) : ask_password("the password of " + name);
    try {
        return chain::open_keystore(keystore, password);
    } catch (const Error& error) {
        fail(error.code(), "{}: {}", keystore_path(name).string(), error.what());
    }
}

chain::Address Home::address_of(const std::string& account) const {
    if (account.starts_with("0x")) return chain::parse_address(account);
    const auto stated = chain::keystore_address(read_keystore(account));
    return stated ? *stated : unlock(account).address();
}

std::optional<std::string> Home::name_of(const chain::Address& address) const {
    for (const auto& name : account_names()) {
        if (chain::keystore_address(text_of(read_file(path_ / "accounts" / (name + ".json")))) == address) return name;
    }
    return std::nullopt;
}

std::optional<protocol::Member> Home::member_of(const chain::Address& address) const {
    std::call_once(members_->read, [this] {
        if (fs::exists(network_path())) members_->by_account = protocol::Network::load(network_path()).members;
    });
    if (const auto found = members_->by_account.find(address); found != members_->by_account.end())
        return found->second;
    const auto name = name_of(address);
    return name ? std::optional{protocol::Member{*name, {}}} : std::nullopt;
}

std::string Home::label_of(const chain::Address& address) const {
    const auto member = member_of(address);
    return member ? member->name : checksummed(address);
}

std::string Home::labels_of(const std::vector<chain::Address>& accounts) const {
    std::vector<std::string> labels;
    labels.reserve(accounts.size());
    for (const auto& account : accounts) labels.push_back(label_of(account));
    return join(labels, ", ");
}

std::string Home::describe(const chain::Address& address) const {
    const auto member = member_of(address);
    if (!member) return checksummed(address);
    return fmt::format("{} ({}{})", checksummed(address), member->name,
                       member->contact.empty() ? "" : ", " + member->contact);
}

}  // namespace bioeth::client
