#include "network/hand_upload.hpp"
#include "old_network.hpp"

// What differs on a network whose keys have row proofs, and no upload key.

namespace bioeth::test {
namespace {

using testing::HasSubstr;

TEST_F(OldNetwork, SaysWhatNeedsBatchProofs) {
    const auto create = [](const std::string& people) {
        return today().attempt({"dataset", "create", "wide", "--dict", today().example_dictionary(),
                                "--max-contributors", "200", "--max-people", people, "--allow-exact", "--json"});
    };
    const auto newer = create("100000");
    expect_failure(newer, Errc::bad_input, "deploy a new one with this release");
    EXPECT_THAT(newer.err, HasSubstr(R"("reason":"NeedsNewerNetwork")"));
    EXPECT_THAT(create("200000").err, testing::Not(HasSubstr("deploy a new one"))) << "no network takes this";
    expect_failure(today().attempt({"dataset", "create", "exomes", "--build", "GRCh38", "--allow-exact"}),
                   Errc::bad_input, "the keyed tier needs batch proofs");
    expect_failure(today().attempt({"dataset", "create", "alleles", "--dict", today().example_dictionary(),
                                    "--genotypes", "--allow-exact"}),
                   Errc::bad_input, "--genotypes needs batch proofs");
    expect_failure(today().attempt({"dataset", "create", "private", "--dict", today().example_dictionary(), "--epsilon",
                                    "1", "--delta", "1e-6", "--budget", "9"}),
                   Errc::bad_input, "differential privacy needs batch proofs");
    expect_refusal([] { HandUpload{today(), "hospital-1", today().create()}.begin(); }, "WrongUploadKind");
}

TEST_F(OldNetwork, KeepsProvenRowsThroughAFailureAndNothingOnAFullDisk) {
    const auto name = today().create();
    const Arguments upload{"upload", name, source_path("examples/hospital-1.vcf"), "--as", "hospital-1"};
    const auto kept_rows = [] {
        return std::ranges::count_if(fs::recursive_directory_iterator{today().home() / "uploads"},
                                     [](const auto& entry) { return entry.is_regular_file(); });
    };
    const auto before = kept_rows();
    Arguments cramped{"/usr/bin/prlimit", "--fsize=10000", bioeth_program(), "--home", today().home()};
    cramped.insert(cramped.end(), upload.begin(), upload.end());
    expect_failure(run(cramped), Errc::bad_input, "cannot write");
    EXPECT_EQ(kept_rows(), before);

    (void)intercept(
        "/v1/rows", [&] { EXPECT_EQ(today().attempt(upload).status, static_cast<int>(Errc::unreachable)); }, 0);
    EXPECT_THAT(today().attempt(upload).err, HasSubstr("resuming: 1 of 1 rows are proven already"));
    EXPECT_EQ(kept_rows(), before);
    today().lock_and_finalize(name);
    EXPECT_EQ(today().count(name, kVariant), plain_count(kVariant, 1));
}

}  // namespace
}  // namespace bioeth::test
