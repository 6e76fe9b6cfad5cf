#pragma once

#include "cli/options/command.hpp"
#include "cli/options/context.hpp"
#include "client/dataset/holders.hpp"
#include "client/publish/governance.hpp"

// The parts of `bioeth dataset`.

namespace bioeth::cli {

void add_dataset_create(Command dataset, const Context& context);
void add_dataset_revise(Command dataset, const Context& context);
void add_dataset_governance(Command dataset, const Context& context);
void add_dataset_withdraw(Command dataset, const Context& context);
void add_dataset_views(Command dataset, const Context& context);

void check_publishable(const genomics::Dictionary& dictionary, const client::TierFacts& tier);
void warn_of_difference(const client::Dataset& old, const client::Dataset& next);
/// For --unsigned.
void print_calls(const Context& context, const client::Session& session, const client::Acts& acts);
/// Sends them, and prints each as it is done. `after` runs before --json gives the dataset's new state.
void perform_and_print(const Context& context, const client::Session& session, const client::Dataset& dataset,
                       const client::Acts& acts, const std::function<void()>& after);

/// What a contributor relies on, a line for each rule, and what they are worth on the `panel`, which may be null.
[[nodiscard]] std::string describe_rules(const client::Dataset& dataset, const client::Panel* panel);
/// Everything that `dataset show --json` prints but the panel's size.
[[nodiscard]] Json dataset_json(const client::Session& session, const client::Dataset& dataset);

[[nodiscard]] Json addresses_json(const std::vector<chain::Address>& accounts);
[[nodiscard]] Json panel_json(const client::Panel& panel);
[[nodiscard]] Json holders_json(const client::Holders& holders);

}  // namespace bioeth::cli
