#pragma once

#include "e2e/expectations.hpp"
#include "network/made_up_cohort.hpp"

namespace bioeth::test {

/// A dataset on the shared network, and each hospital's people as it has last uploaded them.
class Line : public testing::Test {
protected:
    /// The first version, with standing uploads of 20 people each, unless `upload_options` say otherwise.
    void begin(Arguments options = {}, int hospitals = 2, const Arguments& upload_options = {"--standing"}) {
        if (std::ranges::count(options, "--build") == 0)
            options.insert(options.end(), {"--dict", cli.made_up_dictionary(6)});
        name = cli.create(options);
        for (std::uint64_t number = 1; std::cmp_less_equal(number, hospitals); ++number)
            upload(fmt::format("hospital-{}", number), {100 * number, 20}, upload_options);
        cli.lock_and_finalize(name);
    }

    /// Gives what it says on the way.
    std::string upload(const std::string& account, const MadeUpCohort& cohort,
                       const Arguments& options = {"--standing"}) {
        const auto outcome = cohort.upload(cli, name, account, options);
        if (outcome.status != 0) throw std::runtime_error{outcome.err};
        cohorts.insert_or_assign(account, cohort);
        return outcome.err;
    }

    [[nodiscard]] std::uint64_t truth(std::uint64_t marker) const {
        std::uint64_t sum = 0;
        for (const auto& [account, cohort] : cohorts) sum += cohort.carriers(marker);
        return sum;
    }

    Outcome govern(const std::string& verb, Arguments options = {}) const {
        options.insert(options.begin(), {"dataset", verb, name});
        return cli.attempt(options);
    }
    std::string must(const std::string& verb, Arguments options = {}) const {
        options.insert(options.begin(), {"dataset", verb, name});
        return cli.must(options);
    }
    [[nodiscard]] Outcome ask(const std::string& dataset, std::uint64_t marker = 0) const {
        return cli.attempt({"query", dataset, made_up_variant(marker), "--assume-normalized", "--as", "researcher"});
    }

    const Cli& cli = network();
    Scratch scratch;
    std::string name;
    std::map<std::string, MadeUpCohort> cohorts;
};

}  // namespace bioeth::test
