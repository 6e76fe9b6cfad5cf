#pragma once

#include "gateway/counting/backend.hpp"
#include "http/server.hpp"

namespace bioeth::gateway {

/// A refusal because too little quota is left.
class QuotaError : public http::StatusError {
public:
    QuotaError(const Error& cause, std::optional<Wait> wait);

    [[nodiscard]] const std::optional<Wait>& wait() const { return wait_; }

private:
    std::optional<Wait> wait_;
};

[[nodiscard]] bool is_about_quota(const Error& error);

/// Why a request has no answer.
struct Failure {
    int status;
    std::string message;
    std::string reason = {};
    std::optional<Wait> wait = {};

    /// Of the exception that is being handled.
    [[nodiscard]] static Failure current();
};

}  // namespace bioeth::gateway
