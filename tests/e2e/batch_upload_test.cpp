#include <future>
#include <nlohmann/json.hpp>

#include "coprocessor/store/database.hpp"
#include "coprocessor/store/sum_store.hpp"
#include "expectations.hpp"
#include "network/hand_upload.hpp"
#include "protocol/routes.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;
using testing::HasSubstr;
using Batch = HandUpload::Batch;

/// Nine rows, and so two pieces of them.
constexpr std::uint64_t kCells = 8 * fhe::kUploadRowCells + 5;

std::string create_dataset(Arguments options = {}) {
    options.insert(options.end(), {"--dict", network().made_up_dictionary(kCells)});
    return network().create(options);
}

/// It is never locked.
const std::string& open_dataset() {
    static const auto name = create_dataset();
    return name;
}

HandUpload upload_by(const std::string& account = "hospital-1") {
    return {network(), account, open_dataset()};
}

std::uint64_t count_in_store(const std::string& sql, const Digest& key) {
    const auto store = coprocessor::Database::open(network().home() / "devnet/coprocessor-1.sqlite");
    return from_big_endian(store->run(sql, {key})[0][0]);
}

std::uint64_t records_of(const HandUpload& upload) {
    return count_in_store(
        "SELECT (SELECT COUNT(*) FROM uploads WHERE id = $1) + (SELECT COUNT(*) FROM upload_pieces WHERE upload = $1)"
        " + (SELECT COUNT(*) FROM verified_batches WHERE upload = $1)",
        upload.id());
}

/// `what` is a batch or its pieces.
void expect_refused_and_dropped(const HandUpload& upload, const auto& what, const std::string& reason) {
    expect_refusal([&] { upload.run(what); }, reason);
    EXPECT_EQ(records_of(upload), 0);
}

void copy_row(Batch& to, std::size_t to_row, const Batch& from, std::size_t from_row) {
    std::copy_n(&from.heads[from_row * fhe::kRowHeadBytes], fhe::kRowHeadBytes, &to.heads[to_row * fhe::kRowHeadBytes]);
    std::copy_n(&from.tails[from_row * fhe::kRowTailBytes], fhe::kRowTailBytes, &to.tails[to_row * fhe::kRowTailBytes]);
}

TEST(BatchUpload, RefusesLongWitnessesAndResponsesOutOfRange) {
    const auto batch_with = [](const HandUpload& upload, fhe::cheats::Cheat cheat) {
        return make_batch(upload.session.keys().upload_key(), upload.terms.cell_bits, UploadPlan{kCells}.rows(),
                          upload.binding(), cheat);
    };
    for (const auto cheat : fhe::cheats::kEveryCheat) {
        SCOPED_TRACE(static_cast<int>(cheat));
        const auto upload = upload_by();
        expect_refused_and_dropped(upload, batch_with(upload, cheat), "BadProof");
    }
    const HandUpload honest{network(), "hospital-1", create_dataset()};
    honest.run(batch_with(honest, fhe::cheats::Cheat::none));
    EXPECT_EQ(records_of(honest), 3) << "the upload and its two pieces of heads, with no tails and no proof";
}

TEST(BatchUpload, RefusesRowsThatAreNotThoseOfTheProof) {
    const auto upload = upload_by();
    const auto honest = upload.encrypt(1);
    const auto others = upload_by("hospital-2").encrypt(1);
    const std::map<std::string, std::function<void(Batch&)>> changes{
        {"a changed cell", [](Batch& batch) { batch.heads.back() ^= 0x80; }},
        {"a changed tail", [](Batch& batch) { batch.tails.front() ^= 1; }},
        {"a repeated row", [&](Batch& batch) { copy_row(batch, 1, honest, 0); }},
        {"reordered rows",
         [&](Batch& batch) {
             copy_row(batch, 0, honest, 8);
             copy_row(batch, 8, honest, 0);
         }},
        {"another hospital's row", [&](Batch& batch) { copy_row(batch, 3, others, 3); }},
        {"another hospital's rows and proof", [&](Batch& batch) { batch = others; }}};
    for (const auto& [name, change] : changes) {
        SCOPED_TRACE(name);
        auto batch = honest;
        change(batch);
        expect_refused_and_dropped(upload, batch, "BadProof");
    }
}

TEST(BatchUpload, RefusesAProofThatWasMadeForOtherTerms) {
    const auto upload = upload_by();
    const std::map<std::string, std::function<void(UploadTerms&)>> changes{
        {"contributor", [](UploadTerms& terms) { terms.owner.contributor.bytes[0] ^= 1; }},
        {"dataset", [](UploadTerms& terms) { terms.owner.dataset = dataset_id("another"); }},
        {"contract", [](UploadTerms& terms) { terms.owner.contract.bytes[0] ^= 1; }},
        {"chain", [](UploadTerms& terms) { terms.chain = chain::ChainId{1}; }},
        {"keys", [](UploadTerms& terms) { terms.key_set.bytes[0] ^= 1; }},
        {"floor", [](UploadTerms& terms) { terms.floor = 5; }},
        {"noise", [](UploadTerms& terms) { terms.noise_bound = 8; }},
        {"fewest hospitals", [](UploadTerms& terms) { terms.min_contributors = 4; }}};
    for (const auto& [name, change] : changes) {
        SCOPED_TRACE(name);
        auto terms = upload.terms;
        change(terms);
        expect_refused_and_dropped(upload, upload.encrypt(1, batch_binding(terms.digest(), 0)), "BadProof");
    }
    expect_refused_and_dropped(upload, upload.encrypt(1, batch_binding(upload.terms.digest(), 1)), "BadProof");
}

TEST(BatchUpload, RefusesWhatIsMissingCutShortOrSentTwiceOver) {
    const auto upload = upload_by();
    const auto honest = upload.encrypt(1);
    const auto pieces = upload.pieces_of(honest);
    for (const std::size_t missing : {std::size_t{1}, std::size_t{2}, pieces.size() - 1}) {
        auto fewer = pieces;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(missing));
        expect_refused_and_dropped(upload, fewer, "UploadIncomplete");
    }
    const auto expect_bad_input = [&](const std::vector<Piece>& sent, const std::string& cause) {
        const auto error = error_of([&] { upload.run(sent); });
        EXPECT_EQ(error.code(), Errc::bad_input);
        EXPECT_THAT(error.what(), HasSubstr(cause));
        EXPECT_EQ(records_of(upload), 0);
    };
    auto truncated = honest;
    truncated.proof.pop_back();
    expect_bad_input(upload.pieces_of(truncated), "piece 8 of the proofs has");
    expect_bad_input({{PieceKind::heads, 0, Bytes(7 * fhe::kRowHeadBytes)}}, "458752 bytes in place of 524288");
    expect_bad_input({{PieceKind::heads, 2, Bytes(fhe::kRowHeadBytes)}}, "this table has no piece 2 of the rows");
    expect_bad_input({pieces[1], {PieceKind::heads, 1, Bytes(fhe::kRowHeadBytes)}}, "sent before, with other bytes");
}

TEST(BatchUpload, AttestsOnlyTheVeryPiecesThatWereVerified) {
    const auto upload = upload_by("hospital-4");
    const auto pieces = upload.pieces_of(upload.encrypt(1));
    const auto send_all = [&] {
        upload.begin();
        for (const auto& piece : pieces) upload.send(piece);
    };
    send_all();
    expect_refusal([&] { upload.submit(pieces); }, "UploadIncomplete");
    EXPECT_EQ(records_of(upload), 0);

    send_all();
    upload.verify();
    upload.verify();
    // As a coprocessor could, which replays the hospital's requests for earlier tables.
    for (const auto& claimed : {std::vector{pieces[0]}, {pieces[1], pieces[0]}, {pieces[0], pieces[0]}}) {
        expect_refusal([&] { upload.submit(claimed); }, "UploadIncomplete");
    }
    std::vector<std::future<void>> at_once(4);
    for (auto& request : at_once) request = std::async(std::launch::async, [&] { upload.submit(pieces); });
    for (auto& request : at_once) EXPECT_NO_THROW(request.get());
}

TEST(BatchUpload, HoldsOneUploadOfEachApprovedHospitalAndNothingThatOthersSend) {
    const Piece piece{PieceKind::heads, 1, Bytes(fhe::kRowHeadBytes)};
    expect_refusal([] { upload_by("outsider").begin(); }, "BeaconContributorNotApproved");
    const auto first = upload_by("hospital-3");
    expect_refusal([&] { first.send(piece); }, "UploadNotOpen");
    first.begin();
    first.send(piece);

    auto thief = upload_by("hospital-2");
    thief.start = first.start;
    expect_refusal([&] { thief.begin(); }, "BadSignature");
    expect_refusal([&] { thief.send(piece); }, "BadSignature");
    expect_refusal([&] { thief.verify(); }, "BadSignature");
    first.begin();
    EXPECT_EQ(records_of(first), 2) << "neither a stranger nor a repeated start ends it";

    auto second = upload_by("hospital-3");
    second.begin();
    EXPECT_EQ(records_of(first), 0);
    expect_refusal([&] { first.send(piece); }, "UploadNotOpen");
    expect_refusal([&] { first.begin(); }, "UploadNotOpen");
    EXPECT_EQ(records_of(second), 1) << "a replayed start does not end a newer upload";
    second.start.time += 3'600'000;
    expect_refusal([&] { second.begin(); }, "UploadInFuture");
    second.start.owner.contract = second.session.network().contracts.registry;
    expect_refusal([&] { second.begin(); }, "NotTableOwner");
}

TEST(BatchUpload, RefusesCellsTooWideForTheSwitchThoughTheContractTakesThem) {
    const auto& cli = network();
    const auto coordinator = cli.session("coordinator");
    const auto& beacon = coordinator.chain().beacon("PackedBeacon");
    const auto name = "wide-" + to_hex(random_bytes(4));
    using chain::AbiValue;
    coordinator.sender().send(coordinator.chain().registries.newest().call(
        "createDatasetShell", {name, beacon.address(), AbiValue::list({sha256({}), std::string{}, sha256({})}),
                               AbiValue::list({100, 2, 1, 0, 0}), client::Limits{}.abi(), DatasetId{}, DatasetId{}}));
    coordinator.sender().send(beacon.call("createDatasetStorage", {dataset_id(name), 16, 30, 30}));
    cli.must({"dataset", "approve", name, "hospital-1"});
    expect_refusal([&] { HandUpload{cli, "hospital-1", name}.begin(); }, "WidthsUnsafe");
}

TEST(BatchUpload, IsTheOnlyKindThatTheseKeysTake) {
    const auto upload = upload_by();
    const RowRequest row{upload.terms.owner, 0, {fhe::CompactList{fhe::kRowCells}, {}}};
    expect_refusal([&] { upload.session.coprocessors().deliver("POST", std::string{kRowsRoute}, row.encode()); },
                   "WrongUploadKind");
}

// 29 bits are the most that 16 hospitals can have, and no row proof had them.
TEST(BatchUpload, PassesAProxyInSmallPartsAndCountsOnceAfterAnInterruption) {
    const auto& cli = network();
    const Scratch scratch;
    constexpr std::uint64_t kMostPeople = (1 << 25) - 1;
    const auto name = create_dataset({"--max-people", std::to_string(kMostPeople)});
    const std::vector<std::uint64_t> edges{2047, 2048, 4096, kCells - 1};
    std::string counts = "variant\tcount\n";
    for (const auto marker : edges) counts += fmt::format("{}\t{}\n", made_up_variant(marker), kMostPeople - marker);
    const Arguments upload{"upload", name, scratch.write("counts.tsv", counts), "--as", "hospital-1"};

    // Its limit on a request is 1 MiB, as nginx's is.
    std::atomic<int> parts_to_pass = 5;
    auto described = client::Home{cli.home()}.network();
    const Proxy proxy{described.coprocessors[0][0], [&](const http::Request& request, const Proxy::Forward& forward) {
                          return request.path == kPartsRoute && --parts_to_pass < 0 ? http::Response{.status = 502}
                                                                                    : forward();
                      }};
    described.coprocessors = {{proxy.url()}};
    forget_council(described);
    const Cli behind_proxy{scratch.at("home")};
    fs::create_directories(behind_proxy.home());
    fs::copy(cli.home() / "accounts", behind_proxy.home() / "accounts");
    described.save(client::Home{behind_proxy.home()}.network_path());

    expect_failure(behind_proxy.attempt(upload), Errc::unreachable, "HTTP status 502");
    expect_failure(cli.attempt({"dataset", "lock", name}), Errc::refused, "has 0");
    parts_to_pass = 1000;
    EXPECT_THAT(behind_proxy.attempt(upload).err, HasSubstr("9 MB to send to each coprocessor"));
    HandUpload other{cli, "hospital-2", name};
    EXPECT_EQ(other.terms.cell_bits, 29);
    other.run(other.encrypt(kMostPeople));
    EXPECT_EQ(count_in_store("SELECT COUNT(*) FROM uploads WHERE dataset = $1", Digest::from(dataset_id(name))), 2);

    cli.lock_and_finalize(name);
    const auto sum = coprocessor::name_of_sum(table_shape_of(other.session, dataset_id(name)));
    EXPECT_EQ(count_in_store("SELECT COUNT(*) FROM sums WHERE name = $1", sum), 1) << "before any query";
    for (const auto marker : edges) EXPECT_EQ(cli.count(name, made_up_variant(marker)), 2 * kMostPeople - marker);
}

}  // namespace
}  // namespace bioeth::test
