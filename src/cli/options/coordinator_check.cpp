#include "cli/options/coordinator_check.hpp"

#include "cli/options/context.hpp"
#include "client/network/known_coordinators.hpp"
#include "core/reason.hpp"

namespace bioeth::cli {
namespace {

bool is_confirmed_at_terminal(const client::Dataset& dataset) {
    return is_confirmed(fmt::format(
        "Anyone can take a dataset's name. Has the coordinator of {} told you, by a way that you trust, that its "
        "address is\n{}?",
        dataset.name, checksummed(dataset.coordinator)));
}

}  // namespace

bool confirm_coordinator(const client::Session& session, const client::Dataset& dataset,
                         const std::optional<std::string>& expected) {
    const auto refuse = [&](const std::string& why) {
        fail(Reason::coordinator_unknown, dataset.name, checksummed(dataset.coordinator), why);
    };
    if (expected && session.home().address_of(*expected) != dataset.coordinator)
        refuse("and not the one that you named");
    if (knows_coordinator(session, dataset.coordinator)) return false;
    if (!expected && !is_confirmed_at_terminal(dataset)) refuse("whom this home does not know");
    return true;
}

}  // namespace bioeth::cli
