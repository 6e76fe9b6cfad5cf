#pragma once

#include "coprocessor/intake/proof_gate.hpp"
#include "coprocessor/intake/uploads.hpp"
#include "coprocessor/store/upload_store.hpp"
#include "fhe/batch/switching_key.hpp"
#include "protocol/public_keys.hpp"

namespace bioeth::coprocessor {

/// Tables that come in pieces, under one proof for each batch of rows. Rows are held before they can be verified, so
/// they are taken only from an approved contributor, for one upload at a time. A refused upload is dropped whole.
class BatchUploads final : public Uploads {
public:
    BatchUploads(const ChainView& view, Stores& stores, ProofGate& gate, const protocol::PublicKeys& keys,
                 fhe::SwitchingKey switching_key)
        : view_{view},
          stores_{stores},
          gate_{gate},
          keys_{keys},
          switching_key_{std::move(switching_key)},
          store_{*stores.database} {}

    void begin(const protocol::UploadStart& start, const std::string& peer);
    void accept(const protocol::UploadPart& part, const std::string& peer);
    void verify(const protocol::BatchRequest& request, const std::string& peer);

    void seal(const SignedTable& table) override;
    [[nodiscard]] TableRows sum(const protocol::TableShape& shape, std::span<const SignedTable> tables,
                                const OnProgress& on_progress) override;
    [[nodiscard]] Digest terms_of(const SignedTable& table) override;
    [[nodiscard]] Bytes piece_of(const SignedTable& table, std::size_t place) override;
    [[nodiscard]] Digest terms_now(const protocol::TableOwner& owner, const protocol::TableShape& shape) override;
    void adopt(const SignedTable& table, const protocol::TableShape& shape,
               const std::function<Bytes(std::size_t)>& fetch) override;
    void drop(const protocol::TableOwner& owner, const Digest& kept) override { store_.drop(owner, kept); }
    void expire(std::uint64_t now) override;

private:
    void discard_if_refused(const Upload& upload, const std::function<void()>& step);
    /// The digests of the batch's heads.
    [[nodiscard]] std::vector<Digest> check_proof(const Upload& upload, std::size_t batch);
    [[nodiscard]] Upload sealed(const SignedTable& table);
    [[nodiscard]] Bytes heads_of(const Digest& upload, const SignedTable& table, std::size_t place);
    void check_terms(const Upload& upload, const protocol::TableOwner& owner, const protocol::TableShape& shape);

    const ChainView& view_;
    Stores& stores_;
    ProofGate& gate_;
    const protocol::PublicKeys& keys_;
    fhe::SwitchingKey switching_key_;
    UploadStore store_;
};

}  // namespace bioeth::coprocessor
