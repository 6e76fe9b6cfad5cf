#include "kms/dealer.hpp"

#include "fhe/keys/secret_keys.hpp"

namespace bioeth::kms {
namespace {

void deal_into(const DealtKeys& dealt, const fhe::Committee& committee, const Notify& notify) {
    const auto files = dealt.public_files();
    make_private_directory(files.manifest_path().parent_path());
    protocol::KeyManifest manifest{.committee = {committee.tolerated()}};

    notify("making keys 1/2: proofs for inputs");
    for (const auto& shape : {fhe::kSingleInputShape, fhe::kChunkInputShape})
        manifest.keys.crs[shape] = files.add(fhe::Crs::generate(shape));

    notify("making keys 2/2: encryption keys and their shares");
    const fhe::SecretKeys secret;
    manifest.keys.public_key = files.add(secret.public_key());
    manifest.keys.server_key = files.add(secret.server_key());
    const auto [upload_key, switching_key] = secret.upload_keys();
    manifest.keys.batch = {files.add(upload_key), files.add(switching_key)};
    const auto shares = fhe::split_key(secret.unsafe_export(SHIM_SQUASHED_KEY), committee);
    for (unsigned party = 0; party < committee.parties(); ++party) {
        write_new_secret_file(dealt.share(party), shares[party].expose());
        manifest.committee.shares.push_back(sha256(shares[party].expose()));
    }
    write_file(files.manifest_path(), manifest.serialize());
}

}  // namespace

void deal_keys(const fs::path& folder, const fhe::Committee& committee, const Notify& notify) {
    if (fs::exists(folder)) fail(Errc::bad_input, "{} already exists, and keys are never overwritten", folder.string());

    const auto target = fs::absolute(folder / "").parent_path();
    const DealtKeys partial{target.parent_path() / (".bioeth-keys-" + to_hex(random_bytes(8)))};
    make_private_directory(partial.folder);
    try {
        deal_into(partial, committee, notify);
        fs::rename(partial.folder, target);
    } catch (...) {
        fs::remove_all(partial.folder);
        throw;
    }
}

}  // namespace bioeth::kms
