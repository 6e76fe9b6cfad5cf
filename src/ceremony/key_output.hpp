#pragma once

#include <functional>

#include "protocol/key_manifest.hpp"

namespace bioeth::ceremony {

/// What a ceremony or a dealer leaves.
struct KeysFolder {
    fs::path folder;

    /// For everyone.
    [[nodiscard]] protocol::KeyFolder public_files() const { return protocol::KeyFolder{folder / "public"}; }
    /// For that party alone. Parties are numbered from zero, and their files from one.
    [[nodiscard]] fs::path share(unsigned party) const { return folder / fmt::format("party-{}.share", party + 1); }
};

/// A KeysFolder under a hidden name, which is removed unless it is committed.
class PendingKeys {
public:
    static constexpr std::string_view kPrefix = ".bioeth-keys-";

    /// Errc::bad_input if `target` exists.
    explicit PendingKeys(const fs::path& target);
    PendingKeys(const PendingKeys&) = delete;
    PendingKeys& operator=(const PendingKeys&) = delete;
    ~PendingKeys();

    [[nodiscard]] const KeysFolder& keys() const { return keys_; }
    /// Gives it its name.
    void commit();

private:
    fs::path target_;
    KeysFolder keys_;
};

/// Gives the digest of the public file that `make` writes. It is kept in `folder`, unless that is null.
[[nodiscard]] Digest add_public_file(const KeysFolder* folder,
                                     const std::function<void(const std::function<void(ByteView)>& write)>& make);

}  // namespace bioeth::ceremony
