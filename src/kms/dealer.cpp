#include "kms/dealer.hpp"

#include "fhe/secret_keys.hpp"

namespace bioeth::kms {
namespace {

/// A CRS's cost is in proportion to its points, which TFHE-rs counts like this.
double points_of(const fhe::ProofShape& shape) {
    constexpr std::size_t kFixedPoints = 6000;
    return static_cast<double>(kFixedPoints + shape.capacity * shape.proven_bits);
}

/// The encryption keys take about as long as a CRS of this many points.
constexpr double kKeyPoints = 22'000;

void deal_into(const DealtKeys& dealt, const fhe::Committee& committee, const std::vector<fhe::ProofShape>& shapes,
               const Notify& notify) {
    const auto files = dealt.public_files();
    make_private_directory(files.manifest_path().parent_path());
    protocol::KeyManifest manifest{committee.parties(), committee.tolerated()};
    double total = kKeyPoints;
    for (const auto& shape : shapes) total += points_of(shape);

    const Stopwatch stopwatch;
    double done = 0;
    const auto announce = [&](std::string_view step) {
        const auto left =
            done > 0 ? fmt::format(", about {} left", describe_duration(stopwatch.seconds() / done * (total - done)))
                     : "";
        notify(fmt::format("making keys {}/{}: {}{}", manifest.crs.size() + 1, shapes.size() + 1, step, left));
    };
    for (const auto& shape : shapes) {
        announce(shape.capacity == fhe::kRowCells ? fmt::format("proofs for {}-bit counts", shape.proven_bits)
                                                  : "proofs for inputs");
        manifest.crs[shape] = files.add(fhe::Crs::generate(shape));
        done += points_of(shape);
    }

    announce("encryption keys and their shares");
    const fhe::SecretKeys secret;
    manifest.public_key = files.add(secret.public_key());
    manifest.server_key = files.add(secret.server_key());
    const auto shares = fhe::split_key(secret.unsafe_export(SHIM_SQUASHED_KEY), committee);
    for (unsigned party = 0; party < committee.parties(); ++party) {
        write_new_secret_file(dealt.share(party), shares[party].expose());
        manifest.shares.push_back(sha256(shares[party].expose()));
    }
    write_file(files.manifest_path(), manifest.serialize());
}

}  // namespace

void deal_keys(const fs::path& folder, const fhe::Committee& committee, std::span<const fhe::ProofShape> row_shapes,
               const Notify& notify) {
    if (fs::exists(folder)) fail(Errc::bad_input, "{} already exists, and keys are never overwritten", folder.string());
    std::vector shapes{fhe::kSingleInputShape, fhe::kBatchInputShape};
    shapes.insert(shapes.end(), row_shapes.begin(), row_shapes.end());

    const auto target = fs::absolute(folder / "").parent_path();
    const DealtKeys partial{target.parent_path() / (".bioeth-keys-" + to_hex(random_bytes(8)))};
    make_private_directory(partial.folder);
    try {
        deal_into(partial, committee, shapes, notify);
        fs::rename(partial.folder, target);
    } catch (...) {
        fs::remove_all(partial.folder);
        throw;
    }
}

}  // namespace bioeth::kms
