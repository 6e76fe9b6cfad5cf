#pragma once

#include "protocol/deployment.hpp"
#include "protocol/messages.hpp"
#include "protocol/upload_plan.hpp"

namespace bioeth::protocol {

// An upload under batch proofs: an UploadStart, its parts, a BatchRequest for each batch, and then a TableRequest.
// The contributor signs each, so that nobody else can make a coprocessor work and store in its name.
// decode() checks sizes and fails with Errc::bad_input.

/// Less than the 1 MiB that web proxies commonly allow a request.
constexpr std::size_t kLargestUploadPart = UploadPlan::kProofPieceBytes + 1024;

struct UploadStart {
    TableOwner owner;
    /// In milliseconds since 1970. Of a contributor's unfinished uploads to a dataset, only the newest is kept.
    std::uint64_t time;
    Digest nonce;
    chain::Signature signature = {};

    /// What is signed, and what names the upload from then on.
    [[nodiscard]] Digest id(const Network& network) const;
    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static UploadStart decode(ByteView body);
};

struct Piece {
    Piece(PieceKind its_kind, std::uint64_t its_place, Bytes its_data)
        : kind{its_kind}, place{its_place}, data{std::move(its_data)}, digest{sha256(data)} {}

    PieceKind kind;
    std::uint64_t place;
    Bytes data;
    Digest digest;
};

struct UploadPart {
    Digest upload;
    std::vector<Piece> pieces;
    chain::Signature signature = {};

    [[nodiscard]] Digest to_sign(const Network& network) const;
    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static UploadPart decode(ByteView body);
};

/// Asks for a batch to be verified, once all of its pieces have arrived.
struct BatchRequest {
    Digest upload;
    std::uint64_t batch;
    chain::Signature signature = {};

    [[nodiscard]] Digest to_sign(const Network& network) const;
    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static BatchRequest decode(ByteView body);
};

/// What the chain says that an upload is for. Its proofs hold for these terms alone.
struct UploadTerms {
    chain::ChainId chain;
    TableOwner owner;
    Digest key_set;
    /// The registry's Rules.
    std::uint64_t max_people;
    std::uint64_t max_contributors;
    std::uint64_t min_contributors;
    std::uint64_t noise_bound;
    std::uint64_t floor;
    std::uint64_t cells;
    unsigned cell_bits;
    std::optional<privacy::Terms> privacy = {};

    /// At the confirmed block.
    [[nodiscard]] static UploadTerms read(const Deployment& deployment, const TableOwner& owner,
                                          const TableShape& shape);
    [[nodiscard]] Digest digest() const;
};

/// What a batch's proof is bound to, besides its rows and their number.
[[nodiscard]] Bytes batch_binding(const Digest& terms, std::uint64_t batch);

}  // namespace bioeth::protocol
