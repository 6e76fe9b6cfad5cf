#pragma once

#include "ceremony/message.hpp"
#include "ceremony/post.hpp"
#include "core/progress.hpp"

namespace bioeth::ceremony {

/// How long a founder waits for another.
struct Patience {
    /// For its first message.
    std::chrono::milliseconds to_start = std::chrono::hours{3};
    /// For any later one, while it answers that it has none yet.
    std::chrono::milliseconds at_work = std::chrono::minutes{20};
    /// While it does not answer at all.
    std::chrono::milliseconds away = std::chrono::seconds{90};
    /// For it to fetch one's last word, if one has finished or was interrupted.
    std::chrono::milliseconds at_the_end = std::chrono::seconds{30};
};

/// One founder's signed exchanges with the other three, all in step. Every failure names whom it is due to: with
/// Errc::unreachable for silence, and Errc::refused for anything else. It refers to its arguments.
class Channel {
public:
    struct Setting {
        const Plan& plan;
        const chain::SigningKey& key;
        Post& post;
        /// It is called from several threads.
        Notify notify = [](const std::string&) {};
        Patience patience = {};
        std::stop_token interrupted = {};
    };
    /// A body, with what it lies in.
    struct Received {
        Outbox::Letter letter;
        ByteView body;
        Digest digest;
        chain::Signature signature;
    };

    explicit Channel(Setting setting);

    [[nodiscard]] const Plan& plan() const { return setting_.plan; }
    [[nodiscard]] const chain::SigningKey& key() const { return setting_.key; }
    [[nodiscard]] unsigned self() const { return self_; }
    [[nodiscard]] const std::vector<unsigned>& others() const { return others_; }
    [[nodiscard]] std::uint64_t bytes_sent() const { return sent_; }
    [[nodiscard]] std::uint64_t bytes_received() const { return received_; }
    void notify(const std::string& line) const { setting_.notify(line); }

    /// Sends each other founder its body, and gives theirs, which have at most `limit` bytes.
    [[nodiscard]] ByFounder<Received> exchange(const std::string& label, const ByFounder<ByteView>& bodies,
                                               std::size_t limit);
    /// The same with one body for all. A second step makes sure that everyone got the same of everyone. The result has
    /// this founder's own too.
    [[nodiscard]] ByFounder<Bytes> broadcast(const std::string& label, ByteView body, std::size_t limit);
    /// Every later message is bound to the hash of the first round.
    void bind_to(const Digest& transcript) { transcript_ = transcript; }

    /// `deed` completes "founder 2 (0x52...) ".
    [[noreturn]] void blame(unsigned founder, std::string_view deed) const;
    /// Runs `work`, and then tells the others how it ended and gives them time to hear that.
    void run(const std::function<void()>& work);

private:
    [[nodiscard]] Heading heading(unsigned sender, unsigned recipient, const std::string& label) const;
    [[nodiscard]] Outbox::Letter wait_for(unsigned sender, std::size_t limit, const std::stop_token& stop);
    [[nodiscard]] Received check(Outbox::Letter letter, const Heading& expected, std::size_t limit) const;
    void close(const std::string& last_word, bool has_failed);

    Setting setting_;
    Digest plan_digest_;
    unsigned self_;
    std::vector<unsigned> others_;
    Digest transcript_;
    std::uint32_t step_ = 0;
    std::uint64_t sent_ = 0;
    std::uint64_t received_ = 0;
    /// Whether it answered when it was last asked.
    ByFounder<bool> is_there_{};
};

}  // namespace bioeth::ceremony
