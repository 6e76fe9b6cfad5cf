#include "fhe/bootstrap/rotation_keys.hpp"

#include <gtest/gtest.h>

#include "fhe/bootstrap/server_key.hpp"
#include "keys.hpp"
#include "support/support.hpp"

namespace bioeth::fhe {
namespace {

struct Shape {
    ShimKeyName name;
    std::size_t parts;
    ShimGadget gadget;
    std::size_t bytes;
};

constexpr std::array<Shape, 5> kShapes{{{SHIM_COMPUTE_TO_SMALL, 2048, {4, 4}, 29'408},
                                        {SHIM_INPUT_TO_SMALL, 2048, {4, 4}, 29'408},
                                        {SHIM_TO_COMPUTE_KEY, 918, {23, 1}, 65'536},
                                        {SHIM_TO_TABLE_KEY, 918, {11, 3}, 196'608},
                                        {SHIM_TO_SQUASHED_KEY, 918, {24, 3}, 884'736}}};

TEST(RotationKeys, RejectAPartOfAnotherShapeAndKnowWhenSomeAreMissing) {
    RotationKeys keys;
    const auto sink = keys.sink();
    const Bytes zeros(1 << 20);
    for (const auto& shape : kShapes) {
        const auto takes = [&](std::size_t index, ShimGadget gadget, std::size_t bytes) {
            const ShimKeyPart part{shape.name, index, gadget, view_of(ByteView{zeros}.first(bytes))};
            return sink.take(sink.context, &part);
        };
        EXPECT_TRUE(takes(shape.parts - 1, shape.gadget, shape.bytes)) << shape.name;
        EXPECT_FALSE(takes(shape.parts, shape.gadget, shape.bytes)) << shape.name;
        EXPECT_FALSE(takes(0, shape.gadget, shape.bytes - 16)) << shape.name;
        EXPECT_FALSE(takes(0, {shape.gadget.base_log - 1, shape.gadget.levels}, shape.bytes)) << shape.name;
    }
    EXPECT_FALSE(keys.are_whole());
}

TEST(ServerKey, IsRefusedWhenCutShortOrMadeForAnotherGadget) {
    auto stored = Keys::shared().stored_server_key;
    const auto error_of = [](ByteView bytes) { return test::error_of([&] { ServerKey{bytes}; }); };
    EXPECT_STREQ(error_of(ByteView{stored}.first(stored.size() / 4)).what(), "the server key is damaged");

    // The key towards the table key comes last, and its gadget follows its words.
    const auto place = text_of(stored).rfind(text_of(bytes_of_words(std::array{Word{kTableBootstrap.base_log}})));
    ASSERT_GT(place, stored.size() - 200);
    --stored.at(place);
    EXPECT_STREQ(error_of(stored).what(), "the server key is damaged");
}

}  // namespace
}  // namespace bioeth::fhe
