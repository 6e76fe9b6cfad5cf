#include <list>

#include "batch/chi_squared.hpp"
#include "client/query/requester.hpp"
#include "expectations.hpp"
#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"
#include "support/proxy.hpp"

// Pads against the real services. The tests have the key parties' shares, and so can play a party that cheats.

namespace bioeth::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

class Pads : public testing::Test {
protected:
    using Spoil = std::function<void(const PadRequest&, PadReply&)>;

    [[nodiscard]] fhe::KeyShare share_of(unsigned party) const {
        return {Secret{read_file(test_keys() / fmt::format("party-{}.share", party + 1))}, sharing, party};
    }
    [[nodiscard]] Digest id_of(const PadTerms& terms) const { return terms.id(session.network(), session.key_set()); }
    [[nodiscard]] chain::Signature signed_by(unsigned party, const PadTerms& terms,
                                             const std::vector<Digest>& pieces) const {
        const chain::SigningKey key{Secret{to_bytes(share_of(party).unsafe_signing_key())}};
        return key.sign(pad_attestation(session.network(), id_of(terms), pieces));
    }
    /// Has `party` sign the pad as it now is, for the pieces of `seat`, and in that seat.
    void sign_again(SignedPad& pad, unsigned party, unsigned seat) const {
        std::vector<Digest> digests;
        for (const auto piece : sharing.pieces_of(seat)) digests.push_back(sha256(pad.pieces[piece].bytes()));
        pad.signatures[seat] = signed_by(party, pad.terms, digests);
    }
    /// With the signatures of all four.
    [[nodiscard]] QuestionRequest honest() const {
        auto request = padded(session, dataset, {3});
        for (unsigned party = 0; party < 4; ++party) sign_again(request.pad, party, party);
        return request;
    }
    void hand_in(const QuestionRequest& request, const client::Session& as) const {
        as.coprocessors().deliver("POST", questions_path(as, request), request.encode());
    }
    void expect_refused(const QuestionRequest& request, const std::string& cause) const {
        const auto error = error_of([&] { hand_in(request, session); });
        EXPECT_EQ(error.reason_name(), "PadRefused") << error.what();
        EXPECT_THAT(error.what(), HasSubstr(cause));
    }

    /// Asks for cell 3, while the replies of these parties are spoilt on the way. Null is a party that is down.
    [[nodiscard]] QuestionRequest padded_despite(const std::map<unsigned, Spoil>& spoilt) {
        auto epoch = session.epoch();
        std::list<Proxy> proxies;
        for (unsigned party = 0; party < 4; ++party) {
            const auto behave = [&, party](const http::Request& request, const Proxy::Forward& forward) {
                // The spoilt replies come first.
                if (!spoilt.contains(party)) {
                    std::this_thread::sleep_for(std::chrono::milliseconds{300});
                    return forward();
                }
                if (!spoilt.at(party)) return http::Response{.status = 500};
                auto reply = PadReply::decode(bytes_of(forward().body));
                spoilt.at(party)(PadRequest::decode(bytes_of(request.body)), reply);
                return http::Response{.body = std::string{text_of(reply.encode())}};
            };
            auto& url = epoch.committee.parties[party].url;
            url = proxies.emplace_back(url, behave).url();
        }
        warnings.clear();
        return pad_questions(session, epoch, dataset.beacon, dataset.id, std::array{big_endian(3, 4)});
    }
    /// What anyone on the way can do.
    void swap_seeds(const PadRequest& request, PadReply& reply) const {
        reply.sealed_seeds =
            ceremony::seal_to(request.sealing_key, Secret::random(3 * fhe::kPadSeedBytes), id_of(request.terms))
                .value();
    }

    /// The question's digits as those who hold these shares would guess them: with the pieces that they lack as zeros.
    [[nodiscard]] Bytes guessed(const QuestionRequest& request, const std::vector<unsigned>& parties) const {
        std::map<std::size_t, fhe::PadPiece> known;
        for (const auto party : parties) {
            const auto seeds = share_of(party).pad_seeds(id_of(request.pad.terms));
            for (auto rest = seeds.expose(); const auto piece : sharing.pieces_of(party)) {
                known.emplace(piece, fhe::PadPiece::from_seed(session.keys().key(), rest.first(fhe::kPadSeedBytes),
                                                              request.pad.terms.digits));
                rest = rest.subspan(fhe::kPadSeedBytes);
            }
        }
        Bytes less(request.pad.terms.digits);
        for (const auto& [piece, own] : known)
            std::ranges::transform(less, own.digits.expose(), less.begin(), std::minus{});
        Bytes all;
        for (const auto& question : request.questions)
            append(all, fhe::difference_from(ByteView{less}.subspan(16 * question.place, 16), question.difference));
        return all;
    }

    const fhe::Committee sharing{4, 1};
    std::vector<std::string> warnings;
    const client::Session session{client::Home{network().home()}, "researcher", network().session("researcher").tiers(),
                                  [this](const std::string& line) { warnings.push_back(line); }};
    const client::Dataset dataset = find_dataset(session, plain_dataset());
};

TEST_F(Pads, NeedTwoHoldersSignaturesForEveryPiece) {
    auto request = honest();
    request.pad.signatures[3] = {};
    EXPECT_NO_THROW(hand_in(request, session));
    // Party 1 lacks piece 1, which leaves that with party 2's signature alone.
    request.pad.signatures[2] = {};
    expect_refused(request, "1 of the holders of piece 1");
    for (const unsigned stand_in : {0, 1}) {
        sign_again(request.pad, stand_in, 2);
        expect_refused(request, "1 of the holders of piece 1");
    }
    request = honest();
    request.pad.pieces.pop_back();
    expect_refused(request, "it must have 4 pieces");
}

TEST_F(Pads, TakeNoPieceThatOnePartyHasCrafted) {
    for (std::size_t piece = 0; piece < 4; ++piece) {
        auto request = honest();
        request.pad.pieces[piece].words.front() += fhe::bit(62);
        const auto cheat = static_cast<unsigned>((piece + 1) % 4);
        sign_again(request.pad, cheat, cheat);
        expect_refused(request, "1 of the holders");
    }
}

TEST_F(Pads, ServeNoOtherAccountDatasetOrEpoch) {
    const auto thief = network().session("outsider");
    auto stolen = honest();
    expect_refusal([&] { hand_in(stolen, thief); }, "BadSignature");
    stolen.pad.terms.account = thief.address();
    expect_refusal([&] { hand_in(stolen, thief); }, "PadRefused");

    auto moved = honest();
    moved.pad.terms.dataset = dataset_id(network().publish());
    expect_refused(moved, "0 of the holders");

    auto early = honest();
    early.pad.terms.epoch = 2;
    for (unsigned party = 0; party < 4; ++party) sign_again(early.pad, party, party);
    EXPECT_EQ(error_of([&] { hand_in(early, session); }).reason_name(), "OtherEpoch");
    auto next = session.epoch();
    ++next.number;
    EXPECT_EQ(error_of([&] {
                  (void)pad_questions(session, next, dataset.beacon, dataset.id, std::array{Bytes(4)});
              }).reason_name(),
              "OtherEpoch");
}

TEST_F(Pads, AreSealedOnlyToTheKeyThatTheirTermsName) {
    const PadRequest request{honest().pad.terms, ceremony::SealingKey{}.public_key()};
    const auto body = request.encode();
    const auto reply = http::fetch({"key party 1", session.epoch().committee.parties[0].url},
                                   {.method = "POST", .path = std::string{kPadsRoute}, .body = body});
    EXPECT_EQ(reply.status, 400);
    EXPECT_THAT(reply.body, HasSubstr("not the one that the pad's terms name"));
}

TEST_F(Pads, TakeOneDifferenceForEachPlace) {
    const auto both = padded(session, dataset, {3, 4});
    auto request = both;
    request.questions.pop_back();
    const auto attested = attest_questions(session, request).at(0).handles;
    EXPECT_EQ(attest_questions(session, both).at(0).handles, attested) << "a lost reply is asked for again";
    request.questions[0].difference[0] ^= 1;
    expect_refused(request, "place 0 is spent");

    request = padded(session, dataset, {3, 4});
    request.questions[1].place = 0;
    expect_refused(request, "place 0 is spent");
    request.questions[1].place = 2;
    EXPECT_THAT(error_of([&] { hand_in(request, session); }).what(), HasSubstr("the pad has no place 2"));
    request.questions = {{0, Bytes(8)}};
    EXPECT_THAT(error_of([&] { hand_in(request, session); }).what(), HasSubstr("has 32 bits"));
}

TEST_F(Pads, ServeNoScan) {
    const auto scanned = find_dataset(session, network().publish({"--tier", "t3"}));
    expect_refused(padded(session, scanned, {3}), "no scan");
    const auto [handles, proof] = attest_questions(session, honest()).at(0);
    const auto& beacon = beacon_of(session, scanned);
    expect_refusal(
        [&] {
            session.sender().send(beacon.call("createQuery", {scanned.id, handles[0], proof}));
        },
        "InvalidSigner");

    // Coprocessors that attest it all the same get no honest one to compute with it.
    const auto signer = client::Home{network().home() / "devnet"}.unlock("coprocessor-1");
    const std::vector alone{handles[0]};
    const auto forged =
        signer.sign(input_attestation(session.network(), {scanned.beacon, session.address(), scanned.id}, alone));
    const auto receipt =
        session.sender().send(beacon.call("createQuery", {scanned.id, handles[0], input_proof(alone, {forged})}));
    const auto query_id = beacon.emitted(receipt, "QueryCreated").fields["queryId"].number();
    expect_refusal([&] { (void)resume(session, scanned, query_id); }, "PadRefused");
}

TEST_F(Pads, AreRightDespiteOnePartyThatIsDownOrLies) {
    const auto lie_and_sign = [this](const PadRequest& request, PadReply& reply) {
        const auto seeds = Secret::random(3 * fhe::kPadSeedBytes);
        for (std::size_t i = 0; i < 3; ++i) {
            const auto seed = seeds.expose().subspan(i * fhe::kPadSeedBytes, fhe::kPadSeedBytes);
            reply.pieces[i] = sha256(fhe::PadPiece::from_seed(session.keys().key(), seed, 16).ciphertext.bytes());
        }
        reply.sealed_seeds = ceremony::seal_to(request.sealing_key, seeds, id_of(request.terms)).value();
        reply.signature = signed_by(1, request.terms, reply.pieces);
    };
    const std::vector<Spoil> ways{nullptr,
                                  lie_and_sign,
                                  [this](auto& request, PadReply& reply) { swap_seeds(request, reply); },
                                  [](auto&, PadReply& reply) { reply.sealed_seeds.back() ^= 1; },
                                  [](auto&, PadReply& reply) { reply.pieces.pop_back(); },
                                  [](auto&, PadReply& reply) { reply.signature = {}; }};
    for (const auto& way : ways) {
        SCOPED_TRACE(&way - ways.data());
        const auto request = padded_despite({{1, way}});
        EXPECT_EQ(guessed(request, {0, 1}), big_endian(3, 4));
        EXPECT_THAT(warnings, testing::AllOf(testing::SizeIs(way ? 1 : 0),
                                             testing::Each(HasSubstr("key party 2 gave a wrong part"))));
        EXPECT_NO_THROW(hand_in(request, session));
    }
}

TEST_F(Pads, GiveNoDifferenceFromSeedsThatWereSwappedOnTheWay) {
    const Spoil swap = [this](const PadRequest& request, PadReply& reply) { swap_seeds(request, reply); };
    // Party 1 is left alone, but lacks a piece.
    const auto error = error_of([&] { (void)padded_despite({{1, swap}, {2, swap}, {3, swap}}); });
    EXPECT_EQ(error.code(), Errc::unreachable);
    EXPECT_THAT(error.what(), HasSubstr("too few are left to outvote a liar"));
}

TEST_F(Pads, GiveDifferencesThatAreUniformEvenToAHolderOfOneShare) {
    constexpr std::uint32_t kCell = 0x1be4'39c6;
    // What a coprocessor sees, and what it makes of that with each party's share.
    const std::vector<std::vector<unsigned>> holders{{}, {0}, {1}, {2}, {3}};
    std::vector<std::array<double, 256>> seen(holders.size());
    for (int pad = 0; pad < 20; ++pad) {
        const auto request = padded(session, dataset, std::vector(kMostQuestionsOnPad, kCell));
        for (std::size_t i = 0; i < holders.size(); ++i) {
            for (const auto byte : guessed(request, holders[i])) ++seen[i][byte];
        }
        EXPECT_EQ(from_big_endian(ByteView{guessed(request, {0, 3})}.last(4)), kCell) << "two shares do show it";
    }
    for (const auto& counts : seen)
        EXPECT_LT(fhe::chi_squared(counts, std::vector(256, 1.0 / 256)), fhe::chi_squared_limit(256));
}

}  // namespace
}  // namespace bioeth::test
