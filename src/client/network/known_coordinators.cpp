#include "client/network/known_coordinators.hpp"

namespace bioeth::client {
namespace {

/// It has a file for each, named by the address.
constexpr std::string_view kFolder = "coordinators";
constexpr std::string_view kFormat = "bioeth-coordinator-v1\n";

}  // namespace

bool knows_coordinator(const Session& session, const chain::Address& coordinator) {
    const auto& home = session.home();
    if (std::ranges::count(session.network().coordinators, coordinator) > 0 || home.name_of(coordinator)) return true;
    const auto path = home.path() / kFolder / checksummed(coordinator);
    if (!fs::exists(path)) return false;
    if (text_of(read_file(path)) != kFormat)
        fail(Errc::bad_input, "{} has an unknown format; upgrade bioeth, or delete that file", path.string());
    return true;
}

void remember_coordinator(const Home& home, const chain::Address& coordinator) {
    write_file(home.folder(kFolder) / checksummed(coordinator), bytes_of(kFormat), Visibility::owner);
}

}  // namespace bioeth::client
