#pragma once

#include "cli/options/privacy_options.hpp"
#include "client/dataset/dataset.hpp"

namespace bioeth::cli {

/// The options of `dataset create` that set its rules.
struct RuleOptions {
    std::optional<std::uint64_t> noise;
    std::optional<std::uint64_t> floor;
    std::optional<std::uint64_t> min_contributors;
    std::optional<std::uint64_t> max_people;
    std::optional<std::uint64_t> max_contributors;
    PrivacyOptions privacy;

    /// The help names the `defaults`, if there are any.
    void declare(Command verb, const std::optional<client::Rules>& defaults);
    /// A rule that was not given keeps its value in `inherited`. One kind of noise takes the place of the other.
    [[nodiscard]] client::Rules parse(client::Rules inherited, bool has_genotypes) const;
};

struct LimitOptions {
    std::optional<std::string> rate_limit;
    std::optional<std::uint64_t> lifetime_cap;

    void declare(Command command);
    /// A limit that was not given keeps its value in `unchanged`.
    [[nodiscard]] client::Limits parse(client::Limits unchanged = {}) const;
};

}  // namespace bioeth::cli
