#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "cast.hpp"
#include "chain/eip712.hpp"
#include "chain/keystore.hpp"
#include "chain/transaction.hpp"

namespace bioeth::chain {
namespace {

using test::cast;
using test::error_of;
using testing::HasSubstr;

/// The key of EIP-712's example, which is public.
const auto kExampleSecret = keccak256(bytes_of("cow"));

SigningKey example_key() {
    return SigningKey{Secret{to_bytes(kExampleSecret)}};
}

Secret password(std::string_view text) {
    return Secret{to_bytes(bytes_of(text))};
}

TEST(Eip712, MatchesTheStandardsExample) {
    const std::string person = "Person(string name,address wallet)";
    const auto from = struct_hash(person, {std::string{"Cow"}, example_key().address()});
    const auto to = struct_hash(person, {std::string{"Bob"}, Address::from(Bytes(20, 0xbb))});
    const auto digest =
        typed_digest({"Ether Mail", ChainId{1}, Address::from(Bytes(20, 0xcc))},
                     "Mail(Person from,Person to,string contents)" + person, {from, to, std::string{"Hello, Bob!"}});
    EXPECT_EQ(digest.hex(), "0xbe609aee343fb3c4b28e1df9e632fca64fcfaede20f02e86244efddf30957bd2");
    EXPECT_EQ(example_key().sign(digest).hex(),
              "0x4355c47d63924e8a72e509b65029052eb6c299d53a04e167c5775fd466751c9d"
              "07299936d304c153f6443dfa05f40ff007d72911b6f72307f996231605b915621c");
}

TEST(Eip712, MatchesCastOnArraysAndBytes) {
    const auto account = example_key().address();
    const auto digest = typed_digest({"Test", ChainId{5}, account}, "Ask(bytes key,address[] accounts)",
                                     {Bytes{1, 2}, AbiValue::list({account, Address{}})});
    const auto typed = fmt::format(
        R"({{"primaryType":"Ask","types":{{"EIP712Domain":[{{"name":"name","type":"string"}},{{"name":"version","type":"string"}},)"
        R"({{"name":"chainId","type":"uint256"}},{{"name":"verifyingContract","type":"address"}}],)"
        R"("Ask":[{{"name":"key","type":"bytes"}},{{"name":"accounts","type":"address[]"}}]}},)"
        R"("domain":{{"name":"Test","version":"1","chainId":5,"verifyingContract":"{0}"}},)"
        R"("message":{{"key":"0x0102","accounts":["{0}","{1}"]}}}})",
        account.hex(), Address{}.hex());
    EXPECT_EQ(example_key().sign(digest).hex(),
              cast({"wallet", "sign", "--private-key", kExampleSecret.hex(), "--data", typed}));
}

TEST(Signature, NamesItsSignerAndNoOneForAnotherForm) {
    const auto digest = sha256(bytes_of("message"));
    auto signature = example_key().sign(digest);
    EXPECT_EQ(recover_signer(digest, signature), example_key().address());
    EXPECT_NE(recover_signer(Digest{}, signature), example_key().address());
    auto high_s = signature;
    high_s.bytes[32] |= 0x80;
    EXPECT_EQ(recover_signer(digest, high_s), std::nullopt);
    signature.bytes.back() = 1;
    EXPECT_EQ(recover_signer(digest, signature), std::nullopt);
}

TEST(Transaction, MatchesCast) {
    const auto to = example_key().address();
    const auto by_cast = [](std::vector<std::string> what) {
        what.insert(what.begin(),
                    {"mktx", "--private-key", kExampleSecret.hex(), "--chain", "31337", "--nonce", "0", "--gas-limit",
                     "600000", "--gas-price", "3000000000", "--priority-gas-price", "128"});
        return cast(what);
    };
    Transaction transaction{ChainId{31337}, 0, 128, 3'000'000'000, 600'000, {to, Bytes(100, 7)}};
    EXPECT_EQ(to_hex0x(transaction.signed_by(example_key())), by_cast({to.hex(), to_hex0x(transaction.call.data)}));
    transaction.call.to.reset();
    EXPECT_EQ(to_hex0x(transaction.signed_by(example_key())), by_cast({"--create", to_hex0x(transaction.call.data)}));
}

TEST(Keystore, IsReadByCastAndReadsCasts) {
    const test::Scratch scratch;
    const auto address = example_key().address();
    const auto ours = scratch.write("ours", seal_keystore(example_key(), password("made up"), PasswordKind::random));
    EXPECT_EQ(cast({"wallet", "address", "--keystore", ours, "--password-file", scratch.write("password", "made up")}),
              checksummed(address));
    cast({"wallet", "import", "theirs", "--keystore-dir", scratch.path(), "--private-key", kExampleSecret.hex(),
          "--unsafe-password", "made up"});
    EXPECT_EQ(open_keystore(scratch.read("theirs"), password("made up")).address(), address);
}

TEST(Keystore, NamesAWrongPasswordAndDamage) {
    auto sealed = seal_keystore(example_key(), password("right"), PasswordKind::random);
    EXPECT_THAT(error_of([&] { (void)open_keystore(sealed, password("wrong")); }).what(),
                HasSubstr("password does not open"));
    EXPECT_THAT(error_of([&] { (void)open_keystore(sealed.substr(0, 99), password("right")); }).what(),
                HasSubstr("not an Ethereum keystore"));
    auto& digit = sealed[sealed.find(R"("iv":")") + 6];
    digit = digit == '0' ? '1' : '0';
    EXPECT_THAT(error_of([&] { (void)open_keystore(sealed, password("right")); }).what(), HasSubstr("damaged"));
}

}  // namespace
}  // namespace bioeth::chain
