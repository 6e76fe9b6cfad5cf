#include "client/dataset/promise.hpp"

#include <cmath>

#include "privacy/accounting.hpp"

namespace bioeth::client {

std::string describe_epsilon(double epsilon) {
    const double step = std::pow(10, std::floor(std::log10(epsilon)) - 2);
    return fmt::format("{:g}", std::ceil(epsilon / step - 1e-9) * step);
}

std::string describe_noise_to_come(const Rules& rules) {
    const auto with = [&](std::uint64_t hospitals) {
        const double sigma = rules.privacy.value().sigma(hospitals);
        return fmt::format("with {} hospital{}, sigma is {:.1f} people, and 95% of answers are within {} of the truth",
                           hospitals, hospitals == 1 ? "" : "s", sigma, privacy::margin_of(sigma));
    };
    const auto fewest = std::max<std::uint64_t>(rules.min_contributors, 1);
    return "noise: " + with(fewest) + (fewest < rules.max_contributors ? "; " + with(rules.max_contributors) : "");
}

TotalPromise TotalPromise::of(const Session& session, const Dataset& joining) {
    const auto& registries = session.chain().registries;
    TotalPromise total{.delta = joining.rules.privacy.value().delta()};
    double rho = 0;
    double rho_alone = 0;
    // Anyone can create datasets, and each costs two calls.
    constexpr std::uint64_t kMostRead = 2000;
    const auto count = registries.count();
    total.unread = count - std::min(count, kMostRead);
    std::vector<Dataset> joined;
    for (const auto& id : registries.ids(kMostRead)) {
        if (id != joining.id && registries.of(id).read("getContributor", {id, session.address()})["complete"].flag())
            joined.push_back(read_dataset(session, id));
    }
    joined.push_back(joining);
    for (const auto& dataset : joined) {
        // Anyone's own contract can claim an upload, but this program makes none to it.
        if (dataset.tier == nullptr) continue;
        const auto& terms = dataset.rules.privacy;
        (terms ? total.counted : total.uncovered).push_back(dataset.label());
        if (!terms) continue;
        const auto queries =
            dataset.stage == Stage::retired || dataset.is_replaced() ? dataset.budget_spent : terms->budget;
        rho += terms->rho(queries, terms->honest);
        rho_alone += terms->rho(queries, 1);
    }
    total.epsilon = privacy::epsilon_of(rho, total.delta);
    total.epsilon_alone = privacy::epsilon_of(rho_alone, total.delta);
    return total;
}

}  // namespace bioeth::client
