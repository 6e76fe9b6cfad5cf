#include "old_network.hpp"
#include "protocol/attestations.hpp"
#include "tiers/packed/row_upload.hpp"

// Networks of the release take a proof for each row. Here a client breaks those rules, against today's coprocessor.

namespace bioeth::test {
namespace {

using namespace protocol;

/// Signs the row anew, so that the signature is never what is wrong unless the signer is.
void deliver(const client::Session& signer, RowRequest row) {
    row.signature = signer.sender().key().sign(row_upload(signer.network(), row));
    signer.coprocessors().deliver("POST", "/v1/rows", row.encode());
}

TEST_F(OldNetwork, TakesARowOnlyWithItsOwnProofAndFromItsContributor) {
    const auto hospital = today().session("hospital-1");
    const auto other_hospital = today().session("hospital-2");
    const auto unapproved = today().session("hospital-3");
    const auto id = dataset_id("guarded");
    const auto row = tiers::prove_row(hospital, {read_dataset(hospital, id).beacon, id, hospital.address()},
                                      table_shape_of(hospital, id), 0, std::array<fhe::Word, fhe::kRowCells>{});
    const auto expect_refused = [&](const client::Session& signer, const std::string& reason,
                                    const std::function<void(RowRequest&)>& change) {
        auto changed = row;
        change(changed);
        expect_refusal([&] { deliver(signer, changed); }, reason);
    };

    expect_refused(hospital, "BadProof", [](RowRequest& sent) { sent.row = 1; });
    expect_refused(hospital, "BadProof", [](RowRequest& sent) { sent.owner.dataset = dataset_id("guarded-too"); });
    expect_refused(other_hospital, "BadProof",
                   [&](RowRequest& sent) { sent.owner.contributor = other_hospital.address(); });
    expect_refused(hospital, "BadProof", [](RowRequest& sent) { sent.proven.list.words.back() += fhe::bit(60); });
    expect_refused(hospital, "NotTableOwner",
                   [&](RowRequest& sent) { sent.owner.contract = hospital.chain().beacon("EntryBeacon").address(); });
    expect_refused(other_hospital, "BadSignature", [](RowRequest&) {});
    expect_refused(unapproved, "BeaconContributorNotApproved",
                   [&](RowRequest& sent) { sent.owner.contributor = unapproved.address(); });

    auto beyond = row;
    beyond.row = 2;
    EXPECT_THAT(error_of([&] { deliver(hospital, beyond); }).what(), testing::HasSubstr("has 2 rows, and no row 2"));
    auto shortened = row;
    shortened.proven.list.words.pop_back();
    EXPECT_THAT(error_of([&] { deliver(hospital, shortened); }).what(),
                testing::HasSubstr("32760 bytes in place of 32768"));

    // The row itself is sound. Once it is stored, it still fills no other place.
    deliver(hospital, row);
    expect_refused(hospital, "BadProof", [](RowRequest& sent) { sent.row = 1; });
    const auto digest = sha256(row.proven.list.bytes());
    expect_refusal(
        [&] {
            tiers::submit_table(hospital, row.owner, {digest, digest}, {std::vector{hospital.address()}});
        },
        "RowMissing");
    EXPECT_THAT(
        error_of([&] { tiers::submit_table(hospital, row.owner, {digest}, {std::vector{hospital.address()}}); }).what(),
        testing::HasSubstr("has 2 rows, not 1"));
}

}  // namespace
}  // namespace bioeth::test
