#include "ceremony/channel.hpp"

#include <thread>

#include "fhe/batch/blake3.hpp"

namespace bioeth::ceremony {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::string_view kStopLabel = "stop";
constexpr std::size_t kLongestLastWord = 600;
constexpr std::chrono::seconds kFirstReminder{5};
constexpr std::chrono::minutes kLaterReminders{1};
constexpr std::chrono::milliseconds kLeastPause{200};

/// Runs `work` for each founder at once. The first failure stops the others, and is thrown.
void for_each_at_once(const std::vector<unsigned>& founders, const std::stop_token& interrupted,
                      const std::function<void(unsigned, const std::stop_token&)>& work) {
    std::stop_source stop;
    const std::stop_callback pass_on{interrupted, [&stop] { stop.request_stop(); }};
    std::exception_ptr failure;
    {
        std::vector<std::jthread> threads;
        threads.reserve(founders.size());
        for (const auto founder : founders) {
            threads.emplace_back([&, founder] {
                try {
                    work(founder, stop.get_token());
                } catch (...) {
                    if (stop.request_stop()) failure = std::current_exception();
                }
            });
        }
    }
    if (failure) std::rethrow_exception(failure);
    if (stop.stop_requested()) fail(Errc::unreachable, "the ceremony was interrupted");
}

}  // namespace

Channel::Channel(Setting setting)
    : setting_{std::move(setting)}, plan_digest_{plan().digest()}, self_{plan().place_of(key().address())} {
    for (unsigned founder = 0; founder < kFounders; ++founder) {
        if (founder != self_) others_.push_back(founder);
    }
}

void Channel::blame(unsigned founder, std::string_view deed) const {
    fail(Errc::refused, "{} {}", plan().name_of(founder), deed);
}

Heading Channel::heading(unsigned sender, unsigned recipient, const std::string& label) const {
    return {plan_digest_, transcript_, step_, sender, recipient, label};
}

Outbox::Letter Channel::wait_for(unsigned sender, std::size_t limit, const std::stop_token& stop) {
    const auto& patience = setting_.patience;
    const auto start = Clock::now();
    // The sender may still be waiting for someone who is late, and must be the first to give up.
    const auto longest = step_ == 0   ? patience.to_start
                         : step_ == 1 ? patience.to_start + patience.at_work
                                      : patience.at_work;
    auto last_answer = start;
    auto next_reminder = start + kFirstReminder;
    while (!stop.stop_requested()) {
        std::string trouble;
        const auto asked = Clock::now();
        try {
            const auto letter = setting_.post.fetch(sender, step_, limit, stop);
            is_there_[sender] = true;
            if (letter) return letter;
            last_answer = Clock::now();
        } catch (const Error& error) {
            if (stop.stop_requested()) break;
            if (error.code() != Errc::unreachable) blame(sender, error.what());
            is_there_[sender] = false;
            trouble = fmt::format(": {}", error.what());
        }
        std::this_thread::sleep_until(asked + kLeastPause);
        const auto now = Clock::now();
        const auto waited = describe_duration(std::chrono::duration<double>(now - start).count());
        if (now > start + longest || (step_ > 0 && now > last_answer + patience.away)) {
            is_there_[sender] = false;
            fail(Errc::unreachable, "{} has been silent for {}{}", plan().name_of(sender), waited, trouble);
        }
        if (now < next_reminder) continue;
        notify(fmt::format("waiting for {}, {} so far{}", plan().name_of(sender), waited, trouble));
        next_reminder = now + kLaterReminders;
    }
    fail(Errc::unreachable, "the ceremony was interrupted");
}

Channel::Received Channel::check(Outbox::Letter letter, const Heading& expected, std::size_t limit) const {
    const auto sender = expected.sender;
    const auto [heading, signature, body] = [&] {
        try {
            return Message::decode(*letter);
        } catch (const Error& error) {
            blame(sender, fmt::format("sent a message that cannot be read: {}", error.what()));
        }
    }();
    const auto digest = fhe::blake3(body);
    if (chain::recover_signer(heading.signed_digest(digest), signature) != plan().founders.at(sender).account)
        blame(sender, "sent a message that lacks its signature, unless something on the way changed it");
    if (heading.plan != expected.plan) blame(sender, "sent a message of another plan");
    if (heading.sender != sender || heading.recipient != self_)
        blame(sender, "sent a message that is meant for another");
    if (heading.label == kStopLabel)
        blame(sender, fmt::format("has stopped, and says: {}", printable(text_of(body), kLongestLastWord)));
    if (heading.step != expected.step || heading.label != expected.label) {
        blame(sender, fmt::format("sent '{}' of step {} in place of '{}' of step {}", printable(heading.label),
                                  heading.step, expected.label, expected.step));
    }
    if (heading.transcript != expected.transcript) blame(sender, "sent a message of another first round");
    if (body.size() > limit) blame(sender, fmt::format("sent too long a message for '{}'", expected.label));
    return {std::move(letter), body, digest, signature};
}

ByFounder<Channel::Received> Channel::exchange(const std::string& label, const ByFounder<ByteView>& bodies,
                                               std::size_t limit) {
    for (const auto other : others_) {
        auto message = signed_message(heading(self_, other, label), bodies[other], key());
        sent_ += message.size();
        setting_.post.outbox().put(other, step_, std::move(message));
    }
    ByFounder<Received> received;
    for_each_at_once(others_, setting_.interrupted, [&](unsigned sender, const std::stop_token& stop) {
        const auto most = std::max(limit, kLongestLastWord) + Message::kOverhead;
        received[sender] = check(wait_for(sender, most, stop), heading(sender, self_, label), limit);
    });
    for (const auto other : others_) received_ += received[other].letter->size();
    ++step_;
    return received;
}

ByFounder<Bytes> Channel::broadcast(const std::string& label, ByteView body, std::size_t limit) {
    const auto first_heading = heading(0, 0, label);
    const auto received = exchange(label, {body, body, body, body}, limit);
    // Each tells the others what it got, with the sender's signature, so that a difference shows who is at fault.
    constexpr auto kReceiptSize = sizeof(Digest) + sizeof(chain::Signature);
    Bytes receipts;
    for (const auto& each : received) {
        append(receipts, each.digest);
        append(receipts, each.signature);
    }
    const auto echoes = exchange(label + "/echo", {receipts, receipts, receipts, receipts}, kFounders * kReceiptSize);
    for (const auto witness : others_) {
        if (echoes[witness].body.size() != receipts.size()) blame(witness, "sent a malformed confirmation");
        for (const auto sender : others_) {
            FieldReader receipt{echoes[witness].body.subspan(sender * kReceiptSize)};
            const auto digest = receipt.take<Digest>();
            if (sender == witness || digest == received[sender].digest) continue;
            auto claimed = first_heading;
            claimed.sender = sender;
            claimed.recipient = witness;
            if (chain::recover_signer(claimed.signed_digest(digest), receipt.take<chain::Signature>()) !=
                plan().founders.at(sender).account)
                blame(witness,
                      fmt::format("confirmed a message for '{}' that founder {} never signed", label, sender + 1));
            blame(sender, fmt::format("sent different messages for '{}' to different founders", label));
        }
    }
    ByFounder<Bytes> bodies;
    for (unsigned founder = 0; founder < kFounders; ++founder)
        bodies[founder] = to_bytes(founder == self_ ? body : received[founder].body);
    return bodies;
}

void Channel::close(const std::string& last_word, bool has_failed) {
    auto& outbox = setting_.post.outbox();
    const auto text = last_word.substr(0, kLongestLastWord);
    for (const auto other : others_)
        outbox.close(other, signed_message(heading(self_, other, std::string{kStopLabel}), bytes_of(text), key()));
    // A cheat may hold another founder up. That one would take us for silent, if we had gone by then.
    const bool stays = has_failed && !setting_.interrupted.stop_requested();
    if (stays) notify(fmt::format("stopping, and telling the others: {}", last_word));
    const auto deadline = Clock::now() + (stays ? setting_.patience.at_work : setting_.patience.at_the_end);
    for_each_at_once(others_, {}, [&](unsigned other, const std::stop_token& stop) {
        try {
            (void)setting_.post.fetch(other, Outbox::kFarewell, kLongestLastWord + Message::kOverhead, stop);
            if (is_there_[other]) outbox.wait_for_farewell(other, deadline, stays ? setting_.interrupted : stop);
        } catch (const Error&) {
            // It has gone already.
        }
    });
}

void Channel::run(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        // Only what is said of the founders is theirs to know, and not this machine's paths.
        const bool concerns_all = error.code() == Errc::refused || error.code() == Errc::unreachable;
        close(concerns_all ? error.what() : "it failed on its own machine", true);
        throw;
    } catch (...) {
        close("it failed on its own machine", true);
        throw;
    }
    close("it has finished", false);
}

}  // namespace bioeth::ceremony
