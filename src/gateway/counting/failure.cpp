#include "gateway/counting/failure.hpp"

#include "core/reason.hpp"

namespace bioeth::gateway {
namespace {

std::string describe(const std::optional<Wait>& wait) {
    if (!wait) return {};
    return fmt::format("; wait {} block{}, about {}", wait->blocks, wait->blocks == 1 ? "" : "s",
                       describe_duration(static_cast<double>(wait->seconds)));
}

}  // namespace

QuotaError::QuotaError(const Error& cause, std::optional<Wait> wait)
    : StatusError{429, cause.reworded(cause.what() + describe(wait))}, wait_{wait} {}

bool is_about_quota(const Error& error) {
    const auto reason = error.reason();
    return reason == Reason::rate_limit_reached || reason == Reason::lifetime_cap_reached ||
           reason == Reason::quota_too_small || reason == Reason::budget_spent;
}

Failure Failure::current() {
    try {
        throw;
    } catch (const QuotaError& error) {
        return {error.status(), error.what(), error.reason_name(), error.wait()};
    } catch (const http::StatusError& error) {
        return {error.status(), error.what(), error.reason_name()};
    } catch (const Error& error) {
        const bool is_our_fault = error.reason() == Reason::book_failed;
        return {is_our_fault ? 503 : http_status(error.code()), error.what(), error.reason_name()};
    } catch (const std::exception& error) {
        return {500, fmt::format("internal error: {}", error.what())};
    }
}

}  // namespace bioeth::gateway
