// What keeps a hospital from giving its people away by an upload.

#include <nlohmann/json.hpp>

#include "expectations.hpp"

namespace bioeth::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class UploadGuards : public testing::Test {
protected:
    /// Rows such as "1 12 . A G . PASS . GT 0/1 0/0", of two people.
    std::string cohort(std::string rows) {
        rows = "##fileformat=VCFv4.3\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT S1 S2\n" + rows + "\n";
        std::ranges::replace(rows, ' ', '\t');
        return scratch.write(to_hex(random_bytes(4)), rows);
    }

    std::string table_of(const std::string& input, Arguments options = {}) {
        options.insert(options.begin(), {"count", input, "--dict", dictionary, "-o", input + ".tsv"});
        network().must(options);
        return input + ".tsv";
    }

    /// A dry run, which stops wherever an upload would.
    static Outcome rehearse(const std::string& name, const std::string& input, Arguments options = {}) {
        options.insert(options.begin(), {"upload", name, input, "--dry-run", "--as", "hospital-1"});
        return network().attempt(options);
    }

    static const std::string& noisy() {
        static const auto name =
            network().create({"--dict", network().made_up_dictionary(2), "--noise", "32", "--floor", "40"});
        return name;
    }

    static const std::string& with_privacy() {
        static const auto name = network().create(
            {"--dict", network().made_up_dictionary(2), "--epsilon", "1", "--delta", "1e-6", "--budget", "9"});
        return name;
    }

    Scratch scratch;
    /// Of 1:1:A>G and 1:2:A>G.
    const std::string dictionary = network().made_up_dictionary(2);
    const std::string plain = cohort("1 1 . A G . PASS . GT 0/1 0/0");
};

TEST_F(UploadGuards, ASwappedMarkerStopsTheCohortAndItsTable) {
    const auto swapped = cohort("1 1 . G A . PASS . GT 0/1 0/0");
    const Arguments against_dictionary{"--reference", scratch.write("g.fa", ">1\nGA\n")};
    const Arguments against_cohort{"--reference", scratch.write("a.fa", ">1\nAA\n")};
    const auto& name = noisy();
    const auto height = chain_height();
    expect_failure(network().attempt({"upload", name, swapped, "--as", "hospital-1"}), Errc::bad_input,
                   "swapped-marker");
    EXPECT_EQ(chain_height(), height);
    expect_failure(rehearse(name, swapped, against_dictionary), Errc::bad_input, "swapped-marker");
    expect_failure(rehearse(name, table_of(swapped), {"--allow-poor-match"}), Errc::bad_input, "swapped-marker");
    EXPECT_EQ(rehearse(name, swapped, against_cohort).status, 0);
    EXPECT_EQ(rehearse(name, table_of(swapped), {"--accept", "swapped-marker"}).status, 0);

    const Arguments both{"--accept", "swapped-marker", "swapped-cohort"};
    expect_failure(rehearse(with_privacy(), swapped, both), Errc::bad_input, "--accept does not lift that");
    expect_failure(rehearse(with_privacy(), table_of(swapped), both), Errc::bad_input, "--accept does not lift that");
    expect_failure(rehearse(with_privacy(), swapped, against_cohort), Errc::bad_input, "swapped-cohort");
    expect_failure(rehearse(with_privacy(), table_of(swapped, against_cohort), both), Errc::bad_input,
                   "swapped-cohort");
}

TEST_F(UploadGuards, AMissedWithdrawalOutlivesATableAndAPoorMatch) {
    const auto table = table_of(plain, {"--remove", scratch.write("withdrawn", "s1\n")});
    expect_failure(rehearse(noisy(), table, {"--allow-poor-match"}), Errc::bad_input,
                   "pass --accept missed-withdrawal");
    EXPECT_EQ(rehearse(noisy(), table, {"--accept", "missed-withdrawal"}).status, 0);
    const auto sheet = scratch.write("people.csv", "sample,sex,consent\nS1,F,no\nS2,F,yes\n");
    expect_failure(rehearse(noisy(), plain, {"--people", sheet, "--allow-poor-match"}), Errc::bad_input,
                   "pass --accept no-consent");
}

TEST_F(UploadGuards, DifferentialPrivacyTakesOnlyCountsThatOnePersonMovesByOne) {
    const auto& name = with_privacy();
    EXPECT_EQ(rehearse(name, table_of(plain)).status, 0);
    for (const std::string first_line : {"", "# bioeth_counts=1\n"}) {
        const auto table = scratch.write("older.tsv", first_line + "variant\tcount\n1:1:A>G\t1\n");
        expect_failure(rehearse(name, table), Errc::bad_input, "pass --accept unchecked-table");
        EXPECT_EQ(rehearse(name, table, {"--accept", "unchecked-table"}).status, 0);
        EXPECT_EQ(rehearse(noisy(), table).status, 0);
    }
    for (const auto* row : {"1 2 . A G . low . GT 0/1 0/1", "1 2 . A G . PASS AS_FilterStatus=low GT 0/1 0/1"}) {
        const auto joint = cohort(std::string{"1 1 . A G . PASS . GT 0/1 0/0\n"} + row);
        expect_failure(rehearse(name, joint, {"--accept", "site-filters"}), Errc::bad_input, "--keep-failed");
        expect_failure(rehearse(name, table_of(joint)), Errc::bad_input, "--keep-failed");
        EXPECT_EQ(rehearse(name, joint, {"--keep-failed"}).status, 0);
        EXPECT_EQ(rehearse(noisy(), joint).status, 0);
    }
    const auto unreadable = cohort("1 1 . A G . PASS . GT 0/1 0/0\n1 2 . AM GM,A . PASS . GT 0/1 0/2");
    expect_failure(rehearse(name, unreadable, {"--accept", "unreadable-allele"}), Errc::bad_input,
                   "--accept does not lift that");
    const auto sheet = scratch.write("people.csv", "sample,sex,duplicate_of\nS1,F,\nS2,F,S1\n");
    expect_failure(rehearse(name, plain, {"--people", sheet}), Errc::bad_input, "repeated-person");
}

TEST_F(UploadGuards, FalseZerosStopAnUploadToAPanel) {
    network().must({"dict", "build", scratch.write("panel.txt", "1:3:GCA>G\n1:12:A>G\n2:5:A>G\n"), "--build", "GRCh38",
                    "-o", scratch.at("panel.dict")});
    const auto name = network().create({"--dict", scratch.at("panel.dict")});
    const auto input = cohort("1 7 . ACA A . PASS . GT 0/1 0/0\n1 12 . A G . PASS . GT 0/1 0/0");
    expect_failure(rehearse(name, input), Errc::bad_input, "pass --accept missing-chromosome not-left-aligned");
    EXPECT_EQ(
        rehearse(name, input,
                 {"--reference", scratch.write("genome.fa", ">1\nTTGCACACATTAGG\n"), "--accept", "missing-chromosome"})
            .status,
        0);
}

TEST_F(UploadGuards, GoOnlyToACoordinatorThatTheHomeKnows) {
    const auto& cli = network();
    const auto name = "squatted-" + to_hex(random_bytes(4));
    cli.must({"dataset", "create", name, "--dict", dictionary, "--allow-exact", "--as", "outsider"});
    cli.must({"dataset", "approve", name, "hospital-1", "--as", "outsider"});
    const client::Home shared{cli.home()};
    const auto stranger = checksummed(shared.address_of("outsider"));
    const auto hospital = newcomer(scratch.at("home"), {"hospital-1"});
    const auto upload = [&](const std::string& dataset, Arguments options) {
        options.insert(options.begin(), {"upload", dataset, plain, "--as", "hospital-1"});
        return hospital.attempt(options);
    };
    const auto at_terminal = [&](const std::string& answer) {
        return run({"/bin/sh", "-c", R"(echo "$0" | script -qec "$1" /dev/null)", answer,
                    fmt::format("'{}' --home '{}' upload {} '{}' --dry-run --as hospital-1", bioeth_program(),
                                hospital.home().string(), name, plain)})
            .status;
    };
    const auto& listed = noisy();
    const auto height = chain_height();
    const auto refused = upload(name, {});
    expect_failure(refused, Errc::refused, "--coordinator ADDRESS");
    EXPECT_THAT(refused.err, AllOf(HasSubstr("coordinator    " + stranger),
                                   HasSubstr("roster         " + checksummed(shared.address_of("hospital-1"))),
                                   HasSubstr("protection     none")));
    expect_failure(upload(name, {"--coordinator", shared.address_of("coordinator").hex()}), Errc::refused,
                   "not the one that you named");
    expect_failure(upload(listed, {"--coordinator", stranger}), Errc::refused, "not the one that you named");
    EXPECT_THAT(upload(listed, {"--dry-run"}).err,
                AllOf(HasSubstr("1 of 2 markers matched"), Not(HasSubstr("protection"))));
    EXPECT_EQ(at_terminal("no"), static_cast<int>(Errc::refused));
    EXPECT_EQ(at_terminal("yes"), 0);
    EXPECT_THAT(upload(name, {"--dry-run", "--coordinator", stranger}).out, HasSubstr("nothing was sent"));
    EXPECT_EQ(upload(name, {"--dry-run"}).status, static_cast<int>(Errc::refused)) << "a dry run remembers nothing";
    EXPECT_EQ(chain_height(), height);

    EXPECT_THAT(upload(name, {"--coordinator", stranger}).out, HasSubstr("1 transaction"));
    EXPECT_EQ(upload(name, {"--dry-run"}).status, 0);
}

}  // namespace
}  // namespace bioeth::test
