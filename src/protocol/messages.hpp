#pragma once

#include "chain/abi.hpp"
#include "chain/signing.hpp"
#include "fhe/bootstrap/squash.hpp"
#include "fhe/inputs/proofs.hpp"
#include "protocol/handle.hpp"

// What the roles send one another, each as one ABI-encoded tuple. docs/protocol.md lists the routes.
// decode() checks sizes and fails with Errc::bad_input.

namespace bioeth::protocol {

/// Whom a list of inputs is for. Its proof holds for this context alone.
struct InputContext {
    chain::Address contract;
    chain::Address user;
    DatasetId dataset;
    /// Only in ProvenQuestions: each value is an index into the dataset's tables.
    bool lookup = false;
    std::vector<ValueType> types;

    /// Each value is encrypted as digits of two bits, lowest first, one value after another.
    [[nodiscard]] std::size_t digits() const;
    [[nodiscard]] fhe::ProofShape proof_shape() const;
};

struct InputRequest {
    InputContext context;
    fhe::ProvenList proven;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static InputRequest decode(ByteView body);
};

/// Lookups that share one proof, as releases before pads stored them. Peers still hand these on.
struct ProvenQuestions {
    /// As many values as questions.
    InputRequest input;
    /// Empty, or for a single value: big-endian, what each of its digits is to gain modulo 4. The value is then a pad.
    Bytes difference = {};

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static ProvenQuestions decode(ByteView body);
};

/// Identifies one hospital's packed table.
struct TableOwner {
    chain::Address contract;
    DatasetId dataset;
    chain::Address contributor;

    bool operator==(const TableOwner&) const = default;
};

/// For decode(): the fields of an ABI tuple, and the owner that the first three name.
[[nodiscard]] std::vector<chain::AbiValue> fields_of(std::string_view tuple, ByteView body);
[[nodiscard]] TableOwner owner_of(const std::vector<chain::AbiValue>& fields);

/// On a network whose keys have row proofs. batch_messages.hpp has the other kind of upload.
struct RowRequest {
    TableOwner owner;
    std::uint64_t row;
    fhe::ProvenList proven;
    /// The hospital's signature, so that nobody else can use a coprocessor's time and storage in its name.
    chain::Signature signature;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static RowRequest decode(ByteView body);
};

struct TableRequest {
    TableOwner owner;
    /// The SHA-256 of each piece of heads or, under row proofs, of each row's list.
    std::vector<Digest> rows;
    chain::Signature signature;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static TableRequest decode(ByteView body);
};

/// Asks how far a finalized dataset's tables are summed.
struct SumRequest {
    Digest commitment;
    /// Where the dataset was finalized.
    std::uint64_t block;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static SumRequest decode(ByteView body);
};

struct SumReply {
    std::uint64_t steps_done = 0;
    std::uint64_t steps = 0;
    bool ready = false;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static SumReply decode(ByteView body);
};

struct ResultRequest {
    Handle handle;
    /// The block of the release. A service whose node has not reached it asks the client to retry, and does not refuse.
    std::uint64_t block;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static ResultRequest decode(ByteView body);
};

struct ResultReply {
    std::uint64_t steps_done = 0;
    std::uint64_t steps = 0;
    /// Empty while the work goes on.
    Bytes ciphertext = {};
    chain::Signature signature = {};

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static ResultReply decode(ByteView body);
};

/// Zama's UserDecryptRequestVerification: what the user signs.
struct DecryptPermit {
    /// An X25519 key, to seal the answer to.
    Bytes public_key;
    std::vector<chain::Address> contracts;
    std::uint64_t start_timestamp;
    std::uint64_t duration_days;
    Bytes extra_data = {};
};

struct DecryptRequest {
    ResultRequest result;
    chain::Address contract;
    chain::Address user;
    DecryptPermit permit;
    chain::Signature user_signature;
    Bytes ciphertext;
    std::vector<chain::Signature> coprocessor_signatures;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static DecryptRequest decode(ByteView body);
};

struct DecryptReply {
    Bytes sealed;
    chain::Signature signature;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static DecryptReply decode(ByteView body);
};

}  // namespace bioeth::protocol
