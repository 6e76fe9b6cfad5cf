#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/hash.hpp"
#include "support/support.hpp"

namespace bioeth {
namespace {

using test::error_of;

// FIPS 180-4's example, and the Keccak team's digest of the empty message.
TEST(Hash, MatchesPublishedVectors) {
    EXPECT_EQ(sha256(bytes_of("abc")).hex(), "0xba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    EXPECT_EQ(keccak256({}).hex(), "0xc5d2460186f7233c927e7db2dcc703c0e500b653ca82273b7bfad8045d85a470");
}

TEST(Hash, FramedFieldsCannotRunTogether) {
    EXPECT_NE(Sha256{}.add_framed(bytes_of("ab")).add_framed(bytes_of("c")).finish(),
              Sha256{}.add_framed(bytes_of("a")).add_framed(bytes_of("bc")).finish());
}

TEST(Hex, RefusesOddLengthsAndOtherLetters) {
    EXPECT_EQ(from_hex("0x00fF"), (Bytes{0, 255}));
    for (const auto* bad : {"0x1", "zz", "00 1", "0x0x"}) {
        EXPECT_EQ(error_of([&] { (void)from_hex(bad); }).code(), Errc::bad_input) << bad;
    }
}

TEST(BigEndian, RefusesNumbersOver64Bits) {
    EXPECT_EQ(from_big_endian(big_endian(~0ULL, 32)), ~0ULL);
    EXPECT_EQ(error_of([] { (void)from_big_endian(from_hex("010000000000000000")); }).code(), Errc::bad_input);
}

TEST(Printable, EscapesWhatATerminalWouldObey) {
    EXPECT_EQ(printable("a\x1b[2J\n"), "a\\x1b[2J\\x0a");
}

TEST(AtomicFile, LeavesTheOldFileAndNothingElseWhenAbandoned) {
    const test::Scratch scratch;
    const auto path = scratch.write("counts", "old");
    AtomicFile{path}.write(bytes_of("new"));
    EXPECT_EQ(scratch.read("counts"), "old");
    EXPECT_EQ(std::distance(fs::directory_iterator{scratch.path()}, {}), 1);
}

TEST(SecretFile, IsPrivateAndNeverOverwritten) {
    const test::Scratch scratch;
    write_new_secret_file(scratch.at("key"), bytes_of("first"));
    EXPECT_EQ(fs::status(scratch.at("key")).permissions(), fs::perms::owner_read | fs::perms::owner_write);
    EXPECT_THAT(error_of([&] { write_new_secret_file(scratch.at("key"), bytes_of("second")); }).what(),
                testing::HasSubstr("File exists"));
    EXPECT_EQ(scratch.read("key"), "first");
}

}  // namespace
}  // namespace bioeth
