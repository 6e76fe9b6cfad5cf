#include "client/genotypes.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bioeth::client {
namespace {

/// A dishonest hospital can make a part larger than its whole.
std::uint64_t rest_of(std::uint64_t whole, std::uint64_t part) {
    return whole - std::min(whole, part);
}

}  // namespace

Genotypes Genotypes::released(std::uint64_t carriers, std::uint64_t homozygous, std::uint64_t hemizygous,
                              std::uint64_t allele_number, std::uint64_t floor) {
    const auto bounds = [&](std::uint64_t number, std::uint64_t room) -> Bounds<std::uint64_t> {
        return {number, number >= floor ? number : std::min(floor - 1, room)};
    };
    return {carriers, bounds(homozygous, std::min(rest_of(carriers, hemizygous), rest_of(allele_number, carriers))),
            bounds(hemizygous, rest_of(carriers, homozygous)), allele_number};
}

Bounds<std::uint64_t> Genotypes::heterozygous() const {
    return {rest_of(carriers, homozygous.most + hemizygous.most),
            rest_of(carriers, homozygous.least + hemizygous.least)};
}

std::optional<Bounds<double>> Genotypes::frequency() const {
    if (allele_number == 0) return std::nullopt;
    const auto share = [&](std::uint64_t count) {
        return static_cast<double>(count) / static_cast<double>(allele_number);
    };
    return Bounds<double>{share(allele_count().least), share(allele_count().most)};
}

Genotypes& Genotypes::operator+=(const Genotypes& other) {
    carriers += other.carriers;
    homozygous += other.homozygous;
    hemizygous += other.hemizygous;
    allele_number += other.allele_number;
    return *this;
}

std::string to_string(const Bounds<std::uint64_t>& bounds) {
    return bounds.is_exact() ? std::to_string(bounds.least) : fmt::format("{} to {}", bounds.least, bounds.most);
}

std::string to_string(const Bounds<double>& bounds) {
    return bounds.is_exact() ? fmt::format("{:.4g}", bounds.least)
                             : fmt::format("{:.4g} to {:.4g}", bounds.least, bounds.most);
}

}  // namespace bioeth::client
