#pragma once

#include <sodium.h>

#include <functional>

#include "fhe/arithmetic/ciphertext.hpp"

namespace bioeth::tiers {

/// Writes a hospital's cells from `first` on, with zeros past its table's end. Called from many threads at once.
using FillCells = std::function<void(std::uint64_t first, std::span<fhe::Word> cells)>;

/// One row of a hospital's table in the clear, wiped after use.
template <std::size_t Size>
struct SecretCells {
    SecretCells(const FillCells& fill, std::size_t row) { fill(row * Size, values); }
    SecretCells(const SecretCells&) = delete;
    SecretCells& operator=(const SecretCells&) = delete;
    ~SecretCells() { sodium_memzero(values.data(), sizeof values); }

    std::array<fhe::Word, Size> values;
};

}  // namespace bioeth::tiers
