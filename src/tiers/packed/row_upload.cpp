#include "tiers/packed/row_upload.hpp"

#include <thread>

#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"
#include "protocol/upload_plan.hpp"
#include "tiers/packed/cells.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;
using namespace protocol;

unsigned cores() {
    return std::max(std::thread::hardware_concurrency(), 1U);
}

/// The proven rows of one upload. Its name is a keyed hash of the counts, so other counts never meet these rows.
class Spool {
public:
    Spool(const Session& session, const TableOwner& owner, const genomics::Counts& counts) {
        auto content = row_binding(session.network(), owner, 0);
        append(content, session.keys().set().public_key);
        for (const auto& [cell, carriers] : counts.cells)
            append(content, fhe::bytes_of_words(std::array{cell, carriers}));
        const auto name = to_hex(session.sender().key().fingerprint("bioeth.spool.v1", content));
        folder_ = session.home().folder(fs::path{"uploads"} / name);
    }

    /// Nothing for a row that is missing or damaged.
    [[nodiscard]] std::optional<Bytes> load(std::size_t row) const {
        if (!fs::exists(path_of(row))) return std::nullopt;
        const auto stored = read_file(path_of(row));
        const auto request = ByteView{stored}.subspan(std::min(stored.size(), kFormat.size() + sizeof(Digest)));
        return framed(request) == stored ? std::optional{to_bytes(request)} : std::nullopt;
    }

    void save(std::size_t row, ByteView request) const { write_file(path_of(row), framed(request), Visibility::owner); }
    void discard() const { fs::remove_all(folder_); }

private:
    static constexpr std::string_view kFormat = "bioeth-row-v1\n";

    [[nodiscard]] static Bytes framed(ByteView request) {
        auto stored = to_bytes(bytes_of(kFormat));
        append(stored, sha256(request));
        append(stored, request);
        return stored;
    }
    [[nodiscard]] fs::path path_of(std::size_t row) const { return folder_ / fmt::format("row-{}", row); }

    fs::path folder_;
};

/// A proof has serial stretches, which a few rows side by side fill. Stops at the first failure.
void for_each_row(std::size_t rows, const std::function<void(std::size_t)>& work) {
    constexpr std::size_t kMostAtOnce = 4;
    std::atomic<std::size_t> next = 0;
    const auto take_rows = [&](std::size_t, const std::stop_token&) {
        try {
            for (auto row = next++; row < rows; row = next++) work(row);
        } catch (...) {
            next = rows;
            throw;
        }
        return Bytes{};
    };
    const auto threads = std::min({rows, kMostAtOnce, std::size_t{cores()}});
    for (const auto& outcome : service::fan_out(threads, take_rows, [](const auto&) { return false; }, {})) {
        if (outcome.failure) throw Error{*outcome.failure};
    }
}

}  // namespace

std::optional<fhe::ProofShape> cheapest_row_proof(const KeySet& keys, const fhe::CellFormat& least,
                                                  const Rules& rules) {
    const auto proven_bits = row_bits_to_prove(least, rules);
    std::optional<fhe::ProofShape> best;
    for (const auto& [shape, digest] : keys.crs) {
        const bool fits = shape.capacity == fhe::kRowCells && shape.proven_bits >= proven_bits &&
                          shape.value_bits >= least.cell_bits &&
                          shape.value_bits <= most_cell_bits(rules.max_contributors);
        if (fits && (!best || shape.proven_bits < best->proven_bits)) best = shape;
    }
    return best;
}

unsigned row_bits_to_prove(const fhe::CellFormat& least, const Rules& rules) {
    return least.share_bits > 0 ? least.cell_bits : static_cast<unsigned>(std::bit_width(rules.max_people));
}

double row_proving_seconds(const fhe::ProofShape& shape, std::size_t rows) {
    // Fitted to rows of 10, 16 and 26 bits on server cores.
    const double core_seconds = 3.5 + 0.6 * shape.proven_bits;
    return core_seconds * static_cast<double>(rows) / cores();
}

RowRequest prove_row(const Session& session, const TableOwner& owner, const TableShape& shape, std::size_t row,
                     std::span<const fhe::Word, fhe::kRowCells> cells) {
    const auto& keys = session.keys();
    RowRequest request{owner, row,
                       keys.crs(shape.proof())
                           .encrypt(keys.key(), fhe::in_list_order(cells), row_binding(session.network(), owner, row))};
    request.signature = session.sender().key().sign(row_upload(session.network(), request));
    return request;
}

chain::Receipt upload_rows(const Session& session, const TableOwner& owner, const TableShape& shape,
                           const genomics::Counts& counts, const UploadOptions& options) {
    const Spool spool{session, owner, counts};
    std::size_t to_prove = 0;
    for (std::size_t row = 0; row < shape.rows(); ++row) to_prove += spool.load(row) ? 0 : 1;
    if (to_prove < shape.rows())
        session.notify()(
            fmt::format("resuming: {} of {} rows are proven already", shape.rows() - to_prove, shape.rows()));
    session.notify()(fmt::format("encrypting and proving {} row{}: about {}", to_prove, to_prove == 1 ? "" : "s",
                                 describe_duration(row_proving_seconds(shape.proof(), to_prove))));

    std::vector<Digest> digests(shape.rows());
    Progress progress{session.notify(), "proving rows"};
    std::size_t proven = 0;
    std::mutex progress_mutex;
    for_each_row(shape.rows(), [&](std::size_t row) {
        auto request = spool.load(row);
        if (!request) {
            const SecretCells<fhe::kRowCells> cells{dense_cells(counts, shape.format, *options.seed), row};
            request = prove_row(session, owner, shape, row, cells.values).encode();
            spool.save(row, *request);
            const std::lock_guard lock{progress_mutex};
            progress.update(++proven, to_prove);
        }
        digests[row] = sha256(RowRequest::decode(*request).proven.list.bytes());
        session.coprocessors().deliver("POST", std::string{kRowsRoute}, *request);
    });
    auto receipt = submit_table(session, owner, digests, options);
    spool.discard();
    return receipt;
}

}  // namespace bioeth::tiers
