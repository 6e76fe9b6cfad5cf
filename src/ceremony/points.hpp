#pragma once

#include <optional>

#include "ceremony/sharing.hpp"
#include "fhe/arithmetic/ciphertext.hpp"
#include "fhe/arithmetic/shim.hpp"

namespace bioeth::ceremony {

/// The two groups of the pairing.
enum class Group : bool { first, second };

/// A list of points on the curve of the library's proofs.
class Points {
public:
    /// The generator times each factor, which is many times faster than scaled().
    [[nodiscard]] static Points multiples(Group group, std::span<const ShimScalar> factors);
    [[nodiscard]] static Points generators(Group group, std::size_t count) {
        return multiples(group, std::vector(count, ShimScalar{{1}}));
    }
    /// Nothing unless it is just `count` points, all on the curve and all in the group.
    [[nodiscard]] static std::optional<Points> parse(Group group, std::size_t count, ByteView stored);

    [[nodiscard]] Bytes store() const;
    [[nodiscard]] const ShimPoints* get() const { return points_.get(); }
    [[nodiscard]] std::size_t size() const { return size_; }
    /// Each point times its own factor. Further factors are ignored.
    [[nodiscard]] Points scaled(std::span<const ShimScalar> factors) const;

    // These give or take lists of one point.

    [[nodiscard]] Points weighted_sum(std::size_t first, std::span<const fhe::Wide> weights) const;
    [[nodiscard]] Points at(std::size_t index) const { return weighted_sum(index, std::array{fhe::Wide{1}}); }
    [[nodiscard]] Points plus(const Points& other) const;
    [[nodiscard]] bool is_zero() const { return store() == weighted_sum(0, std::array{fhe::Wide{0}}).store(); }

private:
    Points(ShimPoints* points, std::size_t size) : points_{points}, size_{size} {}
    [[nodiscard]] bool are_in_group() const;

    Owned<ShimPoints, shim_points_free> points_;
    std::size_t size_;
};

/// Whether e(a, b) = e(c, d).
[[nodiscard]] bool pair_alike(const Points& a, const Points& b, const Points& c, const Points& d);
/// From the system's generator.
[[nodiscard]] std::vector<fhe::Wide> random_weights(std::size_t count);

}  // namespace bioeth::ceremony
