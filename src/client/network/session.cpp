#include "client/network/session.hpp"

#include "core/reason.hpp"
#include "http/backoff.hpp"

namespace bioeth::client {
namespace {

using namespace protocol;

std::string stamp_of(const fs::path& path) {
    return fmt::format("{} {}", fs::file_size(path), fs::last_write_time(path).time_since_epoch().count());
}

/// A damaged dictionary could give a wrong count, so files are hashed at each use. For a large one that would cost
/// more than the query, and it is enough that nothing has written to it since it was checked.
bool is_whole(const fs::path& path, const fs::path& stamp, const Digest& digest) {
    constexpr std::uintmax_t kLargestHashed = 32 << 20;
    if (!fs::exists(path)) return false;
    if (fs::file_size(path) <= kLargestHashed) return sha256(read_file(path)) == digest;
    return fs::exists(stamp) && text_of(read_file(stamp)) == stamp_of(path);
}

}  // namespace

Session::Session(Home home, std::string account, Tiers tiers, Notify notify)
    : home_{std::move(home)},
      account_{std::move(account)},
      tiers_{tiers},
      notify_{std::move(notify)},
      deployment_{home_.network()} {
    home_.expect_own_blocks(deployment_.rpc, network().chain_id);
}

const chain::Sender& Session::sender() const {
    const std::lock_guard lock{loading_};
    if (!sender_) sender_.emplace(home_.sender(account_, deployment_.rpc, network().chain_id, network().confirmations));
    return *sender_;
}

const Digest& Session::key_set() const {
    const std::lock_guard lock{loading_};
    if (!key_set_) key_set_ = deployment_.key_set_id();
    return *key_set_;
}

const KeyManifest& Session::manifest() const {
    const auto& id = key_set();
    const std::lock_guard lock{loading_};
    if (!manifest_) manifest_ = KeyManifest::parse(read_file(cached_file(id)));
    return *manifest_;
}

const PublicKeys& Session::keys() const {
    const auto& set = manifest().keys;
    const std::lock_guard lock{loading_};
    if (!keys_) keys_.emplace(set, [this](const Digest& digest) { return read_file(cached_file(digest)); });
    return *keys_;
}

Epoch Session::epoch() const {
    auto confirmed = deployment_.confirmed_epoch();
    return confirmed.shares.empty() ? with_founding_shares(std::move(confirmed), manifest().committee) : confirmed;
}

void Session::in_epoch(const std::function<void(const Epoch&)>& work) const {
    http::retried([&] {
        const auto before = epoch();
        try {
            work(before);
        } catch (const Error& error) {
            if (error.reason() != Reason::other_epoch && epoch().plan == before.plan) throw;
            throw http::PassingError{error, http::kLongTrouble};
        }
    });
}

fs::path Session::cached_file(const Digest& digest, const std::function<void(const Bytes&)>& validate) const {
    // A stranger may name any file as a dictionary, so files that were validated are kept apart from the rest.
    auto path = home_.folder("cache") / (to_hex(digest) + (validate ? ".valid" : ""));
    const auto stamp = fs::path{path} += ".stamp";
    if (is_whole(path, stamp, digest)) return path;
    const auto file = coprocessors().file(digest);
    if (validate) validate(file);
    write_file(path, file);
    write_file(stamp, bytes_of(stamp_of(path)));
    return path;
}

}  // namespace bioeth::client
