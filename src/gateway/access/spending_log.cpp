#include "gateway/access/spending_log.hpp"

#include <fcntl.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace bioeth::gateway {
namespace {

constexpr std::string_view kFormat = "bioeth-spending-v1";
constexpr std::uint64_t kSecondsInADay = 86'400;

/// A file's name is its number of days since 1970.
std::vector<std::pair<std::uint64_t, fs::path>> days_in(const fs::path& folder) {
    std::vector<std::pair<std::uint64_t, fs::path>> days;
    for (const auto& entry : fs::directory_iterator{folder}) {
        if (const auto day = parse_digits(entry.path().filename().string())) days.emplace_back(*day, entry.path());
    }
    return days;
}

}  // namespace

std::vector<Spending> read_spending(const fs::path& folder, std::uint64_t now) {
    std::vector<Spending> found;
    for (const auto& [day, path] : days_in(folder)) {
        const auto file = read_file(path);
        const auto lines = split(text_of(file), '\n');
        if (lines.front() != kFormat) fail(Errc::bad_input, "{} has an unknown format; upgrade bioeth", path.string());
        for (const auto line : lines) {
            // A crash may have cut a line short, and no query was sent for that one.
            const auto fields = words(line);
            const auto time = fields.size() == 2 ? parse_digits(fields[0]) : std::nullopt;
            if (time && *time + kSecondsInADay > now) found.push_back({std::min(*time, now), std::string{fields[1]}});
        }
    }
    std::ranges::sort(found, {}, &Spending::time);
    return found;
}

void log_spending(const fs::path& folder, const Spending& spending) {
    const auto today = spending.time / kSecondsInADay;
    const auto path = folder / std::to_string(today);
    const FileLock lock{folder / "lock"};
    if (!fs::exists(path)) {
        write_file(path, bytes_of(kFormat), Visibility::owner);
        for (const auto& [day, old] : days_in(folder)) {
            if (day + 1 < today) fs::remove(old);
        }
    }
    const auto file = Descriptor::open(path, O_WRONLY | O_APPEND);
    file.write_all(bytes_of(fmt::format("\n{} {}", spending.time, spending.address)), path);
    file.sync(path);
}

}  // namespace bioeth::gateway
