#pragma once

#include <map>
#include <optional>

#include "core/files.hpp"
#include "core/hash.hpp"
#include "fhe/inputs/proofs.hpp"

namespace bioeth::protocol {

/// What the dealer made, by SHA-256. The manifest's own digest is on chain, so it vouches for every public key file.
struct KeyManifest {
    unsigned parties = 0;
    unsigned tolerated = 0;
    Digest public_key;
    Digest server_key;
    std::map<fhe::ProofShape, Digest> crs;
    /// Lets a party see that its file is whole, and belongs to this network. A share is too random to guess from it.
    std::vector<Digest> shares;

    struct BatchKeys {
        Digest upload_key;
        Digest switching_key;
    };
    /// Version 1 of the manifest has none, and a CRS for each of its row proofs instead.
    std::optional<BatchKeys> batch = {};

    [[nodiscard]] static KeyManifest parse(ByteView stored);
    [[nodiscard]] Bytes serialize() const;

    /// Errc::bad_input when the network has no such CRS.
    [[nodiscard]] const Digest& crs_for(const fhe::ProofShape& shape) const;
};

/// The dealer's folder of public files: manifest.json, and each file that it lists, named by its digest.
class KeyFolder {
public:
    explicit KeyFolder(fs::path folder) : folder_{std::move(folder)} {}

    [[nodiscard]] fs::path manifest_path() const { return folder_ / "manifest.json"; }
    [[nodiscard]] fs::path path_of(const Digest& digest) const { return folder_ / to_hex(digest); }
    /// Errc::bad_input when the file is missing or damaged.
    [[nodiscard]] Bytes read(const Digest& digest) const;
    [[nodiscard]] Digest add(ByteView file) const;

private:
    fs::path folder_;
};

}  // namespace bioeth::protocol
