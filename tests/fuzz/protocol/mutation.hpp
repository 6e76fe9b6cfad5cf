#pragma once

#include <functional>

#include "core/bytes.hpp"

namespace bioeth::fuzz {

/// `valid` with `edits` applied, three bytes each: a place and a value. Valid messages are too large, and too rigid,
/// for a fuzzer to find by itself.
inline Bytes edited(Bytes valid, ByteView edits) {
    for (; edits.size() >= 3; edits = edits.subspan(3))
        valid[from_big_endian(edits.first(2)) % valid.size()] = edits[2];
    if (edits.size() == 2) valid.resize(from_big_endian(edits) % valid.size());
    return valid;
}

/// A decoder may refuse its input. It may not blame itself, or throw anything else.
inline void may_refuse(const std::function<void()>& decode) {
    try {
        decode();
    } catch (const Error& error) {
        if (error.code() == Errc::internal) throw;
    }
}

}  // namespace bioeth::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);
