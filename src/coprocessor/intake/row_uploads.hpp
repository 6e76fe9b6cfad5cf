#pragma once

#include "coprocessor/intake/proof_gate.hpp"
#include "coprocessor/intake/uploads.hpp"
#include "protocol/public_keys.hpp"

namespace bioeth::coprocessor {

/// Tables that come a row at a time, each under one of the library's proofs: all that keys of version 1 can take.
class RowUploads final : public Uploads {
public:
    RowUploads(const ChainView& view, Stores& stores, ProofGate& gate, const protocol::PublicKeys& keys)
        : view_{view}, stores_{stores}, gate_{gate}, keys_{keys} {}

    void accept(const protocol::RowRequest& request, const std::string& peer);

    void seal(const SignedTable& table) override;
    [[nodiscard]] TableRows sum(const protocol::TableShape& shape, std::span<const SignedTable> tables,
                                const OnProgress& on_progress) override;
    [[nodiscard]] Digest terms_of(const SignedTable& table) override;
    [[nodiscard]] Bytes piece_of(const SignedTable& table, std::size_t place) override;
    [[nodiscard]] Digest terms_now(const protocol::TableOwner& owner, const protocol::TableShape& shape) override;
    void adopt(const SignedTable& table, const protocol::TableShape& shape,
               const std::function<Bytes(std::size_t)>& fetch) override;

private:
    [[nodiscard]] fhe::CompactList row_of(const SignedTable& table, std::size_t place);

    const ChainView& view_;
    Stores& stores_;
    ProofGate& gate_;
    const protocol::PublicKeys& keys_;
};

}  // namespace bioeth::coprocessor
