#include <future>
#include <nlohmann/json.hpp>

#include "client/query/requester.hpp"
#include "expectations.hpp"
#include "genomics/cohort/synthetic.hpp"
#include "support/child.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

constexpr auto kShared = "1:100:A>C";
constexpr auto kAbsent = "1:200:G>T";

/// Two variants and two hospitals. Three women in their thirties with seizures carry the first, and nobody the second.
/// A man of seventy with cardiomyopathy carries neither.
class ScanTiers : public testing::Test {
protected:
    ScanTiers() {
        const std::string header =
            "##fileformat=VCFv4.2\n##contig=<ID=1>\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"\">\n"
            "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";
        files.write("panel.vcf", header + "\n1\t100\t.\tA\tC\t.\t.\t.\n1\t200\t.\tG\tT\t.\t.\t.\n");
        const auto cohort = [&](std::string_view samples, std::string_view genotypes) {
            return fmt::format(
                "{}\tFORMAT\t{}\n1\t100\t.\tA\tC\t.\t.\t.\tGT\t{}\n1\t200\t.\tG\tT\t.\t.\t.\tGT\t0/0\t0/0\n", header,
                samples, genotypes);
        };
        files.write("hospital-1.vcf", cohort("a\tb", "0/1\t1/1"));
        files.write("hospital-2.vcf", cohort("c\td", "0/1\t0/0"));
        files.write("people.csv",
                    "sample,sex,age,phenotype\na,female,31,HP:0001250\nb,female,35,HP:0001250\n"
                    "c,female,39,HP:0001250\nd,male,70,HP:0001638\n");
        files.write("terms.txt", "HP:0001250\nHP:0001638\n");
    }

    std::string create(const std::string& tier, const std::string& filters, Arguments options = {},
                       const std::string& id_bits = "32") {
        network().must({"dict", "build", files.at("panel.vcf"), "--build", "GRCh38", "--id-bits", id_bits, "-o",
                        files.at("panel.dict")});
        options.insert(options.end(), {"--tier", tier, "--dict", files.at("panel.dict")});
        if (!filters.empty()) options.insert(options.end(), {"--filters", filters});
        if (filters.ends_with("phenotype")) options.insert(options.end(), {"--terms", files.at("terms.txt")});
        filtered = !filters.empty();
        return network().create(options);
    }

    [[nodiscard]] Arguments upload_command(const std::string& name, const std::string& hospital,
                                           const Arguments& options = {}) const {
        Arguments arguments{"upload", name, files.at(hospital + ".vcf"), "--as", hospital};
        if (filtered) arguments.insert(arguments.end(), {"--people", files.at("people.csv")});
        // Filling every slot would take several proofs.
        arguments.emplace_back("--public-presence");
        arguments.insert(arguments.end(), options.begin(), options.end());
        return arguments;
    }

    std::string publish(const std::string& tier, const std::string& filters, const Arguments& options = {},
                        const std::string& id_bits = "32") {
        auto name = create(tier, filters, options, id_bits);
        auto first = std::async(std::launch::async, [&] { return network().must(upload_command(name, "hospital-1")); });
        network().must(upload_command(name, "hospital-2"));
        first.get();
        network().lock_and_finalize(name);
        return name;
    }

    /// Stops a query right after it has spent its quota, and returns its id.
    static std::string abandon_query(const std::string& name) {
        const auto session = network().session("researcher");
        const auto dataset = find_dataset(session, name);
        const auto panel = panel_of(session, dataset);
        std::uint64_t query_id = 0;
        const auto stop = [&](const client::Ticket& ticket) {
            query_id = ticket.query_id;
            fail(Errc::unreachable, "interrupted");
        };
        const auto error = error_of([&] {
            (void)ask(session, dataset, panel, panel.question(panel.locate(kShared, {}), {}), {.on_paid = stop});
        });
        EXPECT_THAT(error.what(), HasSubstr("interrupted"));
        return std::to_string(query_id);
    }

    Scratch files;
    bool filtered = false;
};

struct Path {
    std::string tier;
    std::string filters;
    Arguments right;
    Arguments wrong;
};

std::vector<Path> thirteen_paths() {
    std::vector<Path> paths{{"t3",
                             "sex+age+phenotype",
                             {"--sex", "female", "--age", "30-39", "--phenotype", "HP:0001250"},
                             {"--sex", "female", "--age", "60+", "--phenotype", "HP:0001250"}}};
    for (const auto* tier : {"t3", "t4", "t5"}) {
        paths.push_back({tier, "", {}, {}});
        paths.push_back({tier, "sex", {"--sex", "female"}, {"--sex", "male"}});
        paths.push_back({tier, "age", {"--age", "30-39"}, {"--age", "60+"}});
        paths.push_back({tier, "phenotype", {"--phenotype", "HP:0001250"}, {"--phenotype", "HP:0001638"}});
    }
    return paths;
}

class ScanPaths : public ScanTiers, public testing::WithParamInterface<Path> {};

TEST_P(ScanPaths, MatchesAcrossHospitalsAndMissesOtherMarkersAndFilters) {
    const auto& path = GetParam();
    const auto name = publish(path.tier, path.filters);
    auto miss = std::async(std::launch::async, [&] { return network().count(name, kAbsent, path.right); });
    EXPECT_EQ(network().count(name, kShared, path.right), 3);
    if (!path.wrong.empty()) {
        EXPECT_EQ(network().count(name, kShared, path.wrong), 0);
    }
    EXPECT_EQ(miss.get(), 0);
}

INSTANTIATE_TEST_SUITE_P(Thirteen, ScanPaths, testing::ValuesIn(thirteen_paths()), [](const auto& tested) {
    auto name = tested.param.tier + "_" + (tested.param.filters.empty() ? "genotype" : tested.param.filters);
    std::ranges::replace(name, '+', '_');
    return name;
});

TEST_F(ScanTiers, TheDemosCountsComeOutOnT3) {
    const auto name = network().publish({"--tier", "t3"}, 4);
    EXPECT_EQ(network().count(name, "chr7:117199644:C>T"), 43);
    EXPECT_EQ(network().count(name, "chrX:153296891:A>G"), 26);
    EXPECT_EQ(network().count(name, "chr22:19952036:C>T"), 14);
}

TEST_F(ScanTiers, NoiseIsAddedWithinItsBound) {
    // A draw of zero, or one that looks unbounded, has a chance of one in 2^24.
    constexpr std::uint64_t kBound = 1 << 24;
    const auto answer = network().count(publish("t3", "", {"--noise", std::to_string(kBound)}), kShared);
    EXPECT_GT(answer, 3);
    EXPECT_LT(answer, 3 + kBound);
}

TEST_F(ScanTiers, TheFloorComesAfterTheNoise) {
    // No noise lifts a count of 1 to this floor. Noise added after the floor would show, but for one draw in 2^20.
    constexpr std::uint64_t kBound = 1 << 20;
    constexpr std::uint64_t kFloor = kBound + 1;
    constexpr auto kRare = "1:200:G>T";
    const auto floor = std::to_string(kFloor);
    const auto name = create("t5", "", {"--noise", std::to_string(kBound), "--floor", floor, "--max-people", floor});
    const auto counts = files.write("counts.csv", fmt::format("variant,count\n{},{}\n{},1\n", kShared, kFloor, kRare));
    network().must({"upload", name, counts, "--as", "hospital-1"});
    network().lock_and_finalize(name);
    EXPECT_THAT(network().count(name, kShared), testing::AllOf(testing::Ge(kFloor), testing::Lt(kFloor + kBound)));

    // The client words any count below the floor alike, so only the released number shows that the chain hid it.
    const auto hidden = network().json({"query", name, kRare, "--as", "researcher"});
    EXPECT_EQ(hidden["count"], 0);
    EXPECT_EQ(network().must({"query", name, "--resume", hidden["query_id"].dump(), "--as", "researcher"}),
              "fewer than " + floor);
}

TEST_F(ScanTiers, WideIdsWithAFilterMakeKeysOf256Bits) {
    const auto name = publish("t4", "sex", {}, "128");
    EXPECT_EQ(network().count(name, kShared, {"--sex", "female"}), 3);
}

TEST_F(ScanTiers, BothVariantsOfACollidingPairGetTheirOwnCount) {
    const auto narrow = genomics::synthetic_panel({"GRCh38"}, 200'000, 1);
    // A wide id begins with the narrow one as it was before remapping.
    const auto wide = genomics::synthetic_panel({.build = "GRCh38", .id_bits = 128}, 200'000, 1);
    std::map<std::uint64_t, std::uint32_t> positions;
    std::vector<std::string> pair;
    for (std::uint32_t position = 0; position < wide.size() && pair.empty(); ++position) {
        const auto [earlier, is_new] =
            positions.emplace(from_big_endian(ByteView{wide.marker_id(position)}.first(4)), position);
        if (!is_new) pair = {to_string(narrow.at(earlier->second)), to_string(narrow.at(position))};
    }
    ASSERT_EQ(pair.size(), 2);
    const auto name = network().create({"--tier", "t4", "--dict", files.write("large.dict", text_of(narrow.bytes()))});
    const auto counts = files.write("counts.csv", fmt::format("variant,count\n{},5\n{},8\n", pair[0], pair[1]));
    network().must({"upload", name, counts, "--allow-poor-match", "--as", "hospital-1"});
    network().lock_and_finalize(name);
    EXPECT_EQ(network().count(name, pair[0]), 5);
    EXPECT_EQ(network().count(name, pair[1]), 8);
}

TEST_F(ScanTiers, PaddingHidesTheNumberOfEntriesAndUploadingAgainCountsOnce) {
    const auto name = create("t4", "");
    const auto padded = upload_command(name, "hospital-1", {"--pad-to", "5"});
    expect_failure(network().attempt(upload_command(name, "hospital-1", {"--pad-to", "0"})), Errc::bad_input,
                   "--pad-to 0 is below");
    network().must(upload_command(name, "hospital-1"));
    EXPECT_EQ(network().json(padded)["transactions"], 2);
    EXPECT_EQ(network().json(padded)["transactions"], 0);
    network().lock_and_finalize(name);
    const auto observer = network().session("outsider");
    EXPECT_EQ(observer.chain().beacon("EntryBeacon").read("getShape", {protocol::dataset_id(name)})["entries"].number(),
              5);
    EXPECT_EQ(network().count(name, kShared), 2);
}

TEST_F(ScanTiers, T5ShowsWhichSlotsAHospitalFillsOnlyIfItSaysSo) {
    const auto name = create("t5", "");
    const auto observer = network().session("outsider");
    const auto slots_of = [&](const std::string& hospital) {
        return observer.chain()
            .beacon("SlotBeacon")
            .read("getUpload", {protocol::dataset_id(name), observer.home().address_of(hospital)})["entries"]
            .number();
    };
    const Arguments plain{"upload", name, files.at("hospital-1.vcf"), "--as", "hospital-1"};
    auto partly = plain;
    partly.insert(partly.end(), {"--pad-to", "1"});
    expect_failure(network().attempt(partly), Errc::bad_input, "--public-presence");
    network().must(plain);
    network().must(upload_command(name, "hospital-2"));
    EXPECT_EQ(slots_of("hospital-1"), 2);
    EXPECT_EQ(slots_of("hospital-2"), 1);
}

TEST_F(ScanTiers, AnAbandonedQueryIsResumedOrRelayedWithoutMoreQuota) {
    const auto name = publish("t3", "", {"--rate-limit", "2/100000"});
    const auto resumed = abandon_query(name);
    const auto relayed = abandon_query(name);
    expect_failure(network().attempt({"query", name, kShared, "--as", "researcher"}), Errc::refused, "quota");
    expect_failure(network().attempt({"query", name, "--resume", resumed, "--as", "outsider"}), Errc::bad_input,
                   "has no query");

    const auto own = network().json({"query", name, "--resume", resumed, "--as", "researcher"});
    EXPECT_EQ(own["count"], 3);
    EXPECT_EQ(own["transactions"], 2);

    expect_failure(network().attempt({"relay", "--once", "--as", "outsider"}), Errc::bad_input, "--any-dataset");
    EXPECT_GE(network().json({"relay", "--any-dataset", "--once", "--as", "outsider"})["finished"], 1);
    const auto helped = network().json({"query", name, "--resume", relayed, "--as", "researcher"});
    EXPECT_EQ(helped["count"], 3);
    EXPECT_EQ(helped["transactions"], 0);
}

TEST_F(ScanTiers, ARunningRelayFinishesLaterQueriesAndReportsWhenStopped) {
    const auto name = publish("t4", "");
    Child relay{{bioeth_program(), "relay", name, "--json", "--home", network().home(), "--as", "outsider"},
                files.at("relay")};
    wait_until("the relay has started", [&] { return relay.err().find("relaying as") != std::string::npos; });
    std::string id;
    for (int query = 0; query < 2; ++query) {
        id = abandon_query(name);
        wait_until("the relay has finished query " + id,
                   [&] { return relay.err().find(fmt::format("finished query {} ", id)) != std::string::npos; });
    }
    EXPECT_EQ(relay.end(SIGTERM), 0);
    EXPECT_EQ(Json::parse(relay.out())["finished"], 2);
    const auto helped = network().json({"query", name, "--resume", id, "--as", "researcher"});
    EXPECT_EQ(helped["count"], 3);
    EXPECT_EQ(helped["transactions"], 0);
}

TEST_F(ScanTiers, NarrowCountsAreRefusedBeforeTheNameIsTaken) {
    const auto height = chain_height();
    for (const auto* tier : {"t4", "t5"}) {
        expect_failure(network().attempt({"dataset", "create", "too-wide", "--dict", network().example_dictionary(),
                                          "--tier", tier, "--max-people", "268435455", "--noise", "32"}),
                       Errc::bad_input, "overflows this tier's 32 bits");
    }
    EXPECT_EQ(chain_height(), height);
}

}  // namespace
}  // namespace bioeth::test
