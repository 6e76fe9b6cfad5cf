#include "client/operate/deployment_journal.hpp"

#include <nlohmann/json.hpp>
#include <thread>

#include "core/clock.hpp"
#include "core/hash.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"

namespace bioeth::client {
namespace {

constexpr std::string_view kFormat = "bioeth-deployment-v1";

/// An earlier run's transaction was mined just as this run signed its own.
struct Overtaken : Error {
    explicit Overtaken(chain::Receipt earlier)
        : Error{Errc::refused, "the step is done"}, receipt{std::move(earlier)} {}

    chain::Receipt receipt;
};

}  // namespace

DeploymentJournal::DeploymentJournal(fs::path path, chain::Rpc rpc, const chain::Sender& sender)
    : path_{std::move(path)}, lock_{path_.parent_path() / ".lock"}, rpc_{std::move(rpc)}, sender_{sender} {
    if (fs::exists(path_)) {
        load();
    } else {
        first_block_ = rpc_.block_number();
    }
    for (const auto& step : steps_) rpc_.expect_block(step.block, unix_time());
}

void DeploymentJournal::fail_unusable(std::string_view cause) const {
    fail(Errc::bad_input, "the unfinished deployment cannot go on, since {}; remove {} to deploy afresh", cause,
         path_.string());
}

void DeploymentJournal::load() {
    const auto file = read_file(path_);
    try {
        const auto stored = Json::parse(file);
        if (stored.at("format") != kFormat) fail(Errc::bad_input, "another format");
        first_block_ = stored.at("first_block");
        for (const auto& each : stored.at("steps")) {
            Step step{Digest::parse(each.at("call").get<std::string>()), each.at("nonce"), {}, each.at("block")};
            for (const auto& hash : each.at("hashes")) step.hashes.push_back(Digest::parse(hash.get<std::string>()));
            if (each.contains("created")) step.created = chain::Address::parse(each["created"].get<std::string>());
            steps_.push_back(std::move(step));
        }
    } catch (const std::exception&) {
        fail_unusable("its journal is damaged or of a newer version");
    }
}

void DeploymentJournal::save() const {
    Json steps = Json::array();
    for (const auto& [call, nonce, hashes, block, created] : steps_) {
        Json step{{"call", call.hex()}, {"nonce", nonce}, {"hashes", Json::array()}, {"block", block}};
        for (const auto& hash : hashes) step["hashes"].push_back(hash.hex());
        if (created) step["created"] = created->hex();
        steps.push_back(std::move(step));
    }
    write_file(path_, bytes_of(Json{{"format", kFormat}, {"first_block", first_block_}, {"steps", steps}}.dump(2)),
               Visibility::owner);
}

std::optional<chain::Receipt> DeploymentJournal::earlier_success(const Step& step) const {
    if (step.hashes.empty()) return std::nullopt;
    for (const Stopwatch stopwatch;; std::this_thread::sleep_for(std::chrono::milliseconds{200})) {
        const bool is_nonce_used = rpc_.nonce(sender_.address(), false) > step.nonce;
        for (const auto& hash : step.hashes) {
            if (auto receipt = rpc_.receipt(hash)) return receipt->succeeded ? receipt : std::nullopt;
        }
        // A node that lags may not have the receipt yet. After that time, some other transaction has taken the nonce.
        if (!is_nonce_used || stopwatch.seconds() > chain::kLongestLagSeconds) return std::nullopt;
    }
}

chain::Receipt DeploymentJournal::send(Step& step, const chain::Call& call) try {
    const auto note_signed = [&](const chain::Sent& sent) {
        if (sent.nonce != step.nonce) {
            if (auto receipt = earlier_success(step)) throw Overtaken{std::move(*receipt)};
            step.hashes.clear();
        }
        step.nonce = sent.nonce;
        step.hashes.push_back(sent.hashes.back());
        save();
    };
    return sender_.send(call, {.on_signed = note_signed});
} catch (const Overtaken& overtaken) {
    return overtaken.receipt;
} catch (const Error& error) {
    // An upgrade that was mined meanwhile makes the same call revert.
    if (auto receipt = error.code() == Errc::refused ? earlier_success(step) : std::nullopt) return *receipt;
    if (error.reason() == Reason::reverted || (error.code() == Errc::refused && error.reason() == Reason::other))
        fail_unusable(fmt::format("step {} fails, as it would if it were done and the node had lost its receipt ({})",
                                  next_, error.what()));
    throw error.reworded(fmt::format("{}\nThe same command goes on from here, step {}.", error.what(), next_));
}

std::optional<chain::Address> DeploymentJournal::step(const chain::Call& call) {
    const auto digest = Sha256{}.add(call.to.value_or(chain::Address{})).add(call.data).finish();
    if (next_ == steps_.size()) steps_.push_back({digest});
    auto& step = steps_[next_++];
    if (step.call != digest)
        fail_unusable("it began under another release, or with other URLs or another --host-owner");
    if (step.block == 0) {
        auto receipt = earlier_success(step);
        if (!receipt) receipt = send(step, call);
        rpc_.expect_block(receipt->block, unix_time());
        step.block = receipt->block;
        step.created = receipt->created;
        save();
    } else if (step.created ? !rpc_.has_code(*step.created) : rpc_.nonce(sender_.address(), false) <= step.nonce) {
        fail_unusable(fmt::format("the chain no longer has its step {}", next_));
    }
    return step.created;
}

void DeploymentJournal::close() const {
    fs::remove(path_);
}

}  // namespace bioeth::client
