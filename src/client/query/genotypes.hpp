#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include "client/query/denominator.hpp"

namespace bioeth::client {

/// A number that a floor may leave uncertain, or under Gaussian noise its 95% interval. Both ends are included.
template <typename Number>
struct Bounds {
    Number least = 0;
    Number most = 0;
    /// Under Gaussian noise, the number as it was released.
    std::optional<Number> estimate = {};

    [[nodiscard]] bool is_exact() const { return least == most && !estimate; }
    /// Nothing where a floor hides it.
    [[nodiscard]] std::optional<Number> value() const { return is_exact() ? std::optional{least} : estimate; }
    Bounds& operator+=(const Bounds& other) {
        least += other.least;
        most += other.most;
        return *this;
    }
};

/// What a dataset with genotypes releases of a variant whose carriers reach the floor.
struct Genotypes {
    std::uint64_t carriers = 0;
    /// As released. Show homozygotes() and hemizygotes().
    Bounds<std::uint64_t> homozygous = {};
    Bounds<std::uint64_t> hemizygous = {};
    /// Called alleles. The keyed tier has none.
    std::optional<std::uint64_t> allele_number = 0;
    /// Of the Gaussian noise in each of these, which are 0 where it made them negative.
    double variance = 0;
    /// How far below 0 those were, in the same order. A sum that forgot this would be too high.
    std::array<std::uint64_t, 4> deficits = {};

    /// From the numbers as released, which `floor` may have hidden.
    [[nodiscard]] static Genotypes released(std::uint64_t carriers, std::uint64_t homozygous, std::uint64_t hemizygous,
                                            std::optional<std::uint64_t> allele_number, std::uint64_t floor,
                                            double variance = 0);

    [[nodiscard]] Bounds<std::uint64_t> homozygotes() const { return with_noise(homozygous, 1); }
    [[nodiscard]] Bounds<std::uint64_t> hemizygotes() const { return with_noise(hemizygous, 1); }
    [[nodiscard]] Bounds<std::uint64_t> heterozygous() const;
    [[nodiscard]] Bounds<std::uint64_t> allele_count() const;
    /// Nothing where no allele was called, or none are stored.
    [[nodiscard]] std::optional<Bounds<double>> frequency() const;
    /// In its place on the keyed tier: as if everyone had two alleles there, and both had been read.
    [[nodiscard]] std::optional<double> least_frequency(const std::optional<Denominator>& everyone) const;
    /// For groups that share no person.
    Genotypes& operator+=(const Genotypes& other);

private:
    /// Widens a sum or difference of so many of the numbers.
    [[nodiscard]] Bounds<std::uint64_t> with_noise(const Bounds<std::uint64_t>& bounds, unsigned numbers) const;
};

/// "3", "3 to 5", or with an estimate "about 4 (3 to 5)".
[[nodiscard]] std::string to_string(const Bounds<std::uint64_t>& bounds);
/// The same to four significant digits.
[[nodiscard]] std::string to_string(const Bounds<double>& bounds);
/// "at least 0.0012".
[[nodiscard]] std::string describe_least_frequency(double least);

}  // namespace bioeth::client
