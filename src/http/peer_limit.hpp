#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace bioeth::http {

/// Counts how much of something each holder has at once. For one thread only.
class PeerLimit {
public:
    explicit PeerLimit(std::uint64_t limit) : limit_{limit} {}

    [[nodiscard]] std::uint64_t limit() const { return limit_; }

    /// A part of what one holder may have. It starts empty, and is given back when it ends.
    class Claim {
    public:
        Claim(PeerLimit& of, std::string holder) : of_{of}, holder_{std::move(holder)} {}
        Claim(const Claim&) = delete;
        Claim& operator=(const Claim&) = delete;
        ~Claim() { resize(0); }

        /// What the holder's other claims have.
        [[nodiscard]] std::uint64_t others() const {
            const auto found = of_.held_.find(holder_);
            return found == of_.held_.end() ? 0 : found->second - size_;
        }

        [[nodiscard]] bool fits(std::uint64_t size) const {
            return size <= of_.limit_ && others() <= of_.limit_ - size;
        }

        /// Does not ask whether it fits.
        void resize(std::uint64_t size) {
            const auto total = others() + size;
            if (total == 0) {
                of_.held_.erase(holder_);
            } else {
                of_.held_[holder_] = total;
            }
            size_ = size;
        }

    private:
        PeerLimit& of_;
        std::string holder_;
        std::uint64_t size_ = 0;
    };

private:
    std::uint64_t limit_;
    /// Holders of nothing are left out, so that passing strangers cannot make it grow.
    std::map<std::string, std::uint64_t> held_;
};

}  // namespace bioeth::http
