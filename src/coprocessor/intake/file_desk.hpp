#pragma once

#include "coprocessor/follow/chain_view.hpp"
#include "coprocessor/intake/proof_gate.hpp"
#include "coprocessor/store/dataset_ledger.hpp"
#include "http/server.hpp"
#include "protocol/key_manifest.hpp"

namespace bioeth::coprocessor {

/// Throws an Error that says why the file is no dictionary.
using DictionaryCheck = std::function<void(const fs::path&)>;

/// Takes in the files that datasets name, and hands them out with the public keys. Safe to share among threads.
class FileDesk {
public:
    FileDesk(const ChainView& view, FileStore& files, DatasetLedger& ledger, ProofGate& gate,
             const protocol::KeyFolder& keys, DictionaryCheck check_dictionary);

    [[nodiscard]] http::Stream get(const http::Request& request);
    /// As http::Application::body_limit, for put().
    [[nodiscard]] std::size_t admit(const http::Request& request);
    void put(const http::Request& request);

    /// The most that a file of the dataset's may hold. Reason::file_not_in_manifest for any other file.
    [[nodiscard]] static std::size_t largest(const DatasetState& dataset, const Digest& digest);
    /// Checks and stores a file whose digest is right.
    void take(const DatasetState& dataset, const Digest& digest, const fs::path& file);

private:
    const ChainView& view_;
    FileStore& files_;
    DatasetLedger& ledger_;
    ProofGate& gate_;
    /// No client needs the server key, which is far too large to hand to anyone who asks.
    std::map<Digest, fs::path> key_files_;
    DictionaryCheck check_dictionary_;
};

}  // namespace bioeth::coprocessor
