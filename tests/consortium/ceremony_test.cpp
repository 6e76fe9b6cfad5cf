#include <nlohmann/json.hpp>

#include "helpers.hpp"

namespace bioeth::test {
namespace {

TEST(Ceremony, OfFourProcessesMakesKeysOnWhichEveryTierCountsRight) {
    using testing::HasSubstr;
    // With these, nothing needs --trust.
    Consortium consortium{{.coprocessors = {{{}}, {{}}}, .keys = {}}};
    const auto& people = consortium.people();
    std::set<Bytes> manifests;
    for (int party = 1; party <= 4; ++party) {
        const auto keys = consortium.operator_of(fmt::format("kms-{}", party)).home() / "keys";
        manifests.insert(read_file(keys / "public/manifest.json"));
        std::set<fs::path> names;
        for (const auto& entry : fs::directory_iterator{keys}) names.insert(entry.path().filename());
        EXPECT_EQ(names, (std::set<fs::path>{"public", fmt::format("party-{}.share", party)}));
    }
    EXPECT_EQ(manifests.size(), 1);
    EXPECT_EQ(people.json({"network", "status"})["keys"]["founders_are_key_parties"], true);

    const Scratch scratch;
    auto deployment = consortium.deployment(scratch.at("other.toml"));
    const auto last_party = deployment.end() - 3;
    std::iter_swap(last_party, last_party - 2);
    EXPECT_THAT(people.attempt(deployment).err, HasSubstr("in the order of their plan"));
    *last_party = "outsider=http://127.0.0.1:1";
    EXPECT_THAT(people.attempt(deployment).err, HasSubstr("may all be one dealer"));

    const std::string variant = "7:117199644:C>T";
    const auto panel = scratch.write("panel.txt", variant + "\n22:19952036:C>T\n");
    people.must({"dict", "build", panel, "--build", "GRCh38", "-o", scratch.at("two.dict")});
    for (const std::string tier : {"packed", "t3", "t4", "t5"})
        EXPECT_EQ(people.count(people.publish({"--tier", tier, "--dict", scratch.at("two.dict")}, 2), variant),
                  plain_count(variant, 2))
            << tier;
    const auto keyed = people.create({"--build", "GRCh38", "--max-entries", "1000"});
    const auto upload = people.attempt({"upload", keyed, source_path("examples/hospital-1.vcf"), "--as", "hospital-1",
                                        "--assume-normalized", "--coordinator", "coordinator"});
    EXPECT_THAT(upload.err, HasSubstr("made in a ceremony"));
    people.lock_and_finalize(keyed);
    EXPECT_EQ(people.count(keyed, variant, {"--assume-normalized"}), plain_count(variant, 1));
    // The key of the pseudorandom function serves for noise alone.
    const auto noisy =
        people.count(people.publish({"--tier", "t4", "--dict", scratch.at("two.dict"), "--noise", "4"}), variant);
    EXPECT_LT(noisy - plain_count(variant, 1), 4);
}

}  // namespace
}  // namespace bioeth::test
