#include "ceremony/key_output.hpp"

#include <fcntl.h>

#include "core/secret.hpp"

namespace bioeth::ceremony {

PendingKeys::PendingKeys(const fs::path& target)
    : target_{fs::absolute(target / "").parent_path()},
      keys_{target_.parent_path() / (std::string{kPrefix} + to_hex(random_bytes(8)))} {
    if (fs::exists(target_))
        fail(Errc::bad_input, "{} already exists, and keys are never overwritten", target.string());
    make_private_directory(keys_.folder);
    make_private_directory(keys_.folder / "public");
}

PendingKeys::~PendingKeys() {
    std::error_code nothing_to_do;
    if (keys_.folder != target_) fs::remove_all(keys_.folder, nothing_to_do);
}

void PendingKeys::commit() {
    fs::rename(keys_.folder, target_);
    keys_.folder = target_;
    // A founder is about to sign, and must still have all of it after a loss of power.
    for (const auto& folder : {target_ / "public", target_, target_.parent_path()})
        Descriptor::open(folder, O_RDONLY | O_DIRECTORY).sync(folder);
}

Digest add_public_file(const KeysFolder* folder,
                       const std::function<void(const std::function<void(ByteView)>& write)>& make) {
    Sha256 hash;
    if (folder == nullptr) {
        make([&hash](ByteView part) { hash.add(part); });
        return hash.finish();
    }
    const auto unnamed = folder->folder / "unnamed";
    AtomicFile file{unnamed};
    make([&](ByteView part) {
        hash.add(part);
        file.write(part);
    });
    file.commit();
    const auto digest = hash.finish();
    fs::rename(unnamed, folder->public_files().path_of(digest));
    return digest;
}

}  // namespace bioeth::ceremony
