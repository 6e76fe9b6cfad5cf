#include "kms/wipe.hpp"

#include <fcntl.h>

#include <functional>

namespace bioeth::kms {
namespace {

void wipe_after(const fs::path& file, const std::function<void(const fs::path&)>& take_name) {
    if (!fs::exists(file)) return take_name(file);
    const auto real = fs::canonical(file);
    fs::permissions(real, fs::perms::owner_write, fs::perm_options::add);
    const Bytes zeros(fs::file_size(real));
    const auto old = Descriptor::open(real, O_WRONLY);
    take_name(real);
    old.write_all(zeros, real);
    old.sync(real);
}

}  // namespace

void wipe(const fs::path& file) {
    wipe_after(file, [](const fs::path& real) { fs::remove(real); });
}

void replace_secret(const fs::path& file, ByteView content) {
    wipe_after(file, [&](const fs::path& real) { write_file(real, content, Visibility::owner); });
}

}  // namespace bioeth::kms
