#pragma once

#include "cli/options/command.hpp"
#include "cli/options/context.hpp"
#include "client/dataset/holders.hpp"

// The parts of `bioeth dataset`.

namespace bioeth::cli {

void add_dataset_create(Command dataset, const Context& context);
void add_dataset_governance(Command dataset, const Context& context);
void add_dataset_views(Command dataset, const Context& context);

/// What a contributor relies on, a line for each rule, and what they are worth on the `panel`, which may be null.
[[nodiscard]] std::string describe_rules(const client::Dataset& dataset, const client::Panel* panel);
/// Everything that `dataset show --json` prints but the panel's size.
[[nodiscard]] Json dataset_json(const client::Session& session, const client::Dataset& dataset);

[[nodiscard]] Json panel_json(const client::Panel& panel);
[[nodiscard]] Json holders_json(const client::Holders& holders);

}  // namespace bioeth::cli
