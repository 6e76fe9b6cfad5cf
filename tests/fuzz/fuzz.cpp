#include "fuzz.hpp"

#include <sys/mman.h>

namespace bioeth::fuzz {

void read_as_file(ByteView bytes, const std::function<void(const fs::path&)>& read) {
    const Descriptor file{memfd_create("input", 0)};
    const fs::path path = fmt::format("/proc/self/fd/{}", file.get());
    file.write_all(bytes, path);
    try {
        read(path);
    } catch (const Error& error) {
        if (error.code() != Errc::bad_input) throw;
    }
}

}  // namespace bioeth::fuzz
