#pragma once

#include <atomic>

#include "ceremony/post.hpp"
#include "chain/signing.hpp"
#include "http/server.hpp"

namespace bioeth::ceremony {

/// One founder's request for another's message. It is signed, so that strangers get nothing.
struct Asking {
    Digest plan;
    unsigned asker = 0;
    unsigned sender = 0;
    std::uint32_t step = 0;
    chain::Signature signature = {};

    /// Errc::bad_input if it is malformed. The signature is not checked.
    [[nodiscard]] static Asking from_path(std::string_view path);
    [[nodiscard]] std::string path() const;
    [[nodiscard]] Digest signed_digest() const;
};

/// Serves this founder's outbox on `server`, and fetches from the URLs of the plan. It refers to its arguments.
class HttpPost final : public Post {
public:
    /// `authority` is as in http::Endpoint.
    HttpPost(const Plan& plan, const chain::SigningKey& key, std::string authority, http::Server& server);
    HttpPost(const HttpPost&) = delete;
    HttpPost& operator=(const HttpPost&) = delete;
    ~HttpPost() override;

    Outbox& outbox() override { return outbox_; }
    Outbox::Letter fetch(unsigned sender, std::uint32_t step, std::size_t limit, const std::stop_token& stop) override;

private:
    [[nodiscard]] http::Response serve(const http::Request& request);

    const Plan& plan_;
    Digest plan_digest_;
    const chain::SigningKey& key_;
    unsigned self_;
    std::string authority_;
    http::Server& server_;
    Outbox outbox_;
    std::stop_source closing_;
    /// By asker: its requests that are being held.
    ByFounder<std::atomic<unsigned>> held_{};
};

}  // namespace bioeth::ceremony
