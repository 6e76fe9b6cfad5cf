#pragma once

#include "core/keyed_hash.hpp"

namespace bioeth::client {

/// All the randomness of one table: its encryption and its noise. Whoever has it can read the table, and nothing may
/// encrypt other cells under it for anyone else to see.
class UploadSeed {
public:
    /// From the system's generator, unless a receipt gives one.
    explicit UploadSeed(Secret key = Secret::random(32)) : key_{std::move(key)} {}

    /// 32 bytes, which tell nothing of those for any other purpose or place.
    [[nodiscard]] Secret draw(std::string_view purpose, std::uint64_t place) const {
        auto input = big_endian(place, 8);
        append(input, bytes_of(purpose));
        return keyed_hash(key_.expose(), input);
    }

private:
    Secret key_;
};

}  // namespace bioeth::client
