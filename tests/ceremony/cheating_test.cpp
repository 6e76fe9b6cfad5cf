// One founder cheats. The others must stop, say who it was, and use nothing.

#include "ceremony/crs.hpp"
#include "ceremony/founder.hpp"
#include "founders.hpp"
#include "support/support.hpp"

namespace bioeth::ceremony {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Cheating : public FoundersTest {
protected:
    static constexpr unsigned kCheat = 1;
    static constexpr std::size_t kPowers = 40;

    void change(const std::string& label, const std::function<void(Draft&)>& edit) {
        on_the_way = [label, edit](Draft& draft) {
            if (draft.heading.sender == kCheat && draft.heading.label == label) edit(draft);
        };
    }

    void expect_named(const ByFounder<std::string>& errors, const std::string& deed) const {
        for (const auto honest : {0U, 2U, 3U})
            EXPECT_THAT(errors.at(honest), AllOf(HasSubstr(local.plan.name_of(kCheat)), HasSubstr(deed))) << honest;
    }

    static void draw_bits(Channel& channel) {
        Party party{channel};
        std::ignore = party.bits<fhe::Word>("key", 8);
    }

    /// The cheat has the second turn.
    static void take_turns(Channel& channel) {
        Party party{channel};
        std::ignore = make_powers(party, "CRS", kPowers, kHalves[0]);
        std::ignore = channel.broadcast("after", {}, 0);
    }

    /// All of the cheat's recipients get the same changed turn.
    void change_turn(const std::function<Bytes(const Draft&)>& edit) {
        change("CRS/turn 2", [edit, made = std::make_shared<Bytes>()](Draft& draft) {
            if (made->empty()) *made = edit(draft);
            draft.body = *made;
        });
    }

    static Bytes context_of(const Draft& draft) {
        return to_bytes(bytes_of(fmt::format("{} {} {}", to_hex(draft.heading.plan), to_hex(draft.heading.transcript),
                                             draft.heading.label)));
    }

    /// With its two lists of points changed.
    static Bytes with_points(ByteView turn, const std::function<void(Bytes&, Bytes&)>& edit) {
        FieldReader reader{turn};
        auto first = to_bytes(reader.take_framed());
        auto second = to_bytes(reader.take_framed());
        edit(first, second);
        Bytes changed;
        append_framed(changed, first);
        append_framed(changed, second);
        append(changed, reader.rest());
        return changed;
    }
};

TEST_F(Cheating, AChangedWordInATermOfAnyKindStopsEveryoneAndLeavesNoFile) {
    for (const std::string label : {"small secret/xor 2", "upload secret/both", "public key/noise/xor 3", "public key",
                                    "upload key", "switching key", "trace keys", "square key", "to compute/0"}) {
        const test::Scratch scratch;
        // The middle of a message lies in a term where it has one, and else in a hash.
        change(label, [](Draft& draft) {
            if (!draft.body.empty()) draft.body[draft.body.size() / 2] ^= 1;
        });
        const auto errors = run([&](Channel& channel) {
            PendingKeys output{scratch.at(fmt::format("keys-{}", channel.self()))};
            std::ignore = make_keys(channel, &output.keys());
        });
        expect_named(errors, fmt::format("disagree on their term of '{}'", label));
        EXPECT_TRUE(fs::is_empty(scratch.path())) << label;
    }
}

TEST_F(Cheating, NothingIsComputedFromAnOpeningThatDidNotMatch) {
    std::vector<std::string> later;
    on_the_way = [&](Draft& draft) {
        const auto& heading = draft.heading;
        if (heading.sender == kCheat && heading.recipient == 2 && heading.label == "key/xor 1") draft.body.front() ^= 1;
        if (heading.sender == 2 && heading.label != "stop" && heading.label > "key/xor 1" &&
            heading.label.starts_with("key/"))
            later.push_back(heading.label);
    };
    expect_named(run(draw_bits), "disagree on their term of 'key/xor 1'");
    EXPECT_THAT(later, testing::IsEmpty());
}

TEST_F(Cheating, DifferentMessagesToDifferentFoundersAreProven) {
    for (const std::string label : {"sealing keys", "contributions"}) {
        change(label, [](Draft& draft) { draft.body.back() ^= draft.heading.recipient == 3 ? 1 : 0; });
        expect_named(run(draw_bits), fmt::format("sent different messages for '{}'", label));
    }
}

TEST_F(Cheating, AFalseWitnessIsNamedAndNotWhomItAccuses) {
    change("sealing keys/echo", [](Draft& draft) {
        for (std::size_t at = 0; at < draft.body.size(); at += draft.body.size() / kFounders) draft.body[at] ^= 1;
    });
    expect_named(run(draw_bits), "never signed");
}

TEST_F(Cheating, AContributionMustOpenAndBeTheOneThatWasShown) {
    change("contributions", [](Draft& draft) { draft.body.back() ^= 1; });
    expect_named(run(draw_bits), "do not open");
    // The commitment to its part of the last piece's key.
    change("contributions", [](Draft& draft) { draft.body[3 * sizeof(Digest)] ^= 1; });
    expect_named(run(draw_bits), "another contribution than it showed");
    change("sealing keys", [](Draft& draft) { std::ranges::fill(draft.body, 0xff); });
    expect_named(run(draw_bits), "malformed key");
}

TEST_F(Cheating, AWrongConfirmationStopsIt) {
    // The hash of the first round, and that of a key.
    for (const std::size_t at : {0, 40}) {
        change("confirmation", [at](Draft& draft) { draft.body[at] ^= 1; });
        expect_named(run(draw_bits), "confirmed another first round, or other keys");
    }
}

TEST_F(Cheating, AMessageServesForOnePlanRunStepAndRecipient) {
    const auto replayed = [&](const std::function<void(Heading&)>& edit) {
        change("key/xor 2", [edit](Draft& draft) { edit(draft.heading); });
        return run(draw_bits);
    };
    expect_named(replayed([](Heading& heading) { heading.plan.bytes[0] ^= 1; }), "of another plan");
    expect_named(replayed([](Heading& heading) { heading.transcript.bytes[0] ^= 1; }), "of another first round");
    expect_named(replayed([](Heading& heading) { --heading.step; }), "in place of");
    expect_named(replayed([](Heading& heading) { heading.label = "key/xor 1"; }), "in place of");
    expect_named(replayed([](Heading& heading) { heading.recipient = kCheat; }), "meant for another");
    change("key/xor 2", [&](Draft& draft) {
        draft.instead = std::make_shared<const Bytes>(signed_message(draft.heading, draft.body, local.keys[0]));
    });
    expect_named(run(draw_bits), "lacks its signature");
    change("key/xor 2", [](Draft& draft) { draft.body.pop_back(); });
    expect_named(run(draw_bits), "too short");
    change("key/xor 2", [](Draft& draft) { draft.body.resize(9000); });
    expect_named(run(draw_bits), "too long");
}

TEST_F(Cheating, AFirstRoundSentAgainStopsIt) {
    ByFounder<Draft> first;
    on_the_way = [&](Draft& draft) {
        if (draft.heading.sender != kCheat) return;
        if (draft.heading.step == 0) first.at(draft.heading.recipient) = draft;
        if (draft.heading.label == "key/xor 2") draft = first.at(draft.heading.recipient);
    };
    expect_named(run(draw_bits), "sent 'sealing keys' of step 0 in place of 'key/xor 2'");
}

TEST_F(Cheating, SilenceIsNamed) {
    patience.to_start = patience.at_work = std::chrono::seconds{2};
    for (const std::string label : {"sealing keys", "key/xor 2"}) {
        change(label, [](Draft& draft) { draft.instead = nullptr; });
        expect_named(run(draw_bits), "has been silent");
    }
}

TEST_F(Cheating, HonestTurnsGiveEveryoneTheSameNewPowers) {
    const auto results =
        results_of([](Party& party) { return make_powers(party, "CRS", kPowers, kHalves[1]).first().store(); });
    EXPECT_THAT(results, testing::Each(results[0]));
    EXPECT_NE(results[0], Powers{kPowers}.first().store());
}

TEST_F(Cheating, ATurnMadeAnewHasNoProof) {
    change_turn([](const Draft& draft) { return Powers{kPowers}.take_turn(context_of(draft)); });
    expect_named(run(take_turns), "does not prove that it builds on the turn before");
}

TEST_F(Cheating, ATurnThatIsTooLongIsRefused) {
    change_turn([](const Draft& draft) { return Powers{kPowers + 1}.take_turn(context_of(draft)); });
    expect_named(run(take_turns), "does not have 80 points");
    change_turn([](const Draft& draft) { return Powers{2 * kPowers}.take_turn(context_of(draft)); });
    expect_named(run(take_turns), "too long a message");
}

TEST_F(Cheating, ATurnThatIsMalformedIsRefused) {
    const auto scaled = [&](Group group, std::size_t index, fhe::Wide factor) {
        change_turn([=](const Draft& draft) {
            return with_points(draft.body, [=](Bytes& first, Bytes& second) {
                auto& stored = group == Group::first ? first : second;
                std::vector factors(group == Group::first ? 2 * kPowers : kPowers, ShimScalar{{1}});
                factors[index] = {{factor}};
                stored = Points::parse(group, factors.size(), stored)->scaled(factors).store();
            });
        });
        return run(take_turns);
    };
    for (const auto index : {std::size_t{0}, kPowers - 1, kPowers + 1, 2 * kPowers - 1})
        expect_named(scaled(Group::first, index, 2), "not the powers of one number");
    expect_named(scaled(Group::second, 7, 2), "not the powers of one number");
    change_turn([](const Draft& draft) {
        return with_points(draft.body, [](Bytes& first, Bytes&) { first[first.size() - 20] ^= 1; });
    });
    expect_named(run(take_turns), "does not have 80 points");
    change_turn([](const Draft& draft) {
        return with_points(draft.body, [](Bytes& first, Bytes& second) {
            const Powers with_no_hole{kPowers};
            first = with_no_hole.first().store();
            second = with_no_hole.second().store();
        });
    });
    expect_named(run(take_turns), "with a hole");
}

TEST(Points, OneOutsideTheGroupIsFoundInALongList) {
    constexpr std::size_t kCount = 200;
    // The library stores a list as 8 bytes of length, and each point as 4 of version, 4 of form, and x and y.
    const auto good = Points::generators(Group::first, kCount).store();
    const auto point_size = (good.size() - 8) / kCount;
    const auto coordinate_size = (point_size - 8) / 2;
    ASSERT_TRUE(Points::parse(Group::first, kCount, good));
    // Form 1 is an x and a sign. Half of all x are on the curve, and next to none in the group.
    std::size_t on_the_curve = 0;
    for (std::uint8_t change = 1; change < 20; ++change) {
        Bytes stored{good.begin(), good.end() - static_cast<std::ptrdiff_t>(coordinate_size) + 1};
        const auto last = stored.size() - 1 - coordinate_size - 8;
        stored[last + 4] = 1;
        stored[stored.size() - 20] ^= change;
        stored.back() = 0;
        ShimPoints* loaded = nullptr;
        if (shim_points_load(false, kCount, fhe::view_of(stored), &loaded) == SHIM_OK) ++on_the_curve;
        shim_points_free(loaded);
        EXPECT_FALSE(Points::parse(Group::first, kCount, stored));
    }
    EXPECT_GT(on_the_curve, 2);
}

TEST_F(Cheating, NobodyClaimsAnothersSigningKey) {
    change("shares",
           [&](Draft& draft) { std::ranges::copy(local.keys[0].address().bytes, &draft.body[sizeof(Digest)]); });
    expect_named(run([](Channel& channel) { std::ignore = form_committee(channel, Secret{1}, channel.key()); }),
                 "not its own");
}

TEST_F(Cheating, AFounderWhomTheCheatStarvesIsNotTakenForSilent) {
    patience.to_start = std::chrono::seconds{2};
    patience.at_work = std::chrono::seconds{1};
    change("sealing keys", [](Draft& draft) {
        if (draft.heading.recipient == 0) draft.instead = nullptr;
    });
    expect_named(run(draw_bits), local.plan.name_of(kCheat) + " has been silent");
}

TEST_F(Cheating, NobodyHasAManifestWithoutEverySignature) {
    protocol::KeyManifest made{{.batch = protocol::KeySet::BatchKeys{}},
                               {1, std::vector<Digest>(4), std::vector<chain::Address>(4)},
                               {{local.plan.digest()}}};
    made.keys.crs[fhe::kSingleInputShape] = {};
    for (const auto& key : local.keys) made.ceremony->founders.push_back(key.address());
    auto signed_by_all = made;
    const auto sign = [&](Channel& channel) {
        auto manifest = made;
        sign_keys(channel, manifest);
        if (channel.self() == 0) signed_by_all = manifest;
    };
    EXPECT_THAT(run(sign), testing::Each(""));
    EXPECT_EQ(protocol::KeyManifest::parse(signed_by_all.serialize()).ceremony->founders, made.ceremony->founders);
    const auto refusal = [&](const std::function<void(protocol::KeyManifest&)>& edit) {
        auto changed = signed_by_all;
        edit(changed);
        return std::string{
            test::error_of([&] { std::ignore = protocol::KeyManifest::parse(changed.serialize()); }).what()};
    };
    EXPECT_THAT(refusal([](auto& manifest) { manifest.keys.server_key.bytes[0] ^= 1; }),
                HasSubstr("lacks the signature of founder 1"));
    EXPECT_THAT(refusal([](auto& manifest) { manifest.ceremony->signatures[2] = manifest.ceremony->signatures[0]; }),
                HasSubstr("founder 3"));
    EXPECT_THAT(refusal([](auto& manifest) { manifest.ceremony->founders[2] = manifest.ceremony->founders[0]; }),
                HasSubstr("one founder for each share"));
    EXPECT_THAT(refusal([](auto& manifest) { manifest.ceremony->signatures.pop_back(); }), HasSubstr("damaged"));

    change("signatures", [&](Draft& draft) { draft.body = to_bytes(local.keys[kCheat].sign({})); });
    expect_named(run(sign), "signed other keys");
}

}  // namespace
}  // namespace bioeth::ceremony
