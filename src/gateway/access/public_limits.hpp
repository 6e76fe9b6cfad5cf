#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "core/files.hpp"
#include "service/rate_limiter.hpp"

namespace bioeth::gateway {

/// What a public gateway lets those without its token do.
struct PublicOptions {
    /// Queries in any 24 hours, of all addresses together and of one. By default one has a tenth.
    std::uint64_t spend_cap = 1000;
    std::optional<std::uint64_t> address_cap = {};
    /// Requests of one address in a minute.
    std::uint64_t address_rate = 120;
    /// Where what is spent outlasts a restart. Empty for nowhere.
    fs::path log_folder = {};
};

/// Keeps strangers within PublicOptions. Safe to share among threads. Every refusal is an
/// http::StatusError of 429.
class PublicLimits {
public:
    using Clock = std::chrono::steady_clock;

    /// `questions_at_once` is for each address. Errc::bad_input for a limit of 0.
    PublicLimits(const PublicOptions& options, std::uint64_t questions_at_once,
                 std::function<Clock::time_point()> now = Clock::now);

    /// One request from an address. What it has set aside and not spent goes back when it ends.
    class Visit {
    public:
        Visit(PublicLimits& limits, std::string address);
        Visit(const Visit&) = delete;
        Visit& operator=(const Visit&) = delete;
        ~Visit();

        [[nodiscard]] const std::string& address() const { return address_; }
        /// Takes one of the address's places for questions, and has at least so many queries set aside.
        void set_aside(std::uint64_t queries);
        /// Call it just before a query's transaction is sent.
        void spend();

    private:
        PublicLimits& limits_;
        std::string address_;
        bool has_place_ = false;
        std::uint64_t set_aside_ = 0;
    };

private:
    struct Use {
        /// Spent within the last day, or set aside.
        std::uint64_t queries = 0;
        std::uint64_t places = 0;
    };

    /// The caller holds the mutex.
    void give_back(const std::string& address, const Use& use);

    std::uint64_t spend_cap_;
    std::uint64_t address_cap_;
    std::uint64_t questions_at_once_;
    fs::path log_folder_;
    std::function<Clock::time_point()> now_;
    service::RateLimiter requests_;
    std::mutex mutex_;
    std::uint64_t queries_ = 0;
    std::map<std::string, Use> by_address_;
    /// Oldest first.
    std::deque<std::pair<Clock::time_point, std::string>> spent_;
};

/// Null stands for the holder of the gateway's token, whom none of this limits.
using Visit = PublicLimits::Visit;

}  // namespace bioeth::gateway
