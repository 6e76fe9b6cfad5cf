#include "tiers/keyed/keys.hpp"

#include "genomics/variants/spelling.hpp"

namespace bioeth::tiers {

using fhe::kDigitBits;
using fhe::KeyedShape;

__uint128_t KeyedQuestion::number(const KeyedShape& shape) const {
    __uint128_t all = further;
    for (auto third = slots.size(); third-- > 0;) all = all << (kDigitBits * shape.slot_digits()) | slots[third];
    return all;
}

fhe::Word KeyedQuestion::tag(const KeyedShape& shape, std::size_t third) const {
    const auto all = number(shape);
    fhe::Word digits = 0;
    for (std::size_t place = 0; place < KeyedShape::kTagDigits; ++place) {
        digits |= static_cast<fhe::Word>(all >> (kDigitBits * shape.tag_digit(third, place)) & 3)
                  << (kDigitBits * place);
    }
    return digits;
}

KeyHasher::KeyHasher(const protocol::DatasetId& dataset, std::string_view build, KeyedShape shape)
    : dataset_{dataset}, build_{build}, shape_{shape} {}

KeyedQuestion KeyHasher::question_for(std::string_view variant, std::uint32_t offset) {
    hash_.add_framed(dataset_).add_framed(bytes_of(build_)).add_framed(bytes_of(genomics::kStandardSpelling));
    const auto key = hash_.add_framed(bytes_of(variant)).add_framed(big_endian(offset, 4)).finish();
    const auto word = [&](std::size_t place) { return from_big_endian(ByteView{key}.subspan(8 * place, 8)); };

    KeyedQuestion question{};
    for (std::size_t third = 0; third < KeyedShape::kThirds; ++third)
        question.slots[third] = static_cast<std::uint32_t>(word(third) % shape_.slots);
    const auto further_digits = shape_.question_digits() - KeyedShape::kThirds * shape_.slot_digits();
    question.further = static_cast<std::uint32_t>(word(KeyedShape::kThirds) %
                                                  fhe::bit(static_cast<unsigned>(kDigitBits * further_digits)));
    return question;
}

}  // namespace bioeth::tiers
