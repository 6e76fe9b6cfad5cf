#pragma once

#include <map>
#include <optional>

#include "chain/types.hpp"
#include "core/files.hpp"
#include "core/hash.hpp"
#include "fhe/inputs/proofs.hpp"

namespace bioeth::protocol {

/// A network's public key files, by SHA-256. They never change, and uploads and databases are bound to them alone.
struct KeySet {
    Digest public_key;
    Digest server_key;
    std::map<fhe::ProofShape, Digest> crs;

    struct BatchKeys {
        Digest upload_key;
        Digest switching_key;
    };
    /// Keys of version 1 have none, and a CRS for each of their row proofs instead.
    std::optional<BatchKeys> batch = {};

    /// Errc::bad_input when the network has no such CRS.
    [[nodiscard]] const Digest& crs_for(const fhe::ProofShape& shape) const;
};

/// How the secret key is shared. A party's account is the key parties' signer on chain with the same place.
struct CommitteeRecord {
    unsigned tolerated = 0;
    /// The SHA-256 of each party's share, by which it sees that its file is whole and belongs to this network. A share
    /// is too random to guess from it.
    std::vector<Digest> shares = {};
    /// The address of the signing key in each party's share. Shares of version 1 have none.
    std::vector<chain::Address> signing_keys = {};

    [[nodiscard]] unsigned parties() const { return static_cast<unsigned>(shares.size()); }
};

/// The ceremony in which a key set was made.
struct CeremonyRecord {
    Digest plan;
    /// In the order of their shares.
    std::vector<chain::Address> founders;
    /// Each founder's, of KeyManifest::signed_digest().
    std::vector<chain::Signature> signatures = {};
};

/// What was made with the keys. Its digest is on chain as the key set's id, so it vouches for every public key file.
struct KeyManifest {
    KeySet keys;
    CommitteeRecord committee;
    /// Nothing for keys that a dealer made.
    std::optional<CeremonyRecord> ceremony = {};

    /// Errc::bad_input if it is damaged, or names a ceremony and lacks a founder's signature.
    [[nodiscard]] static KeyManifest parse(ByteView stored);
    [[nodiscard]] Bytes serialize() const;
    /// Of everything but the signatures.
    [[nodiscard]] Digest signed_digest() const;
};

/// The folder of public files: manifest.json, and each file that it lists, named by its digest.
class KeyFolder {
public:
    explicit KeyFolder(fs::path folder) : folder_{std::move(folder)} {}

    [[nodiscard]] fs::path manifest_path() const { return folder_ / "manifest.json"; }
    [[nodiscard]] fs::path path_of(const Digest& digest) const { return folder_ / to_hex(digest); }
    /// Errc::bad_input when the file is missing or damaged.
    [[nodiscard]] Bytes read(const Digest& digest) const;
    [[nodiscard]] KeyManifest manifest() const { return KeyManifest::parse(read_file(manifest_path())); }
    /// Errc::bad_input unless it is that of this key set.
    [[nodiscard]] KeyManifest manifest_of(const Digest& key_set) const;

private:
    fs::path folder_;
};

}  // namespace bioeth::protocol
