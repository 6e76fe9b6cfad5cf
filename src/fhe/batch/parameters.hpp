#pragma once

#include "fhe/arithmetic/ciphertext.hpp"

// docs/batch-proof.md gives the reason for each of these.
namespace bioeth::fhe {

/// The degree of the upload ring. One of its rows becomes two rows of the packed table.
constexpr std::size_t kUploadRowCells = 4096;
/// A row is a mask and then a body.
constexpr std::size_t kRowWords = 2 * kUploadRowCells;
constexpr unsigned kUploadModulusLog = 96;
/// The top 64 bits of each word of a row, little-endian. This is what is stored, and heads add word by word.
constexpr std::size_t kRowHeadBytes = kRowWords * sizeof(Word);
/// The low 32 bits of each word, which only the proof needs.
constexpr std::size_t kRowTailBytes = kRowWords * sizeof(std::uint32_t);
/// The widest cell that leaves room for the noise of the switch to the table key.
constexpr unsigned kMostCellBits = 29;

/// An encryption's randomness: r, then the mask's noise, then the body's.
constexpr std::size_t kWitnessSize = 3 * kUploadRowCells;
/// No coefficient of an honest witness is larger.
constexpr std::int64_t kWitnessBound = 21;

constexpr std::size_t kMostBatchRows = 4096;
/// A cheat passes each column with chance 1/2.
constexpr std::size_t kProofColumns = 130;
/// Masks are uniform on the signed numbers of this many bits, and responses are sent as such.
constexpr unsigned kResponseBits = 43;
/// Responses lie in [-kResponseBound, kResponseBound), where every witness reaches every value equally often.
constexpr std::int64_t kResponseBound = bit(kResponseBits - 1) - kWitnessBound * kMostBatchRows;
/// The challenge, and then the responses.
constexpr std::size_t kBatchProofBytes = 32 + kProofColumns * kWitnessSize * kResponseBits / 8;

}  // namespace bioeth::fhe
