#pragma once

#include <cstdint>

namespace bioeth::privacy {

/// What a coordinator asks for.
struct Wish {
    double epsilon;
    double delta;
    std::uint64_t budget;
    std::uint64_t honest = 1;
};

/// A dataset's differential privacy, as PrivacyBudgets.PrivacyTerms has it on chain.
struct Terms {
    std::uint64_t epsilon_millionths;
    /// In units of 10^-18.
    std::uint64_t delta_units;
    /// The most queries, over all requesters.
    std::uint64_t budget;
    /// How many hospitals' noise the guarantee counts on.
    std::uint64_t honest;
    /// Of the noise that each hospital adds to each number.
    std::uint64_t deviation_thousandths;
    /// An answer then has four numbers.
    bool has_genotypes = false;

    /// With the least noise that keeps the wish. Errc::bad_input names the option that is out of range.
    [[nodiscard]] static Terms for_wish(const Wish& wish, bool has_genotypes);

    [[nodiscard]] double delta() const;
    /// What the noise really gives, if that is more than the coordinator has stated.
    [[nodiscard]] double epsilon() const;
    /// For a hospital that trusts no other.
    [[nodiscard]] double epsilon_alone() const;
    /// Of so many answers, when so many hospitals add their noise and keep it secret.
    [[nodiscard]] double rho(std::uint64_t queries, std::uint64_t honest_hospitals) const;
    /// The deviation of the noise in a sum over so many hospitals.
    [[nodiscard]] double sigma(std::uint64_t hospitals) const;
    /// The room that the noise of a full roster needs on each side of a count, as the contract works it out.
    [[nodiscard]] std::uint64_t offset(std::uint64_t max_contributors) const;

    bool operator==(const Terms&) const = default;
};

/// Noise passes so many deviations with a chance below 2^-140.
inline constexpr std::uint64_t kRoomDeviations = 14;

/// Noise of this deviation lies within so much of zero at least 95% of the time.
[[nodiscard]] std::uint64_t margin_of(double sigma);

}  // namespace bioeth::privacy
