#pragma once

#include "chain/transaction.hpp"
#include "core/files.hpp"

namespace bioeth::chain {

/// The record of one nonce's transaction, from before it is sent until it is mined. It outlives a program that is
/// killed, so that the next one knows what the chain may still do in this account's name.
class Slip {
public:
    /// Nothing while another holds it. It is empty unless `path` exists.
    [[nodiscard]] static std::optional<Slip> take(const fs::path& path);

    /// Signed within the hour.
    [[nodiscard]] bool is_recent() const;
    void save() const;
    void discard() const;
    /// For one that its own program did not see through. That program may not know of a later form, so a slip with
    /// several stays for Outbox::filed().
    void file_away() const;

    /// In its latest form.
    Transaction transaction = {};
    Digest purpose = {};
    /// Of every form that was signed, oldest first. At most one is ever mined.
    std::vector<Digest> hashes = {};

private:
    friend class Outbox;
    Slip(fs::path path, Descriptor lock) : path_{std::move(path)}, lock_{std::move(lock)} {}

    fs::path path_;
    Descriptor lock_;
};

/// One account's slips on one chain. The caller holds the account's lock for as long as it uses this.
class Outbox {
public:
    explicit Outbox(fs::path folder);

    /// Those that no running program holds, by nonce.
    std::vector<Slip> abandoned;
    /// The first nonce past those that running programs hold.
    std::uint64_t next_nonce = 0;

    [[nodiscard]] Slip open(std::uint64_t nonce) const;
    /// One to watch and never to save, with these hashes and any later ones that were filed away.
    [[nodiscard]] Slip filed(std::uint64_t nonce, const std::vector<Digest>& hashes) const;

private:
    fs::path folder_;
};

}  // namespace bioeth::chain
