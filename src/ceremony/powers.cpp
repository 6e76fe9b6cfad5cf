#include "ceremony/powers.hpp"

#include <cstring>

#include "ceremony/message.hpp"

namespace bioeth::ceremony {
namespace {

// As the library stores a point, with room to spare.
constexpr std::size_t kFirstPointBytes = 160;
constexpr std::size_t kSecondPointBytes = 320;

ShimScalar multiply_add(const ShimScalar& left, const ShimScalar& right, const ShimScalar& addend) {
    ShimScalar result{};
    fhe::check(shim_scalar_multiply_add(&left, &right, &addend, &result));
    return result;
}

Words<ShimScalar> random_scalars(std::size_t count) {
    require_sodium();
    Words<ShimScalar> scalars(count);
    randombytes_buf(scalars.data(), count * sizeof(ShimScalar));
    return scalars;
}

Points take_points(FieldReader& reader, Group group, std::size_t count) {
    // The count is ours. With longer lists, the next honest founder would publish the hole.
    auto points = Points::parse(group, count, reader.take_framed());
    if (!points) fail(Errc::bad_input, "it does not have {} points of their group", count);
    return std::move(*points);
}

}  // namespace

Powers::Powers(std::size_t n) : Powers{Points::generators(Group::first, 2 * n), Points::generators(Group::second, n)} {}

std::size_t Powers::turn_limit() const {
    return (first_.size() + 2) * kFirstPointBytes + second_.size() * kSecondPointBytes;
}

fhe::Wide Powers::challenge(ByteView context, const Powers& after, const Points& commitment) const {
    Sha256 hash;
    hash.add_framed(bytes_of("bioeth-crs-turn-v1")).add_framed(context);
    for (const auto* points : {&first_, &second_, &after.first_, &after.second_, &commitment})
        hash.add_framed(points->store());
    fhe::Wide challenge = 0;
    std::memcpy(&challenge, hash.finish().bytes.data(), sizeof(challenge));
    return challenge;
}

Bytes Powers::take_turn(ByteView context) {
    auto factors = random_scalars(first_.size());
    for (std::size_t i = 1; i < factors.size(); ++i) factors[i] = multiply_add(factors[i - 1], factors[0], {});
    factors[second_.size()] = {};
    const bool is_first_turn = !first_.at(second_.size()).is_zero();
    auto after = is_first_turn ? Powers{Points::multiples(Group::first, factors),
                                        Points::multiples(Group::second, std::span{factors}.first(second_.size()))}
                               : Powers{first_.scaled(factors), second_.scaled(factors)};

    const auto nonce = random_scalars(1);
    const auto commitment = first_.at(0).scaled(nonce);
    const auto response = multiply_add({{challenge(context, after, commitment)}}, factors[0], nonce[0]);
    Bytes turn;
    for (const auto& field : {after.first_.store(), after.second_.store(), commitment.store()})
        append_framed(turn, field);
    append(turn, bytes_of_span<ShimScalar>({&response, 1}));
    *this = std::move(after);
    return turn;
}

/// Each equation stands for a whole list's, by a sum under random weights.
bool Powers::is_well_formed() const {
    const auto n = second_.size();
    const auto g = Points::generators(Group::first, 1);
    const auto h = Points::generators(Group::second, 1);
    auto weights = random_weights(2 * n - 1);
    const auto half = std::span{weights}.first(n);
    const bool groups_agree = pair_alike(first_.weighted_sum(0, half), h, g, second_.weighted_sum(0, half));
    // No step leads into the hole or out of it.
    weights[n - 1] = weights[n] = 0;
    return groups_agree && !first_.at(0).is_zero() && first_.at(n).is_zero() &&
           pair_alike(first_.weighted_sum(1, weights), h, first_.weighted_sum(0, weights), second_.at(0)) &&
           pair_alike(first_.at(n + 1), h, first_.at(n - 1), second_.at(1));
}

void Powers::follow(ByteView turn, ByteView context) {
    FieldReader reader{turn};
    Powers after{take_points(reader, Group::first, first_.size()), take_points(reader, Group::second, second_.size())};
    const auto commitment = take_points(reader, Group::first, 1);
    ShimScalar response{};
    std::memcpy(&response, reader.take(sizeof(response)).data(), sizeof(response));
    if (!reader.rest().empty()) fail(Errc::bad_input, "it has bytes after its end");
    if (!after.is_well_formed()) fail(Errc::bad_input, "its points are not the powers of one number, with a hole");
    const auto expected =
        commitment.plus(after.first_.weighted_sum(0, std::array{challenge(context, after, commitment)}));
    if (first_.at(0).scaled({&response, 1}).store() != expected.store())
        fail(Errc::bad_input, "it does not prove that it builds on the turn before");
    *this = std::move(after);
}

}  // namespace bioeth::ceremony
