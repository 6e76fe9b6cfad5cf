#pragma once

#include "core/error.hpp"
#include "core/secret.hpp"
#include "fhe/batch/parameters.hpp"

namespace bioeth::fhe {

/// r, e1 and e2. A mask and a response have the same form, with longer coefficients.
using Witness = std::array<std::int64_t, kWitnessSize>;

/// A secret, which ChaCha20 stretches. The same number gives the same draw again.
class Seed {
public:
    /// From the system's generator.
    Seed() = default;
    /// Of 32 bytes.
    explicit Seed(Secret key) : key_{std::move(key)} { ensure(key_.size() == 32, "a seed has its size"); }

    /// r is uniform on -1, 0 and 1. The noise is centred binomial within kWitnessBound.
    void draw_witness(std::size_t number, Witness& witness) const;
    /// Uniform on the signed numbers of kResponseBits bits.
    void draw_mask(std::size_t number, Witness& mask) const;

private:
    enum class Purpose : Word { witness, mask };

    void draw_words(Purpose purpose, std::size_t number, Witness& words) const;

    Secret key_ = Secret::random(32);
};

}  // namespace bioeth::fhe
