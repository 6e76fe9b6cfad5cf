#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "client/dataset/dataset.hpp"
#include "client/operate/deployer.hpp"
#include "client/query/released_lists.hpp"
#include "golden/support/golden.hpp"
#include "http/server.hpp"
#include "support/support.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

using genomics::CellLayout;
using genomics::Dictionary;
using testing::ElementsAre;

const std::vector<std::string> kTerms{"HP:0001250", "HP:0001638", "HP:0002205"};

std::string golden_text(const fs::path& name) {
    return std::string{text_of(golden_bytes(name))};
}

class GoldenFiles : public testing::Test {
protected:
    /// What the command writes to its `-o` file.
    std::string made_by(std::vector<std::string> arguments) const {
        arguments.insert(arguments.end(), {"-o", scratch.at("made")});
        const auto outcome = run_bioeth(arguments);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return scratch.read("made");
    }

    Scratch scratch;
};

TEST_F(GoldenFiles, DictionariesOpenAndAreBuiltAlike) {
    for (const auto* name : {"panel.dict", "panel-128.dict"}) {
        const auto dictionary = Dictionary::open(golden_path(name));
        dictionary.validate();
        EXPECT_EQ(dictionary.size(), 16);
        EXPECT_EQ(to_string(dictionary.at(6)), "7:117199644:C>T");
        EXPECT_EQ(made_by({"dict", "build", source_path("examples/panel.vcf"), "--build", "GRCh38", "--id-bits",
                           std::to_string(dictionary.id_bits()), "--dict-version", dictionary.version()}),
                  golden_text(name));
    }
}

TEST_F(GoldenFiles, ACountsTableIsWrittenAndReadAlike) {
    const auto count = [&](std::vector<std::string> arguments) {
        arguments.insert(arguments.end(), {"--dict", golden_path("panel.dict"), "--filters", "sex,phenotype", "--terms",
                                           source_path("examples/terms.txt")});
        return made_by(arguments);
    };
    // Format 2 only adds lines above the table.
    const auto released_with = [](const std::string& origin) {
        auto text = golden_text("counts.tsv");
        return text.insert(text.find("chrom\t"), origin).replace(0, text.find('\n'), "# bioeth_counts=2");
    };
    EXPECT_EQ(count({"count", source_path("examples/hospital-1.vcf"), "--people", source_path("examples/people.csv")}),
              released_with("# people_by_filter=24 0 14 10 0 0 8 5 10\n# counted_with=--people\n# chromosomes=1 2 3 4 "
                            "6 7 9 10 11 12 16 17 19 22 X\n# findings=none\n"));
    EXPECT_EQ(count({"count", golden_path("counts.tsv")}),
              released_with("# counted_with=unknown\n# findings=unchecked-table\n"));
}

// Uploaded counts lie under these numbers and keys, so other ones would give wrong counts without any error.
TEST_F(GoldenFiles, CellsKeepTheirNumbersAndKeys) {
    const auto narrow = Dictionary::open(golden_path("panel.dict"));
    const auto wide = Dictionary::open(golden_path("panel-128.dict"));
    for (const auto& line : golden_lines("cells.txt")) {
        const auto words = words_of(line);
        const auto& filters = words.at(0);
        const auto layout = CellLayout::parse(filters == "none" ? "" : filters,
                                              filters.ends_with("phenotype") ? kTerms : std::vector<std::string>{});
        const auto cell = layout.cell(6, genomics::Selection::parse(words.at(1), words.at(2), words.at(3)));
        EXPECT_THAT(std::span{words}.subspan(4),
                    ElementsAre(std::to_string(cell), to_hex(cell_key(narrow, layout, cell)),
                                to_hex(cell_key(wide, layout, cell))))
            << line;
    }
}

TEST_F(GoldenFiles, ALayoutIsWrittenAndReadAlike) {
    const auto layout = CellLayout::parse("sex,phenotype", kTerms);
    EXPECT_EQ((client::Panel{{}, layout}.layout_document("packed")), golden_text("layout.json"));

    // A client reads it only as a download, which it finds in its cache.
    const auto dictionary = sha256(golden_bytes("panel.dict"));
    const client::Home home{scratch.path()};
    write_file(home.folder("cache") / (to_hex(dictionary) + ".valid"), golden_bytes("panel.dict"));
    write_file(home.folder("cache") / to_hex(sha256(golden_bytes("layout.json"))), golden_bytes("layout.json"));
    protocol::Network::load(golden_path("network.toml")).save(home.network_path());
    const client::Session session{home, "nobody", tiers::all(), [](const std::string&) {}};
    const client::Dataset dataset{.dictionary_digest = dictionary,
                                  .layout_digest = sha256(golden_bytes("layout.json"))};
    EXPECT_EQ(panel_of(session, dataset).layout, layout);
}

TEST_F(GoldenFiles, ANetworkFileIsReadAndKeepsAllInTodaysFormat) {
    protocol::Network::load(golden_path("network.toml")).save(scratch.at("network.toml"));
    const auto network = protocol::Network::load(scratch.at("network.toml"));
    EXPECT_EQ(network.rpc, "http://127.0.0.1:42761");
    EXPECT_EQ(number_of(network.chain_id), 31337);
    EXPECT_EQ(network.confirmations, 2);
    EXPECT_EQ(network.first_block, 73);
    const auto& at = network.contracts;
    std::vector<std::string> starts;
    for (const auto& address : {at.acl, at.executor, at.input_verifier, at.kms_verifier, at.network_keys, at.registry,
                                at.beacons.at(0).address, at.beacons.at(1).address, at.beacons.at(2).address})
        starts.push_back(to_hex(address).substr(0, 4));
    EXPECT_THAT(starts, ElementsAre("a047", "0a54", "f562", "1ab4", "6f78", "2d35", "83d6", "defa", "1364"));
    EXPECT_THAT(network.coprocessors, ElementsAre(ElementsAre("https://a.example.org", "https://b.example.org"),
                                                  ElementsAre("https://c.example.org")));
    EXPECT_EQ(network.key_parties.at(3), "https://party-4.example.org");
    EXPECT_THAT(network.authority, testing::StartsWith("-----BEGIN CERTIFICATE-----\n"));
}

TEST_F(GoldenFiles, ANetworkFileOfEachReleaseSaysWhichContractsItLacks) {
    const auto lacking = [&](const std::string& text) {
        const auto contracts = protocol::Network::load(scratch.write("network.toml", text)).contracts;
        std::vector<std::string> names;
        for (const auto& kind : client::lacking_beacons(contracts, tiers::all())) names.push_back(kind.contract);
        return std::pair{names, contracts};
    };
    auto text = golden_text("network.toml");
    const auto all_six = ElementsAre("PackedBeacon", "EntryBeacon", "SlotBeacon", "KeyedBeacon", "GenotypeBeacon",
                                     "KeyedGenotypeBeacon");
    EXPECT_THAT(lacking(text).first, all_six);

    text.insert(text.find("packed_beacon"), "keyed_beacon = '0x" + std::string(40, '1') + "'\ngenotype_beacon = '0x" +
                                                std::string(40, '2') + "'\n");
    const auto [names, second] = lacking(text);
    EXPECT_THAT(names, all_six);
    EXPECT_TRUE(second.versions_registry.is_zero());
    for (const auto* tier : tiers::all()) {
        auto released = tier->facts.beacon;
        if (--released.version == 0) continue;
        released.features.erase(protocol::Feature::everyone);
        released.features.erase(protocol::Feature::versions);
        EXPECT_EQ(std::ranges::count(second.beacons, released, &protocol::BeaconEntry::kind), 1) << released.contract;
    }
}

TEST_F(GoldenFiles, ANetworkFileNamesNoNodeByLeavingItOutOrAsTheSecondReleaseDid) {
    auto text = golden_text("network.toml");
    const std::string node = "http://127.0.0.1:42761";
    text.replace(text.find(node), node.size(), "https://your-node.invalid");
    const auto network = protocol::Network::load(scratch.write("shared.toml", text));
    EXPECT_EQ(network.rpc, "");
    network.save(scratch.at("saved.toml"));
    EXPECT_THAT(scratch.read("saved.toml"), testing::Not(testing::HasSubstr("rpc")));
    EXPECT_EQ(protocol::Network::load(scratch.at("saved.toml")).rpc, "");
}

// It is written only with new keys, so a newer format is no fault as long as this one is read.
TEST_F(GoldenFiles, AKeyManifestIsRead) {
    const auto [keys, committee, ceremony] = protocol::KeyManifest::parse(golden_bytes("manifest.json"));
    EXPECT_FALSE(ceremony);
    const auto start = [](const Digest& digest) { return to_hex(digest).substr(0, 8); };
    EXPECT_EQ(committee.parties(), 4);
    EXPECT_EQ(committee.tolerated, 1);
    EXPECT_EQ(start(keys.public_key), "363717bc");
    EXPECT_EQ(start(keys.server_key), "40775962");
    EXPECT_EQ(start(committee.shares.at(3)), "5848c274");
    EXPECT_EQ(start(keys.crs_for(fhe::kSingleInputShape)), "c6902739");
    EXPECT_EQ(start(keys.crs_for(fhe::kChunkInputShape)), "91b1a606");
    EXPECT_EQ(start(keys.crs_for({2048, 24, 10})), "584d5b0b");
    EXPECT_EQ(start(keys.crs_for({2048, 24, 16})), "726ed509");
    EXPECT_EQ(start(keys.crs_for({2048, 26, 26})), "79247121");
}

TEST_F(GoldenFiles, AnAccountOpens) {
    fs::copy(golden_path("accounts"), scratch.at("accounts"));
    const client::Home home{scratch.path()};
    EXPECT_EQ(checksummed(home.address_of("north")), "0xa2e9723E3352477F9f803eEDE6A44c60ac2BEb88");
    EXPECT_EQ(home.unlock("north").address(), home.address_of("north"));
}

TEST_F(GoldenFiles, AListsTicketsAreRead) {
    const auto tickets = client::read_list_tickets(golden_path("tickets"));
    EXPECT_EQ(tickets.size(), 2);
    const auto ticket = tickets.at(1);
    EXPECT_EQ(ticket.query_id, 3);
    EXPECT_EQ(ticket.block, 65);
    EXPECT_EQ(ticket.block_hash.hex(), "0xfc74e2f0b7287e50119024876ff36b4b0cf82ef4c74587917d514f3e2e116a0d");
    const auto whole = read_file(golden_path("tickets"));
    const auto cut = scratch.write("cut", text_of(whole).substr(0, whole.size() - 2));
    EXPECT_THAT(error_of([&] { (void)client::read_list_tickets(cut); }).what(),
                testing::HasSubstr(cut + " is damaged"));
}

}  // namespace
}  // namespace bioeth::test
