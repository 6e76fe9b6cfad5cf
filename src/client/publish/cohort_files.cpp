#include "client/publish/cohort_files.hpp"

#include <fstream>

#include "genomics/plink/plink_set.hpp"

namespace bioeth::client {
namespace {

Digest digest_of_set(std::vector<Digest> digests) {
    std::ranges::sort(digests);
    Sha256 hash;
    for (const auto& digest : digests) hash.add(digest);
    return hash.finish();
}

Digest digest_of_file(const fs::path& path, const std::stop_token& stop) {
    std::ifstream file{path, std::ios::binary};
    std::string piece(1 << 20, '\0');
    Sha256 hash;
    while (file && !stop.stop_requested()) {
        file.read(piece.data(), std::ssize(piece));
        hash.add(bytes_of(piece).first(static_cast<std::size_t>(file.gcount())));
    }
    if (!file.eof()) fail(Errc::bad_input, "cannot read {}", path.string());
    return hash.finish();
}

std::optional<Digest> digest_at(const fs::path& path, const std::stop_token& stop) {
    // Opened again, standard input could share its position with the reader that counts it.
    if (path == "-" || path.string().starts_with("/dev/")) return std::nullopt;
    if (fs::is_regular_file(path)) return digest_of_file(path, stop);
    if (!fs::is_directory(path)) return std::nullopt;
    std::vector<Digest> digests;
    for (const auto& entry : fs::recursive_directory_iterator{path, fs::directory_options::skip_permission_denied}) {
        if (entry.is_regular_file()) digests.push_back(digest_of_file(entry, stop));
    }
    return digest_of_set(digests);
}

}  // namespace

std::vector<CohortFile> hash_files(const genomics::CountRequest& request, const std::stop_token& stop) {
    std::vector<CohortFile> files;
    const auto add = [&](std::string_view role, const fs::path& path) {
        files.push_back({std::string{role}, path == "-" ? "-" : fs::absolute(path).string(), digest_at(path, stop)});
    };
    for (const auto& path : request.files) {
        add("cohort", path);
        if (path.extension() != ".bed" && path.extension() != ".pgen") continue;
        const auto [sites, samples] = genomics::plink_companions(path);
        for (const auto& places : {sites, samples}) {
            const auto found = std::ranges::find_if(places, [](const fs::path& each) { return fs::exists(each); });
            if (found != places.end()) add("cohort", *found);
        }
    }
    for (const auto& [role, option] : kFileRoles) {
        if (const auto& path = request.*option) add(role, *path);
    }
    return files;
}

std::optional<Digest> joint_digest(const std::vector<CohortFile>& files, std::string_view role) {
    std::vector<Digest> digests;
    for (const auto& file : files) {
        if (!role.empty() && file.role != role) continue;
        if (!file.sha256) return std::nullopt;
        digests.push_back(Sha256{}.add_framed(bytes_of(file.role)).add(*file.sha256).finish());
    }
    return digest_of_set(digests);
}

}  // namespace bioeth::client
