// The steps of a resharing in one process, with every secret in reach.

#include <gmock/gmock.h>

#include <bit>
#include <cstring>
#include <nlohmann/json.hpp>

#include "committee/parts.hpp"
#include "committee/piece_keys.hpp"
#include "committee/probe.hpp"
#include "support/support.hpp"

namespace bioeth::committee {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Key = std::vector<fhe::Wide>;

const auto kDomain = council_domain(chain::ChainId{1}, chain::Address::from(Bytes(20, 7)));

Key key_in(ByteView piece) {
    Key words((piece.size() - fhe::kPieceKeyBytes) / sizeof(fhe::Wide));
    std::memcpy(words.data(), piece.data() + fhe::kPieceKeyBytes, words.size() * sizeof(fhe::Wide));
    return words;
}

Key operator+(Key left, const Key& right) {
    left.resize(right.size());
    std::ranges::transform(left, right, left.begin(), std::plus{});
    return left;
}

/// One epoch's parties with their shares.
struct Holders {
    static Holders dealt(std::size_t piece_bytes = fhe::kShortPieceBytes) {
        Holders first{{.tolerated = 1}};
        const fhe::Committee sharing{4, 1};
        std::vector<Secret> pieces;
        while (pieces.size() < sharing.pieces()) pieces.push_back(Secret::random(piece_bytes));
        for (unsigned party = 0; party < 4; ++party) {
            const auto key = chain::SigningKey::generate();
            std::vector<ByteView> held;
            for (const auto piece : sharing.pieces_of(party)) held.push_back(pieces[piece].expose());
            first.committee.parties.push_back({key.address(), key.address(), "https://a.example.org"});
            first.shares.emplace_back(store_share(sharing, party, key.unsafe_secret(), held), sharing, party);
        }
        return first;
    }

    [[nodiscard]] fhe::Committee sharing() const { return {committee.size(), committee.tolerated}; }
    [[nodiscard]] chain::SigningKey key_of(unsigned party) const {
        return chain::SigningKey{Secret{to_bytes(shares[party].unsafe_signing_key())}};
    }
    /// By their numbers, the pieces that the parties with a bit in `set` have.
    [[nodiscard]] std::map<std::size_t, ByteView> pieces_of(unsigned set) const {
        std::map<std::size_t, ByteView> found;
        for (unsigned party = 0; party < shares.size(); ++party) {
            for (std::size_t index = 0; const auto piece : sharing().pieces_of(party)) {
                if ((set >> party & 1U) == 1) found[piece] = shares[party].unsafe_piece(index);
                ++index;
            }
        }
        return found;
    }
    [[nodiscard]] Key sum_of(unsigned set = ~0U) const {
        Key sum;
        for (const auto& [number, piece] : pieces_of(set)) sum = sum + key_in(piece);
        return sum;
    }

    protocol::Committee committee;
    std::vector<fhe::KeyShare> shares = {};
    std::uint64_t epoch = 1;
};

class Change {
public:
    Change(const Holders& before, unsigned parties) : old{before}, resharing{plan_for(parties), before.committee} {
        for (unsigned party = 0; party < parties; ++party)
            contributions.push_back(contribute(resharing, party, secrets[party]));
    }

    /// `spoil` sees each old party's parts before they are sealed.
    [[nodiscard]] Letters parts_to(unsigned recipient, const std::function<void(unsigned, Secret&)>& spoil = {}) const {
        Letters letters;
        for (unsigned sender = 0; sender < old.shares.size(); ++sender) {
            auto parts = parts_for(resharing, sender, old.shares[sender], recipient);
            if (spoil) spoil(sender, parts);
            letters.push_back(seal_parts(resharing, sender, old.key_of(sender), recipient, parts));
        }
        return letters;
    }
    [[nodiscard]] NewShare share_of(unsigned recipient, const Letters& parts) const {
        return make_share(resharing, recipient, secrets[recipient], contributions, parts,
                          old.shares[0].unsafe_piece(0).size());
    }
    [[nodiscard]] Holders finish(std::optional<unsigned> absent = {}) const {
        Holders next{resharing.new_committee, {}, old.epoch + 1};
        for (unsigned party = 0; party < secrets.size(); ++party) {
            auto parts = parts_to(party);
            if (absent) parts[*absent].clear();
            next.shares.emplace_back(share_of(party, parts).share, resharing.new_sharing, party, next.epoch);
        }
        return next;
    }
    [[nodiscard]] std::vector<Digest> prove(const Holders& next, unsigned distinct_digests = 10) const {
        Letters probes;
        Letters reports;
        for (unsigned party = 0; party < old.shares.size(); ++party)
            probes.push_back(probe_with(resharing, old.shares[party], old.key_of(party)));
        for (unsigned party = 0; party < next.shares.size(); ++party)
            reports.push_back(report_on(resharing, next.shares[party], sha256(big_endian(party % distinct_digests, 1)),
                                        secrets[party].signing_key()));
        return proven_shares(resharing, probes, reports);
    }

    const Holders& old;
    std::vector<OfferSecrets> secrets;
    Resharing resharing;
    Letters contributions;

private:
    Plan plan_for(unsigned parties) {
        Plan plan{.chain_id = kDomain.chain,
                  .council = kDomain.contract,
                  .epoch = old.epoch,
                  .tolerated = (parties - 1) / 3,
                  .quorum = 1,
                  .coprocessors = {{kDomain.contract, {"https://c.example.org"}}}};
        while (secrets.size() < parties) {
            plan.offers.push_back(Offer::make(kDomain, old.epoch, chain::SigningKey::generate(),
                                              "https://b.example.org", secrets.emplace_back(OfferSecrets::generate())));
        }
        return plan;
    }
};

void flip_last_bit(Secret& parts) {
    parts.expose_mutable().back() ^= 1;
}

TEST(Resharing, KeepsEverySecretFromFourToSevenAndBackWithAPartyAbsent) {
    for (const auto size : {fhe::kShortPieceBytes, fhe::kPieceBytes}) {
        auto holders = Holders::dealt(size);
        const auto key = holders.sum_of();
        for (const unsigned parties : {4, 7, 4}) {
            const Change change{holders, parties};
            auto next = change.finish(2);
            EXPECT_TRUE(next.sum_of() == key) << parties;
            EXPECT_EQ(change.prove(next).size(), parties);
            holders = std::move(next);
        }
    }
}

TEST(Resharing, LeavesToleratedPartiesOfBothEpochsWithNothing) {
    const auto old = Holders::dealt();
    const auto key = old.sum_of();
    const auto looks_random = [&](const Key& guess) {
        double ones = 0;
        for (std::size_t i = 0; i < key.size(); ++i)
            ones += std::popcount(static_cast<std::uint64_t>((guess[i] - key[i]) >> 64));
        return std::abs(ones / (64.0 * static_cast<double>(key.size())) - 0.5) < 0.01;
    };
    for (const unsigned parties : {4, 7}) {
        const Change change{old, parties};
        const auto next = change.finish();
        for (unsigned before = 1; before < 1U << 4; before <<= 1) {
            for (unsigned after = 1; after < 1U << parties; ++after) {
                if (std::popcount(after) != static_cast<int>(next.committee.tolerated)) continue;
                SCOPED_TRACE(fmt::format("{:b} and {:b}", before, after));
                const auto earlier = old.pieces_of(before);
                const auto later = next.pieces_of(after);
                ASSERT_EQ(earlier.size() + later.size(), old.sharing().pieces() + next.sharing().pieces() - 2);
                // Each side lacks one piece, and no piece of the other side stands in for it.
                for (const auto& [number, piece] : later) EXPECT_TRUE(looks_random(old.sum_of(before) + key_in(piece)));
                for (const auto& [number, piece] : earlier)
                    EXPECT_TRUE(looks_random(next.sum_of(after) + key_in(piece)));
            }
        }
    }
}

TEST(Resharing, SendsNoPieceKeyAndNoPartTwice) {
    const auto old = Holders::dealt();
    const Change change{old, 4};
    const auto blocks_in = [&](const Change& one, unsigned recipient) {
        std::set<Bytes> blocks;
        for (unsigned sender = 0; sender < 4; ++sender) {
            const auto parts = parts_for(one.resharing, sender, old.shares[sender], recipient);
            for (std::size_t at = 0; at < parts.size(); at += 32)
                blocks.insert(to_bytes(parts.expose().subspan(at, 32)));
        }
        return blocks;
    };
    std::set<Bytes> all;
    for (unsigned recipient = 0; recipient < 4; ++recipient) all.merge(blocks_in(change, recipient));
    // Each of four pieces has three seeds and a rest, and a new party sees three of the four parts.
    const auto blocks_of_a_piece = 3 + (fhe::kShortPieceBytes - fhe::kPieceKeyBytes) / 32;
    EXPECT_EQ(all.size(), 4 * blocks_of_a_piece);
    EXPECT_EQ(blocks_in(change, 0).size(), 3 * blocks_of_a_piece);
    const auto next = change.finish();
    for (const auto& pieces : {old.pieces_of(~0U), next.pieces_of(~0U)}) {
        for (const auto& [number, piece] : pieces) {
            EXPECT_FALSE(all.contains(to_bytes(piece.first(32))));
            EXPECT_FALSE(all.contains(to_bytes(piece.subspan(32, 32))));
        }
    }
    for (const auto& block : blocks_in(Change{old, 4}, 0))
        ASSERT_FALSE(all.contains(block)) << "another plan, another split";
}

TEST(Resharing, OutvotesAndNamesAFalsePartAndTakesNoneWithoutAMajority) {
    const auto old = Holders::dealt();
    const Change change{old, 4};
    const auto right = change.share_of(0, change.parts_to(0));
    EXPECT_THAT(right.liars, testing::IsEmpty());
    for (unsigned liar = 0; liar < 4; ++liar) {
        auto parts = change.parts_to(0, [&](unsigned sender, Secret& sent) {
            if (sender == liar) flip_last_bit(sent);
        });
        const auto made = change.share_of(0, parts);
        EXPECT_THAT(made.liars, ElementsAre(liar));
        EXPECT_TRUE(std::ranges::equal(made.share.expose(), right.share.expose()));
    }
    // The last part of the second party is of a piece that the first holds too.
    auto parts = change.parts_to(0, [](unsigned sender, Secret& sent) {
        if (sender == 1) flip_last_bit(sent);
    });
    parts[0].clear();
    EXPECT_THAT(test::error_of([&] { (void)change.share_of(0, parts); }).what(),
                HasSubstr("too few old key parties agree"));
}

TEST(Resharing, TakesNoLetterOfAnotherPlanSenderOrRecipient) {
    const auto old = Holders::dealt();
    Change change{old, 4};
    const auto refusal = [&](const Letters& parts) -> std::string {
        return test::error_of([&] { (void)change.share_of(0, parts); }).what();
    };
    EXPECT_THAT(refusal(Change{old, 4}.parts_to(0)), HasSubstr("too few old key parties"));
    EXPECT_THAT(refusal(change.parts_to(1)), HasSubstr("too few old key parties"));
    EXPECT_THAT(refusal(Letters(4, change.parts_to(0).front())), HasSubstr("too few old key parties"));

    const auto honest = change.contributions[2];
    change.contributions[2] = change.contributions[1];
    EXPECT_THAT(refusal(change.parts_to(0)),
                testing::AllOf(HasSubstr("new key party 3"), HasSubstr("signed no contribution")));
    auto two_faced = to_bytes(ByteView{honest}.first(honest.size() - sizeof(chain::Signature)));
    two_faced[fhe::kPieceKeyBytes] ^= 1;
    change.contributions[2] =
        change.resharing.signed_letter(change.secrets[2].signing_key(), step::kContribution, two_faced);
    EXPECT_THAT(refusal(change.parts_to(0)), HasSubstr("another contribution than it showed"));
}

TEST(Resharing, ProvesNoSharesOfAnotherKeyAndNoneThatDiffers) {
    const auto old = Holders::dealt();
    const Change change{old, 4};
    auto other = Holders::dealt();
    EXPECT_THAT(test::error_of([&] { (void)change.prove(other); }).what(),
                HasSubstr("do not open what the old ones sealed"));
    auto next = change.finish();
    EXPECT_THAT(test::error_of([&] { (void)change.prove(next, 3); }).what(), HasSubstr("claim the same share"));
    next.shares[3] = std::move(other.shares[3]);
    EXPECT_THAT(test::error_of([&] { (void)change.prove(next); }).what(), HasSubstr("new key party 4"));
}

TEST(Resharing, HasLettersWithinTheirLimitsAmongTenParties) {
    const auto old = Holders::dealt(fhe::kPieceBytes);
    const Change change{old, 10};
    EXPECT_LE(change.contributions[0].size(), kLargestLetter);
    const auto parts = change.parts_to(0);
    EXPECT_LE(parts[0].size(), largest_parts(change.resharing));
    const fhe::KeyShare share{change.share_of(0, parts).share, change.resharing.new_sharing, 0, 2};
    EXPECT_LE(encode_letters({report_on(change.resharing, share, {}, old.key_of(0))}, {Bytes(10)}).size(),
              kLargestLetter);
}

TEST(Offer, IsRefusedWhenTheAccountsThiefPutsItsOwnSealingKeyBesideTheTrueSigningKey) {
    const auto account = chain::SigningKey::generate();
    const auto secrets = OfferSecrets::generate();
    auto offer = Offer::make(kDomain, 1, account, "https://b.example.org", secrets);
    const auto sign_by_account = [&] {
        offer.signature = account.sign(
            typed_digest(kDomain, "Offer(uint256 epoch,address account,address signingKey,bytes sealingKey,string url)",
                         {offer.epoch, offer.seat.account, offer.seat.signing_key, offer.sealing_key, offer.seat.url}));
    };
    sign_by_account();
    offer.check(kDomain, 1);
    offer.sealing_key = OfferSecrets::generate().sealing_key().public_key();
    sign_by_account();
    EXPECT_THAT(test::error_of([&] { offer.check(kDomain, 1); }).what(), HasSubstr("not signed by the signing key"));
}

TEST(Plan, IsReadBackAndRefusedWithAnyOfferChanged) {
    const auto old = Holders::dealt();
    const auto plan = Change{old, 4}.resharing.plan;
    EXPECT_EQ(Plan::parse(plan.serialize()).id(), plan.id());
    const auto refusal = [&](const std::function<void(Json&)>& change) -> std::string {
        auto document = Json::parse(plan.serialize());
        change(document);
        return test::error_of([&] { (void)Plan::parse(bytes_of(document.dump())); }).what();
    };
    for (const auto* field : {"signing_key", "sealing_key"}) {
        const auto swap = [&](Json& edited) {
            std::swap(edited["key_parties"][0][field], edited["key_parties"][1][field]);
        };
        EXPECT_THAT(refusal(swap), HasSubstr("is not signed by that account"));
    }
    EXPECT_THAT(refusal([](Json& edited) { edited["key_parties"][0]["url"] = "https://x.example.org"; }),
                HasSubstr("is not signed"));
    EXPECT_THAT(refusal([](Json& edited) { edited["chain"] = 2; }), HasSubstr("for this network"));
    EXPECT_THAT(refusal([](Json& edited) { edited["epoch"] = 2; }), HasSubstr("was made in epoch 1"));
    EXPECT_THAT(refusal([](Json& edited) { edited["key_parties"][1] = edited["key_parties"][0]; }),
                HasSubstr("named twice"));
    EXPECT_THAT(refusal([](Json& edited) { edited["quorum"] = 2; }), HasSubstr("the quorum must be"));
    EXPECT_THAT(refusal([](Json& edited) { edited["coprocessors"][0]["urls"][0] = "https://a:secret@c.example.org"; }),
                testing::AllOf(HasSubstr("the URL of"), testing::Not(HasSubstr("secret"))));
    EXPECT_THAT(refusal([](Json& edited) { edited.erase("nonce"); }), HasSubstr("this is not a plan"));
}

}  // namespace
}  // namespace bioeth::committee
