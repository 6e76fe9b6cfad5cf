#include "attack/attack_trial.hpp"

#include <boost/container_hash/hash.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <numbers>
#include <unordered_map>

#include "core/seeded_random.hpp"

namespace bioeth::attack {
namespace {

/// The most targets of each kind, members and held out. More would improve the estimate less than another trial.
constexpr std::uint32_t kMostTargets = 1000;

/// The same arguments give the same draw, so that no table of noise need be kept.
std::int64_t draw_noise(std::uint64_t seed, std::initializer_list<std::uint32_t> place, const AnswerRule& rule) {
    std::size_t mixed = seed;
    boost::hash_range(mixed, place.begin(), place.end());
    if (rule.sigma == 0) return static_cast<std::int64_t>(mixed % rule.noise);
    // A rounded normal draw stands in for the discrete Gaussian, whose sampler takes no seed.
    const double uniform = std::ldexp(static_cast<double>(mixed >> 12) + 0.5, -52);
    return std::llround(rule.sigma * std::numbers::sqrt2 * boost::math::erfc_inv(2 * uniform));
}

}  // namespace

AttackTrial::AttackTrial(const Population& population, std::uint64_t seed, std::uint32_t trial,
                         std::optional<std::uint32_t> update)
    : population_{population},
      third_{static_cast<std::uint32_t>(population.profiles.size() / 3)},
      roles_(population.profiles.size(), Role::reference),
      true_counts_(population.carriers.size()) {
    auto generator = seeded(seed, trial);
    const auto people = shuffled_indices(generator, static_cast<std::uint32_t>(roles_.size()));
    for (std::uint32_t i = 0; i < 2 * third_; ++i) {
        roles_[people[i]] = i < third_ ? Role::member : Role::held_out;
        if (i % third_ < kMostTargets) targets_.push_back(people[i]);
    }
    for (const auto person : std::span{people}.subspan(2 * third_)) {
        for (const auto offset : population.profiles[person]) ++reference_by_offset_[offset];
    }
    everyone_ = group_of(0);
    if (update) {
        // The difference between two versions is a dataset of the update's people alone.
        everyone_.members = *update;
        updates_.emplace(population, std::span{people}.subspan(third_, third_), *update);
        targets_.clear();
        for (const auto target : updates_->targets(kMostTargets)) {
            targets_.push_back(target.person);
            update_of_.emplace_back(target.update);
        }
    }
    update_of_.resize(targets_.size());
    everyone_.targets.resize(targets_.size());
    std::iota(everyone_.targets.begin(), everyone_.targets.end(), 0);
    marker_order_ = shuffled_indices(generator, static_cast<std::uint32_t>(population.carriers.size()));
    noise_seed_ = generator();
}

AttackTrial::Group AttackTrial::group_of(std::uint32_t cell) const {
    Group group;
    std::vector<std::uint8_t> is_reference(roles_.size());
    for (std::size_t person = 0; person < roles_.size(); ++person) {
        if (std::ranges::count(population_.profiles[person], cell) == 0) continue;
        is_reference[person] = roles_[person] == Role::reference ? 1 : 0;
        group.reference_people += is_reference[person];
        group.members += roles_[person] == Role::member ? 1 : 0;
    }
    for (const auto& carriers : population_.carriers) {
        group.reference_carriers.push_back(static_cast<std::uint32_t>(
            std::ranges::count_if(carriers, [&](std::uint32_t person) { return is_reference[person] != 0; })));
    }
    return group;
}

std::vector<AttackTrial::Group> AttackTrial::groups_by_subtraction() const {
    const auto split_for = [&](std::uint32_t person) -> std::pair<std::uint32_t, genomics::Profile> {
        for (const auto cell : cells_to_ask(population_.profiles[person])) {
            for (auto others : population_.partitions) {
                if (std::erase(others, cell) == 0) continue;
                // A cell that has nobody in the reference is not worth its queries.
                std::erase_if(others, [&](std::uint32_t other) { return !reference_by_offset_.contains(other); });
                if (!others.empty()) return {cell, others};
            }
        }
        return {};
    };
    std::map<std::uint32_t, Group> by_cell;
    for (std::size_t target = 0; target < targets_.size(); ++target) {
        auto [cell, others] = split_for(targets_[target]);
        if (!by_cell.contains(cell)) (by_cell[cell] = group_of(cell)).others = std::move(others);
        by_cell[cell].targets.push_back(target);
    }
    std::vector<Group> groups;
    for (auto& [cell, group] : by_cell) {
        if (group.members > 0) groups.push_back(std::move(group));
    }
    return groups;
}

bool AttackTrial::suits(const Tactic& tactic, const Group& group, std::uint32_t position) const {
    const bool is_difference = position >= population_.askable();
    if (is_difference != (tactic.kind == Tactic::Kind::subtract_genes)) return false;
    const auto& all = everyone_.reference_carriers;
    if (updates_) return all[position] >= tactic.least_carriers;
    const auto subtracted = is_difference ? all[population_.differences[position - population_.askable()].variant]
                                          : all[position] - group.reference_carriers[position];
    return subtracted >= tactic.least_carriers;
}

std::vector<AttackTrial::Question> AttackTrial::rank_questions(const Tactic& tactic, const Group& group) const {
    const Likelihood likelihood{group.members, group.reference_people, tactic.ranking};
    std::vector<double> by_prior(2 * roles_.size(), -1);
    std::vector<std::pair<double, Question>> ranked;
    for (const auto position : marker_order_) {
        if (!suits(tactic, group, position)) continue;
        for (const Question question : {2 * position, 2 * position + 1}) {
            auto& information = by_prior[2 * group.reference_carriers[position] + question % 2];
            if (information < 0) information = likelihood.information(group.prior_of(question));
            ranked.emplace_back(information, question);
        }
    }
    std::ranges::stable_sort(ranked, std::greater{}, &std::pair<double, Question>::first);
    std::vector<Question> questions;
    for (const auto& [information, question] : ranked) questions.push_back(question);
    return questions;
}

std::vector<std::vector<AttackTrial::Question>> AttackTrial::choose_questions(const Tactic& tactic, const Group& group,
                                                                              std::size_t most) const {
    std::vector<std::vector<Question>> chosen(targets_.size());
    auto wanting = group.targets;
    std::vector<std::uint8_t> carries(roles_.size());
    for (const auto question : rank_questions(tactic, group)) {
        if (wanting.empty()) break;
        const auto& carriers = population_.carriers[question / 2];
        if (carriers.empty() && question % 2 == 1) continue;
        for (const auto person : carriers) carries[person] = 1;
        for (const auto target : wanting) {
            if (carries[targets_[target]] == question % 2) chosen[target].push_back(question);
        }
        for (const auto person : carriers) carries[person] = 0;
        std::erase_if(wanting, [&](std::size_t target) { return chosen[target].size() == most; });
    }
    return chosen;
}

double AttackTrial::share_of(std::uint32_t offset) const {
    const auto found = reference_by_offset_.find(offset);
    const double covered = found == reference_by_offset_.end() ? 0 : found->second;
    return (covered + 1) / (reference_by_offset_.at(0) + 2);
}

/// Everyone's cell, and then the narrowest first: fewer others can be carriers there.
genomics::Profile AttackTrial::cells_to_ask(const genomics::Profile& profile) const {
    auto cells = profile;
    std::ranges::sort(cells, {}, [this](std::uint32_t offset) {
        return std::pair{offset == 0 ? 0 : share_of(offset), offset};
    });
    cells.resize(std::min<std::size_t>(cells.size(), kDeepest));
    return cells;
}

std::uint32_t AttackTrial::true_count(std::uint32_t position, std::uint32_t offset) {
    auto& counts = true_counts_[position];
    if (counts.empty()) {
        counts[0] = 0;
        for (const auto person : population_.carriers[position]) {
            if (roles_[person] != Role::member) continue;
            for (const auto covering : population_.profiles[person]) ++counts[covering];
        }
    }
    const auto found = counts.find(offset);
    return found == counts.end() ? 0 : found->second;
}

AttackTrial::Script AttackTrial::script_for(Tactic::Kind kind, const Group& group, const genomics::Profile& cells,
                                            std::uint32_t depth, const AnswerRule& rule) {
    if (kind == Tactic::Kind::subtract_genes) return {{0}, {}, depth, 2 * depth};
    if (kind == Tactic::Kind::subtract_cells)
        return {{0}, group.others, depth, depth * static_cast<std::uint32_t>(1 + group.others.size())};
    // Asking one cell twice helps the attacker only if the noise is drawn afresh.
    if (!rule.fresh) depth = std::min(depth, static_cast<std::uint32_t>(cells.size()));
    return {cells, {}, depth, depth};
}

Evidence AttackTrial::ask_cell(std::uint32_t position, std::uint32_t offset, std::uint32_t times,
                               const AnswerRule& rule) {
    Evidence evidence{.share = share_of(offset)};
    for (std::uint32_t asking = 0; asking < times; ++asking)
        evidence.hear(true_count(position, offset) + draw_noise(noise_seed_, {position, offset, asking}, rule), rule);
    return evidence;
}

Evidence AttackTrial::ask_both_versions(std::uint32_t update, std::uint32_t position, std::uint32_t offset,
                                        std::uint32_t times, const AnswerRule& rule) {
    const auto ask_version = [&](std::uint32_t version, std::uint32_t count) {
        Evidence evidence{.share = share_of(offset)};
        for (std::uint32_t asking = 0; asking < times; ++asking)
            evidence.hear(count + draw_noise(noise_seed_, {update, version, position, offset, asking}, rule), rule);
        return evidence;
    };
    const auto count = true_count(position, offset);
    return change_between(ask_version(0, count), ask_version(1, count + updates_->added(update, position, offset)));
}

std::vector<Evidence> AttackTrial::ask(std::uint32_t position, const Script& script, const AnswerRule& rule) {
    const auto depth = script.depth;
    if (position >= population_.askable()) {
        const auto [gene, variant] = population_.differences[position - population_.askable()];
        return {difference_of(ask_cell(gene, 0, depth, rule), ask_cell(variant, 0, depth, rule))};
    }
    std::vector<Evidence> evidence;
    const auto cells = static_cast<std::uint32_t>(script.own.size());
    for (std::uint32_t cell = 0; cell < std::min(depth, cells); ++cell) {
        const auto times = (depth + cells - 1 - cell) / cells;
        evidence.push_back(script.update ? ask_both_versions(*script.update, position, script.own[cell], times, rule)
                                         : ask_cell(position, script.own[cell], times, rule));
    }
    for (const auto offset : script.others)
        evidence.front() = difference_of(evidence.front(), ask_cell(position, offset, depth, rule));
    return evidence;
}

void AttackTrial::attack_group(const Tactic& tactic, const Group& group, const AnswerRule& rule,
                               const std::vector<std::uint32_t>& queries, std::span<Scores::value_type> by_depth) {
    const Likelihood likelihood{group.members, group.reference_people, rule};
    const auto questions = choose_questions(tactic, group, queries.back());
    std::map<std::pair<genomics::Profile, std::optional<std::uint32_t>>, std::vector<std::size_t>> targets_by_script;
    for (const auto target : group.targets)
        targets_by_script[{cells_to_ask(population_.profiles[targets_[target]]), update_of_[target]}].push_back(target);

    for (std::size_t place = 0; place < by_depth.size(); ++place) {
        for (const auto& [shared, targets] : targets_by_script) {
            auto script = script_for(tactic.kind, group, shared.first, tactic.depths[place], rule);
            script.update = shared.second;
            if (script.update) script.cost *= 2;
            std::unordered_map<Question, double> ratios;
            const auto ratio_of = [&](Question question) {
                const auto [ratio, is_new] = ratios.try_emplace(question);
                if (is_new)
                    ratio->second = likelihood.log_ratio(group.prior_of(question), ask(question / 2, script, rule));
                return ratio->second;
            };
            for (const auto target : targets) {
                double score = 0;
                for (std::size_t point = 0, asked = 0; point < queries.size(); ++point) {
                    const auto affordable =
                        std::min<std::size_t>(queries[point] / script.cost, questions[target].size());
                    for (; asked < affordable; ++asked) score += ratio_of(questions[target][asked]);
                    by_depth[place][point][target] = score;
                }
            }
        }
    }
}

Scores AttackTrial::attack(const AnswerRule& rule, const std::vector<std::uint32_t>& queries) {
    const auto by_subtraction = population_.partitions.empty() ? std::vector<Group>{} : groups_by_subtraction();
    Scores scores;
    for (const auto& tactic :
         updates_ ? tactics_against_update(rule, population_) : tactics_against(rule, population_)) {
        scores.resize(scores.size() + tactic.depths.size(), {queries.size(), std::vector<double>(targets_.size())});
        const std::span<const Group> groups = tactic.kind == Tactic::Kind::subtract_cells
                                                  ? std::span{by_subtraction}
                                                  : std::span<const Group>{&everyone_, 1};
        for (const auto& group : groups)
            attack_group(tactic, group, rule, queries, std::span{scores}.last(tactic.depths.size()));
    }
    return scores;
}

}  // namespace bioeth::attack
