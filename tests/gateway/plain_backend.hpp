#pragma once

#include <atomic>

#include "cohort.hpp"
#include "gateway/counting/backend.hpp"

namespace bioeth::test {

/// Stands in for a network, with the small cohort's counts in the clear. Tests set its public fields between requests.
class PlainBackend final : public gateway::Backend {
public:
    PlainBackend();

    /// A finalized dataset of the cohort, with a grant.
    client::Dataset& add(const std::string& name);

    [[nodiscard]] gateway::Identity identity() const override { return {"researcher", chain::Address{}.hex(), 1}; }
    [[nodiscard]] std::vector<client::Dataset> datasets() const override { return all; }
    [[nodiscard]] client::Dataset current_version(const std::string& name) const override;
    [[nodiscard]] client::Panel panel(const client::Dataset& dataset) const override;
    [[nodiscard]] std::string coordinator(const client::Dataset&) const override { return "coordinator"; }
    [[nodiscard]] client::About about(const client::Dataset&) const override {
        ++descriptions_read;
        return described;
    }
    [[nodiscard]] std::optional<std::string> lack_of_denominator(const client::Dataset&) const override {
        return has_everyone ? std::nullopt : std::optional{"it is old"};
    }
    [[nodiscard]] bool knows_coordinator(const client::Dataset& dataset) const override {
        return dataset.coordinator.is_zero();
    }
    [[nodiscard]] std::vector<gateway::Contributor> contributors(const client::Dataset&) const override {
        return {{hospital, true}};
    }
    [[nodiscard]] gateway::Allowance allowance(const client::Dataset& dataset) const override;
    [[nodiscard]] const client::Book& book() const override { return book_; }
    [[nodiscard]] Bytes setting_of(const client::Dataset& dataset) const override;
    [[nodiscard]] std::vector<gateway::Ticket> tickets_from(const client::Dataset& dataset,
                                                            const chain::Sent& sent) const override;
    void check_may_ask(const client::Dataset& dataset, std::uint64_t queries) const override;
    [[nodiscard]] std::size_t most_at_once(const client::Dataset&) const override { return list_length; }
    void ask(const client::Dataset& dataset, const client::Panel& panel, std::span<const client::Question> questions,
             const gateway::QueryObserver& observer, const client::OnAnswer& on_answer) const override;
    [[nodiscard]] std::optional<client::Answer> redeem(const client::Dataset& dataset, const gateway::Ticket& ticket,
                                                       const gateway::QueryObserver& observer) const override;
    [[nodiscard]] std::optional<gateway::PublicRecord> public_record(const Digest&) const override { return {}; }
    [[nodiscard]] std::string metrics() const override { return fmt::format("transactions {}\n", transactions.load()); }

    const Scratch book_folder;
    std::vector<client::Dataset> all;
    std::vector<std::string> ungranted;
    std::string hospital = "hospital-1";
    /// Added to every cell of a noisy dataset.
    std::uint64_t noise = 0;
    bool has_everyone = false;
    client::About described;
    mutable std::atomic<std::uint64_t> descriptions_read = 0;
    bool tickets_void = false;
    std::size_t list_length = 1;
    /// May wait or throw. Quota is spent between the steps `chain` and `compute`.
    std::function<void(client::QueryStep)> at_step = [](client::QueryStep) {};
    mutable std::atomic<std::uint64_t> spent = 0;
    mutable std::atomic<std::uint64_t> transactions = 0;

private:
    [[nodiscard]] std::uint64_t cell_of(const client::Question& question) const;
    [[nodiscard]] client::Answer answer(const client::Dataset& dataset, std::uint64_t cell) const;

    const client::Book book_{book_folder.path(), Secret::random(32)};
    mutable std::mutex mining_;
    /// By their transactions' nonces.
    mutable std::map<std::uint64_t, std::vector<gateway::Ticket>> mined_;
    mutable std::atomic<std::uint64_t> next_nonce_ = 0;
    SmallCohort cohort_;
    client::Panel panel_;
    /// With genotypes, which a dataset without them leaves out.
    genomics::Counts counts_;
};

}  // namespace bioeth::test
