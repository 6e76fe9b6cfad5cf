#pragma once

#include "core/bytes.hpp"

namespace bioeth {

/// Bytes that are wiped when they go out of scope. Move-only, and with no formatter.
class Secret {
public:
    /// `size` zero bytes.
    explicit Secret(std::size_t size = 0) : bytes_(size) {}
    /// Takes over the buffer, so that no copy stays behind.
    explicit Secret(Bytes&& bytes) : bytes_{std::move(bytes)} {}
    [[nodiscard]] static Secret random(std::size_t size);

    Secret(Secret&&) noexcept = default;
    Secret& operator=(Secret&& other) noexcept;
    ~Secret();

    [[nodiscard]] std::size_t size() const { return bytes_.size(); }
    [[nodiscard]] ByteView expose() const { return bytes_; }
    [[nodiscard]] std::span<std::uint8_t> expose_mutable() { return bytes_; }

private:
    Bytes bytes_;
};

/// From the system's generator.
[[nodiscard]] Bytes random_bytes(std::size_t size);

/// Readies libsodium. Safe to call often and from any thread.
void require_sodium();

/// Keeps this process's memory out of core dumps.
void forbid_core_dumps();

}  // namespace bioeth
