#include "plain_backend.hpp"

#include "genomics/cohort/counting.hpp"
#include "genomics/dictionary/panel.hpp"
#include "protocol/refusals.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

using client::Dataset;

client::Panel panel_of(const SmallCohort& cohort) {
    reading::Findings findings;
    return {genomics::build_dictionary({.files = {cohort.vcf}, .info = {.build = "GRCh38"}, .genes = cohort.genes},
                                       findings),
            genomics::CellLayout::parse(cohort.filters, cohort.terms)};
}

}  // namespace

PlainBackend::PlainBackend() : panel_{panel_of(cohort_)} {
    reading::Findings findings;
    auto layout = panel_.layout;
    layout.has_genotypes = true;
    counts_ = count_carriers({.files = {cohort_.vcf}, .people = cohort_.people, .ontology = cohort_.ontology},
                             *panel_.dictionary, layout, findings);
    add_everyone(counts_, *panel_.dictionary, layout);
    add("cardio");
}

Dataset& PlainBackend::add(const std::string& name) {
    return all.emplace_back(Dataset{.id = protocol::dataset_id(name),
                                    .name = name,
                                    .stage = client::Stage::finalized,
                                    .tier = &tiers::named("packed")});
}

Dataset PlainBackend::current_version(const std::string& name) const {
    auto found = std::ranges::find(all, name, &Dataset::name);
    if (found == all.end()) throw protocol::registry_error(Reason::dataset_unknown, {protocol::dataset_id(name)});
    while (!found->superseded_by.is_zero()) found = std::ranges::find(all, found->superseded_by, &Dataset::id);
    return *found;
}

client::Panel PlainBackend::panel(const Dataset& dataset) const {
    if (!dataset.dictionary_digest.is_zero()) fail(Errc::unreachable, "no coprocessor gave the file");
    auto layout = dataset.layout_digest.is_zero() ? panel_.layout : genomics::CellLayout{};
    layout.has_genotypes = dataset.tier->facts.has_genotypes;
    if (!dataset.tier->facts.needs_dictionary) return {{}, layout, client::AnyVariant{"GRCh38", 1000}, has_everyone};
    return {panel_.dictionary, layout, {}, has_everyone};
}

gateway::Allowance PlainBackend::allowance(const Dataset& dataset) const {
    if (const auto& terms = dataset.rules.privacy)
        return {terms->budget - spent, terms->budget - spent, {}, terms->budget - spent};
    if (dataset.limits.queries == 0) return {};
    const auto left = dataset.limits.queries - spent;
    if (left > 0) return {left};
    return {left, {}, gateway::Wait{dataset.limits.window_blocks, 12 * dataset.limits.window_blocks}};
}

void PlainBackend::check_may_ask(const Dataset& dataset, std::uint64_t queries) const {
    if (std::ranges::count(ungranted, dataset.name) > 0) {
        throw protocol::registry_error(Reason::grant_missing, {dataset.id, chain::Address{}});
    }
    if (allowance(dataset).now.value_or(queries) < queries) {
        throw protocol::registry_error(Reason::rate_limit_reached, {dataset.id, chain::Address{}, 99});
    }
}

std::uint64_t PlainBackend::cell_of(const client::Question& question) const {
    if (question.variant.empty()) return question.cell;
    const auto everyone = panel_.dictionary->size_with_genes();
    const auto position = question.variant == client::kEveryone
                              ? everyone
                              : panel_.dictionary->find(genomics::parse_variant(question.variant));
    return position.value_or(everyone + 1) * panel_.layout.cells_per_marker() + question.cell;
}

client::Answer PlainBackend::answer(const Dataset& dataset, std::uint64_t cell) const {
    const auto& rules = dataset.rules;
    const auto number = [&](genomics::GenotypeNumber which, std::uint64_t added = 0) {
        const auto found =
            std::ranges::find(counts_.cells, cell * genomics::kGenotypeNumbers + which, &genomics::CellCount::cell);
        const auto value = (found == counts_.cells.end() ? 0 : found->carriers) + added;
        return value < rules.floor && which != genomics::kCalledAlleles ? 0 : value;
    };
    const bool is_noisy = rules.privacy || rules.noise_bound > 0;
    __uint128_t value = dataset.offset + number(genomics::kCarriers, is_noisy ? noise : 0);
    if (dataset.tier->facts.has_genotypes && value >= rules.floor) {
        const auto width =
            fhe::kDigitBits *
            fhe::digits_for(std::bit_width((dataset.tier->facts.has_called_alleles() ? 2 : 1) *
                                           (rules.max_people * rules.max_contributors + dataset.offset)));
        for (const auto which : {genomics::kHomozygous, genomics::kHemizygous, genomics::kCalledAlleles})
            value |= __uint128_t{dataset.offset + number(which)} << which * width;
    }
    return client::Answer::read(dataset, value, {.query_id = cell});
}

Bytes PlainBackend::setting_of(const Dataset& dataset) const {
    return chain::abi_encode("(bytes32,uint256)", {dataset.id, dataset.created_block});
}

std::vector<gateway::Ticket> PlainBackend::tickets_from(const Dataset& /*dataset*/, const chain::Sent& sent) const {
    const std::lock_guard lock{mining_};
    return mined_[sent.nonce];
}

void PlainBackend::ask(const Dataset& dataset, const client::Panel& /*panel*/,
                       std::span<const client::Question> questions, const gateway::QueryObserver& observer,
                       const client::OnAnswer& on_answer) const {
    using enum client::QueryStep;
    ensure(questions.size() <= list_length, "a list is paid for at once");
    check_may_ask(dataset, questions.size());
    const auto nonce = next_nonce_++;
    for (const auto step : {prove, chain, compute, decrypt}) {
        observer.on_step(step);
        if (step != chain) {
            at_step(step);
            continue;
        }
        observer.watch_payment({0, questions.size()}, [&](const chain::OnSigned& on_signed) {
            on_signed({nonce, {sha256(big_endian(nonce, 8))}});
            at_step(step);
        });
        ++transactions;
        spent += questions.size();
        const std::lock_guard lock{mining_};
        for (const auto& question : questions)
            observer.on_paid(mined_[nonce].emplace_back(gateway::Ticket{.query_id = cell_of(question)}));
    }
    for (const auto& question : questions) on_answer(answer(dataset, cell_of(question)));
}

std::optional<client::Answer> PlainBackend::redeem(const Dataset& dataset, const gateway::Ticket& ticket,
                                                   const gateway::QueryObserver& /*observer*/) const {
    return tickets_void ? std::nullopt : std::optional{answer(dataset, ticket.query_id)};
}

}  // namespace bioeth::test
