#pragma once

#include "ceremony/points.hpp"

namespace bioeth::ceremony {

/// Powers of a secret tau with a hole (Libert, PKC 2024). Entry i is tau^(i + 1) times its group's generator. There
/// are n in the second group, and 2n in the first, where entry n is zero: whoever has that power can forge proofs.
class Powers {
public:
    /// With a tau of 1, and no hole yet.
    explicit Powers(std::size_t n);

    [[nodiscard]] const Points& first() const { return first_; }
    [[nodiscard]] const Points& second() const { return second_; }
    /// The most bytes that a turn on these has.
    [[nodiscard]] std::size_t turn_limit() const;

    /// Multiplies tau by a new secret factor, which is wiped. Gives the turn: the new powers, and a Schnorr proof of
    /// the factor that is bound to `context` and to the powers before and after.
    [[nodiscard]] Bytes take_turn(ByteView context);
    /// Takes another's turn. Errc::bad_input, with what is wrong, unless the powers are sound and build on these.
    void follow(ByteView turn, ByteView context);

private:
    Powers(Points first, Points second) : first_{std::move(first)}, second_{std::move(second)} {}
    [[nodiscard]] bool is_well_formed() const;
    [[nodiscard]] fhe::Wide challenge(ByteView context, const Powers& after, const Points& commitment) const;

    Points first_;
    Points second_;
};

}  // namespace bioeth::ceremony
