#pragma once

#include "client/dataset/about.hpp"
#include "client/dataset/tier.hpp"

namespace bioeth::client {

// Each decision about a dataset is first planned as calls, so that it can be sent or handed to a multisig alike.
// Planning sends nothing. Accounts are local names or addresses.

/// One transaction, and what to say when it is done.
struct Act {
    chain::Call call;
    std::string done;
};
using Acts = std::vector<Act>;
using Accounts = std::vector<std::string>;

[[nodiscard]] Acts plan_approval(const Session& session, const Dataset& dataset, const Accounts& hospitals);
[[nodiscard]] Acts plan_removal(const Session& session, const Dataset& dataset, const Accounts& hospitals);

[[nodiscard]] Acts plan_lock(const Session& session, const Dataset& dataset);
[[nodiscard]] Acts plan_retirement(const Session& session, const Dataset& dataset);
[[nodiscard]] Acts plan_grant(const Session& session, const Dataset& dataset, const Accounts& researchers);
[[nodiscard]] Acts plan_revocation(const Session& session, const Dataset& dataset, const Accounts& researchers);
[[nodiscard]] Acts plan_open_access(const Session& session, const Dataset& dataset, bool open, bool allow_exact);
[[nodiscard]] Acts plan_limits(const Session& session, const Dataset& dataset, const Limits& limits);
[[nodiscard]] Acts plan_description(const Session& session, const Dataset& dataset, const About& about);
[[nodiscard]] Acts plan_transfer(const Session& session, const Dataset& dataset, const std::string& successor);
[[nodiscard]] Acts plan_acceptance(const Session& session, const Dataset& dataset);
/// What a change of access, limits or coordinator must reach: the dataset, and the version that answers under its name
/// if that has a policy of its own, as one on released contracts does.
[[nodiscard]] std::vector<Dataset> with_same_name(const Session& session, const Dataset& dataset);
/// With whatever calls the tier needs first.
[[nodiscard]] Acts plan_finalizing(const Session& session, const Dataset& dataset);

/// Sends what the tier needs between the lock and finalizing, which anyone may. Each call needs the one before it.
void prepare_finalizing(const Session& session, const Dataset& dataset);
/// After finalizing: waits until no query would have to. A failure is only a warning, since a query can do the rest.
void await_ready(const Session& session, const Dataset& dataset);

/// Sends none of the acts if one would be refused as things stand. `on_done` hears of each.
Receipts perform(const Session& session, const Acts& acts, const Notify& on_done);

}  // namespace bioeth::client
