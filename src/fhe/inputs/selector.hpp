#pragma once

#include "fhe/arithmetic/gate.hpp"
#include "fhe/bootstrap/server_key.hpp"
#include "fhe/inputs/proofs.hpp"

namespace bioeth::fhe {

/// Circuit bootstrapping: the top bit of `lwe`'s phase, which is at least 2^61 from changing.
[[nodiscard]] Gate make_selector(const ServerKey& key, SmallLwe lwe);
/// They share their reading of the key.
[[nodiscard]] std::vector<Gate> make_selector_of_each(const ServerKey& key, std::vector<SmallLwe> lwes);

/// One digit of an input, as the gates that choose by it. Copies share them.
class DigitSelector {
public:
    static constexpr std::size_t kValues = bit(kDigitBits);
    using Options = std::array<Glwe, kValues>;

    /// Two gates are the digit's Gray code: its high bit, and whether its bits differ. Three say whether it is 1, 2
    /// and 3, have kSharingSelector's levels, and each come with a new encryption of zero.
    struct Parts {
        std::vector<Gate> gates;
        std::vector<Glwe> zeros = {};
    };

    explicit DigitSelector(Parts parts) : parts_{std::make_shared<const Parts>(std::move(parts))} {}

    /// `options[digit]`.
    [[nodiscard]] Glwe choose(Options options) const;
    /// The same for each of `shifts`, with the options shifted left by it first.
    [[nodiscard]] std::vector<Glwe> choose_shifted(std::array<const Glwe*, kValues> options,
                                                   std::span<const unsigned> shifts) const;

private:
    [[nodiscard]] bool is_sharing() const { return parts_->gates.size() == kValues - 1; }

    std::shared_ptr<const Parts> parts_;
};

using Selectors = std::vector<DigitSelector>;

struct SelectorKeys {
    const ServerKey& server;
    const PublicKey& public_key;
};

/// For the digits that hold the low `bits` bits of an input. Those at the places `sharing` take one more blind
/// rotation, and in return choose_shifted() costs little more for many shifts than for one.
/// A digit counts modulo 4: whatever it has carried into the bits above is shifted out.
[[nodiscard]] Selectors make_selectors(SelectorKeys keys, std::span<const InputLwe> digits, unsigned bits,
                                       const std::vector<std::size_t>& sharing = {});
/// They share their reading of the keys.
[[nodiscard]] std::vector<Selectors> make_selectors_of_each(SelectorKeys keys,
                                                            std::span<const std::vector<InputLwe>> inputs,
                                                            unsigned bits,
                                                            const std::vector<std::size_t>& sharing = {});

}  // namespace bioeth::fhe
