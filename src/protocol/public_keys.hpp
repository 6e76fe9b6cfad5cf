#pragma once

#include <functional>
#include <mutex>

#include "fhe/batch/upload_key.hpp"
#include "protocol/key_manifest.hpp"

namespace bioeth::protocol {

/// The keys that provers and verifiers share. The larger ones are loaded at their first use. Safe to share among
/// threads.
class PublicKeys {
public:
    /// Gives the file with this SHA-256, having checked it.
    using Fetch = std::function<Bytes(const Digest&)>;

    PublicKeys(KeySet set, Fetch fetch)
        : fetch_{std::move(fetch)}, set_{std::move(set)}, key_{fetch_(set_.public_key)} {}

    [[nodiscard]] const KeySet& set() const { return set_; }
    [[nodiscard]] const fhe::PublicKey& key() const { return key_; }

    [[nodiscard]] const fhe::Crs& crs(const fhe::ProofShape& shape) const {
        const std::lock_guard lock{mutex_};
        if (!loaded_.contains(shape)) loaded_.try_emplace(shape, fetch_(set_.crs_for(shape)), shape);
        return loaded_.at(shape);
    }

    /// Only where the set has one.
    [[nodiscard]] const fhe::UploadKey& upload_key() const {
        const std::lock_guard lock{mutex_};
        if (!upload_key_) upload_key_.emplace(fetch_(set_.batch.value().upload_key));
        return *upload_key_;
    }

private:
    Fetch fetch_;
    KeySet set_;
    fhe::PublicKey key_;
    mutable std::mutex mutex_;
    mutable std::map<fhe::ProofShape, fhe::Crs> loaded_;
    mutable std::optional<fhe::UploadKey> upload_key_;
};

}  // namespace bioeth::protocol
