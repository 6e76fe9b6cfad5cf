#pragma once

#include <functional>

#include "core/files.hpp"

namespace bioeth::fuzz {

/// Gives `read` the path of a file that holds `bytes`. Errc::bad_input is the only failure that it may have.
void read_as_file(ByteView bytes, const std::function<void(const fs::path&)>& read);

}  // namespace bioeth::fuzz

/// libFuzzer's entry point.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);
