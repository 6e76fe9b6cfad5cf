#include "chain/outbox.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <nlohmann/json.hpp>
#include <set>

#include "core/json.hpp"
#include "core/number.hpp"

namespace bioeth::chain {
namespace {

constexpr std::string_view kFormat = "bioeth-transaction-v1";

/// A file of its own, since saving replaces the slip's.
fs::path lock_of(fs::path slip) {
    return slip += ".lock";
}

void read_slip(const fs::path& path, Slip& slip) try {
    const auto stored = Json::parse(read_file(path));
    if (stored.at("format") != kFormat) fail(Errc::bad_input, "another format");
    const auto& to = stored.at("to");
    slip.transaction = {ChainId{stored.at("chain").get<std::uint64_t>()},
                        stored.at("nonce"),
                        stored.at("priority_fee"),
                        stored.at("max_fee"),
                        stored.at("gas"),
                        {to.is_null() ? std::nullopt : std::optional{Address::parse(to.get<std::string>())},
                         from_hex(stored.at("data").get<std::string>())}};
    slip.purpose = Digest::parse(stored.at("purpose").get<std::string>());
    for (const auto& hash : stored.at("hashes")) slip.hashes.push_back(Digest::parse(hash.get<std::string>()));
} catch (const std::exception&) {
    fail(Errc::bad_input, "{} is damaged or of a newer version; remove it once this account has no transaction waiting",
         path.string());
}

}  // namespace

std::optional<Slip> Slip::take(const fs::path& path) {
    auto lock = Descriptor::open(lock_of(path), O_RDWR | O_CREAT);
    if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0) return std::nullopt;
    Slip slip{path, std::move(lock)};
    if (fs::exists(path)) read_slip(path, slip);
    return slip;
}

bool Slip::is_recent() const {
    return fs::file_time_type::clock::now() - fs::last_write_time(path_) < std::chrono::hours{1};
}

void Slip::save() const {
    const auto& [chain, nonce, priority_fee, max_fee, gas, call] = transaction;
    Json stored{{"format", kFormat},
                {"chain", number_of(chain)},
                {"nonce", nonce},
                {"priority_fee", priority_fee},
                {"max_fee", max_fee},
                {"gas", gas},
                {"to", call.to ? Json(call.to->hex()) : Json{}},
                {"data", to_hex0x(call.data)},
                {"purpose", purpose.hex()},
                {"hashes", Json::array()}};
    for (const auto& hash : hashes) stored["hashes"].push_back(hash.hex());
    write_file(path_, bytes_of(stored.dump()), Visibility::owner);
}

void Slip::discard() const {
    // One that stays behind is discarded by the next program.
    std::error_code ignored;
    fs::remove(path_, ignored);
    fs::remove(lock_of(path_), ignored);
}

void Slip::file_away() const {
    if (hashes.size() > 1) fs::rename(path_, path_.parent_path() / hashes.front().hex());
    discard();
}

Outbox::Outbox(fs::path folder) : folder_{std::move(folder)} {
    make_private_directory(folder_);
    std::set<std::uint64_t> nonces;
    for (const auto& entry : fs::directory_iterator{folder_}) {
        if (const auto nonce = parse_digits(entry.path().filename().string())) nonces.insert(*nonce);
    }
    for (const auto nonce : nonces) {
        auto slip = Slip::take(folder_ / std::to_string(nonce));
        if (!slip) {
            next_nonce = nonce + 1;
        } else if (slip->hashes.empty()) {
            slip->discard();
        } else {
            abandoned.push_back(std::move(*slip));
        }
    }
}

Slip Outbox::filed(std::uint64_t nonce, const std::vector<Digest>& hashes) const {
    Slip slip{folder_ / hashes.at(0).hex(), Descriptor{}};
    slip.transaction.nonce = nonce;
    if (fs::exists(slip.path_)) {
        read_slip(slip.path_, slip);
    } else {
        slip.hashes = hashes;
    }
    return slip;
}

Slip Outbox::open(std::uint64_t nonce) const {
    auto slip = Slip::take(folder_ / std::to_string(nonce));
    ensure(slip.has_value(), "a new nonce has no holder");
    return std::move(*slip);
}

}  // namespace bioeth::chain
