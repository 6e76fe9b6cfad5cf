#include "client/query/genotypes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "genomics/people/cells.hpp"
#include "privacy/terms.hpp"

namespace bioeth::client {
namespace {

using enum genomics::GenotypeNumber;

/// A dishonest hospital can make a part larger than its whole.
std::uint64_t rest_of(std::uint64_t whole, std::uint64_t part) {
    return whole - std::min(whole, part);
}

/// What the `released` part of `whole` people may truly be. The other side of this is fhe::look_up_genotypes().
Bounds<std::uint64_t> part_under_floor(std::uint64_t released, std::uint64_t whole, std::uint64_t floor) {
    if (released == 0) return {0, whole < 2 * floor - 1 ? whole : floor - 1};
    return {released == whole ? rest_of(whole + 1, floor) : released, released};
}

}  // namespace

Genotypes Genotypes::released(std::uint64_t carriers, std::uint64_t homozygous, std::uint64_t hemizygous,
                              std::optional<std::uint64_t> allele_number, std::uint64_t floor, double variance) {
    if (variance > 0 || floor < 2) {
        const auto bounds = [&](std::uint64_t number) {
            return Bounds<std::uint64_t>{number, number >= floor ? number : floor - 1};
        };
        return {carriers, bounds(homozygous), bounds(hemizygous), allele_number, variance};
    }
    auto both_copies = part_under_floor(homozygous, carriers, floor);
    auto only_copy = part_under_floor(hemizygous, rest_of(carriers, homozygous), floor);
    // The whole in place of the homozygous says that the rest is below the floor.
    if (homozygous == carriers) only_copy = {0, floor - 1};
    const auto cut = [](Bounds<std::uint64_t>& bounds, std::uint64_t room) {
        bounds.most = std::max(bounds.least, std::min(bounds.most, room));
    };
    cut(both_copies,
        std::min(rest_of(carriers, only_copy.least), rest_of(allele_number.value_or(2 * carriers), carriers)));
    cut(only_copy, rest_of(carriers, both_copies.least));
    return {carriers, both_copies, only_copy, allele_number};
}

Bounds<std::uint64_t> Genotypes::with_noise(const Bounds<std::uint64_t>& bounds, unsigned numbers) const {
    if (variance == 0) return bounds;
    const auto margin = privacy::margin_of(std::sqrt(numbers * variance));
    return {rest_of(bounds.least, margin), bounds.most + margin, bounds.value()};
}

Bounds<std::uint64_t> Genotypes::heterozygous() const {
    const auto rest = [&](std::uint64_t others) {
        return rest_of(carriers + deficits[kHomozygous] + deficits[kHemizygous], others + deficits[kCarriers]);
    };
    return with_noise({rest(homozygous.most + hemizygous.most), rest(homozygous.least + hemizygous.least)}, 3);
}

Bounds<std::uint64_t> Genotypes::allele_count() const {
    const auto with = [&](std::uint64_t second_copies) {
        return rest_of(carriers + second_copies, deficits[kCarriers] + deficits[kHomozygous]);
    };
    return with_noise({with(homozygous.least), with(homozygous.most)}, 2);
}

std::optional<Bounds<double>> Genotypes::frequency() const {
    const auto number = allele_number.value_or(0);
    if (number == 0) return std::nullopt;
    const auto share = [](std::uint64_t count, std::uint64_t called) {
        return count >= called ? 1 : static_cast<double>(count) / static_cast<double>(called);
    };
    const auto alleles = allele_count();
    const auto called = with_noise({number, number}, 1);
    return Bounds<double>{share(alleles.least, called.most), share(alleles.most, called.least),
                          alleles.estimate ? std::optional{share(*alleles.estimate, number)} : std::nullopt};
}

std::optional<double> Genotypes::least_frequency(const std::optional<Denominator>& everyone) const {
    if (allele_number || !everyone || everyone->most == 0) return std::nullopt;
    return std::min(1.0, static_cast<double>(allele_count().least) / static_cast<double>(2 * everyone->most));
}

Genotypes& Genotypes::operator+=(const Genotypes& other) {
    carriers += other.carriers;
    homozygous += other.homozygous;
    hemizygous += other.hemizygous;
    allele_number =
        allele_number && other.allele_number ? std::optional{*allele_number + *other.allele_number} : std::nullopt;
    variance += other.variance;
    const auto settle = [&](genomics::GenotypeNumber which, std::uint64_t& number) {
        deficits[which] += other.deficits[which];
        const auto settled = std::min(deficits[which], number);
        deficits[which] -= settled;
        number -= settled;
        return settled;
    };
    settle(kCarriers, carriers);
    homozygous.most -= settle(kHomozygous, homozygous.least);
    hemizygous.most -= settle(kHemizygous, hemizygous.least);
    if (allele_number) settle(kCalledAlleles, *allele_number);
    return *this;
}

std::string to_string(const Bounds<std::uint64_t>& bounds) {
    if (bounds.estimate) return fmt::format("about {} ({} to {})", *bounds.estimate, bounds.least, bounds.most);
    return bounds.is_exact() ? std::to_string(bounds.least) : fmt::format("{} to {}", bounds.least, bounds.most);
}

std::string to_string(const Bounds<double>& bounds) {
    if (bounds.estimate)
        return fmt::format("about {:.4g} ({:.4g} to {:.4g})", *bounds.estimate, bounds.least, bounds.most);
    return bounds.is_exact() ? fmt::format("{:.4g}", bounds.least)
                             : fmt::format("{:.4g} to {:.4g}", bounds.least, bounds.most);
}

std::string describe_least_frequency(double least) {
    return fmt::format("at least {:.4g}", least);
}

}  // namespace bioeth::client
