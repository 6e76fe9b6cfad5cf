#pragma once

#include <mutex>

#include "chain/sender.hpp"
#include "protocol/network.hpp"

namespace bioeth::client {

/// One person's or service's folder: the network that it has joined, its accounts, and what it has downloaded.
class Home {
public:
    explicit Home(fs::path path) : path_{std::move(path)} {}

    [[nodiscard]] const fs::path& path() const { return path_; }
    [[nodiscard]] fs::path network_path() const { return path_ / "network.toml"; }
    [[nodiscard]] fs::path book_folder() const { return path_ / "book"; }
    [[nodiscard]] fs::path released_lists_folder() const { return path_ / "lists"; }
    /// Errc::unreachable when it has joined none.
    [[nodiscard]] protocol::Network network() const;
    /// For http::Endpoint::authority, since libcurl takes certificates only as a file.
    [[nodiscard]] std::string authority_file(const protocol::Network& network) const;
    /// The sender of an account's transactions, which takes turns with other programs that use this home.
    [[nodiscard]] chain::Sender sender(const std::string& account, const chain::Rpc& rpc, chain::ChainId chain,
                                       std::uint64_t confirmations) const;
    /// See chain::expect_own_blocks.
    void expect_own_blocks(const chain::Rpc& rpc, chain::ChainId chain) const;
    /// A private subfolder, made on demand.
    [[nodiscard]] fs::path folder(const fs::path& name) const;

    [[nodiscard]] std::vector<std::string> account_names() const;
    [[nodiscard]] bool has_account(const std::string& name) const;
    [[nodiscard]] fs::path keystore_path(const std::string& name) const;
    /// With no password, a random one is kept beside the keystore, so that only file permissions guard the key.
    chain::Address add_account(const std::string& name, const chain::SigningKey& key,
                               const std::optional<Secret>& password) const;
    /// The password is the one beside the keystore, else in BIOETH_PASSWORD_FILE, else asked for at the terminal.
    [[nodiscard]] chain::SigningKey unlock(const std::string& name) const;

    /// Of a local account's name, or of an address as text.
    [[nodiscard]] chain::Address address_of(const std::string& account) const;
    /// Of the local account that has this address, if one does.
    [[nodiscard]] std::optional<std::string> name_of(const chain::Address& address) const;
    /// Whom the network file says that it belongs to, else the local account's name.
    [[nodiscard]] std::optional<protocol::Member> member_of(const chain::Address& address) const;
    /// That name where there is one, else the address.
    [[nodiscard]] std::string label_of(const chain::Address& address) const;
    [[nodiscard]] std::string labels_of(const std::vector<chain::Address>& accounts) const;
    /// The address, with any name and contact.
    [[nodiscard]] std::string describe(const chain::Address& address) const;

private:
    [[nodiscard]] std::string read_keystore(const std::string& name) const;

    /// Read at their first use, since a report may look up thousands.
    struct Members {
        std::once_flag read;
        std::map<chain::Address, protocol::Member> by_account;
    };

    fs::path path_;
    std::shared_ptr<Members> members_ = std::make_shared<Members>();
};

/// A file's first line.
[[nodiscard]] Secret read_password_file(const fs::path& path);
/// From BIOETH_PASSWORD_FILE, else from the terminal.
[[nodiscard]] Secret ask_password(const std::string& prompt);

}  // namespace bioeth::client
