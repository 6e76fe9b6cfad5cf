#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace bioeth::client {

/// A number that a floor may leave uncertain. Both ends are included.
template <typename Number>
struct Bounds {
    Number least = 0;
    Number most = 0;

    [[nodiscard]] bool is_exact() const { return least == most; }
    Bounds& operator+=(const Bounds& other) {
        least += other.least;
        most += other.most;
        return *this;
    }
};

/// What a dataset with genotypes releases of a variant whose carriers reach the floor.
struct Genotypes {
    std::uint64_t carriers = 0;
    Bounds<std::uint64_t> homozygous = {};
    Bounds<std::uint64_t> hemizygous = {};
    /// Called alleles.
    std::uint64_t allele_number = 0;

    /// From the numbers as released, with 0 for one below `floor`.
    [[nodiscard]] static Genotypes released(std::uint64_t carriers, std::uint64_t homozygous, std::uint64_t hemizygous,
                                            std::uint64_t allele_number, std::uint64_t floor);

    [[nodiscard]] Bounds<std::uint64_t> heterozygous() const;
    [[nodiscard]] Bounds<std::uint64_t> allele_count() const {
        return {carriers + homozygous.least, carriers + homozygous.most};
    }
    /// Nothing where no allele was called.
    [[nodiscard]] std::optional<Bounds<double>> frequency() const;
    /// For groups that share no person.
    Genotypes& operator+=(const Genotypes& other);
};

/// "3", or "3 to 5".
[[nodiscard]] std::string to_string(const Bounds<std::uint64_t>& bounds);
/// The same to four significant digits.
[[nodiscard]] std::string to_string(const Bounds<double>& bounds);

}  // namespace bioeth::client
