#include "client/dataset/genomes.hpp"

#include "client/network/home.hpp"

namespace bioeth::client {
namespace {

/// It has a file for each build, with the reference's path after this line.
constexpr std::string_view kFolder = "references";
constexpr std::string_view kFormat = "bioeth-reference-v1\n";

}  // namespace

Genome Genomes::for_panel(const Panel& panel) {
    const auto& build = panel.build();
    auto found = opened_.find(build);
    if (found == opened_.end()) {
        const bool may_recall = !panel.is_listed() && !options_.reference && !options_.assume_normalized;
        const auto path = may_recall ? remembered(build) : options_.reference;
        if (!path) return {nullptr, options_.assume_normalized};
        found = opened_.try_emplace(build, *path, build).first;
        if (!panel.is_listed() && options_.reference) remember(build, *path);
    }
    return {&found->second, options_.assume_normalized};
}

std::optional<fs::path> Genomes::remembered(const std::string& build) const {
    const auto note = options_.home / kFolder / build;
    if (options_.home.empty() || !fs::exists(note)) return std::nullopt;
    const std::string text{text_of(read_file(note))};
    if (!text.starts_with(kFormat))
        fail(Errc::bad_input, "{} has an unknown format; upgrade bioeth, or pass --reference again", note.string());
    const fs::path path = text.substr(kFormat.size());
    if (std::error_code unreadable; !fs::exists(path, unreadable)) {
        fail(Errc::bad_input,
             "{}, which this home remembers as the {} genome, has gone; pass --reference again. Nothing was sent",
             printable(path.string(), 400), build);
    }
    return path;
}

void Genomes::remember(const std::string& build, const fs::path& reference) const {
    if (options_.home.empty()) return;
    write_file(Home{options_.home}.folder(kFolder) / build,
               bytes_of(std::string{kFormat} + fs::absolute(reference).string()), Visibility::owner);
}

}  // namespace bioeth::client
