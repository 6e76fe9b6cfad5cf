#pragma once

#include "fhe/lookup/keyed_shape.hpp"
#include "protocol/handle.hpp"

namespace bioeth::tiers {

/// What a cell's key comes to in a table of one shape: the question that finds it.
struct KeyedQuestion {
    std::array<std::uint32_t, fhe::KeyedShape::kThirds> slots;
    /// The digits after the slots'.
    std::uint32_t further;

    /// As one number, with the first slot lowest.
    [[nodiscard]] __uint128_t number(const fhe::KeyedShape& shape) const;
    /// What its slot in `third` holds.
    [[nodiscard]] fhe::Word tag(const fhe::KeyedShape& shape, std::size_t third) const;
    bool operator==(const KeyedQuestion&) const = default;
};

/// Makes the keys of one line's cells, which `dataset` is the first version of. Not for several threads at once.
class KeyHasher {
public:
    KeyHasher(const protocol::DatasetId& dataset, std::string_view build, fhe::KeyedShape shape);

    /// `variant` is in its standard spelling, and `offset` is the selection's.
    [[nodiscard]] KeyedQuestion question_for(std::string_view variant, std::uint32_t offset);

private:
    protocol::DatasetId dataset_;
    std::string build_;
    fhe::KeyedShape shape_;
    Sha256 hash_;
};

}  // namespace bioeth::tiers
