#pragma once

#include <map>

#include "attack/likelihood.hpp"
#include "attack/tactics.hpp"
#include "attack/updates.hpp"

namespace bioeth::attack {

/// The targets' log likelihood ratios, by tactic and depth, then by number of queries, then by target.
using Scores = std::vector<std::vector<std::vector<double>>>;

/// One random split of a population into thirds: the dataset's members, people held out, and the attacker's reference.
class AttackTrial {
public:
    /// `population` must outlive the trial. With `update`, the people held out join the dataset so many at a time, and
    /// the attack is on those who join.
    AttackTrial(const Population& population, std::uint64_t seed, std::uint32_t trial,
                std::optional<std::uint32_t> update);

    /// Attacks as many members as people held out, the members first. `queries` are in rising order.
    [[nodiscard]] Scores attack(const AnswerRule& rule, const std::vector<std::uint32_t>& queries);

private:
    enum class Role : std::uint8_t { member, held_out, reference };
    /// A marker's position, doubled, plus one if the target carries it.
    using Question = std::uint32_t;

    /// The people whose carriers a tactic counts: everyone, or one cell's, which it gets by subtracting the others.
    struct Group {
        genomics::Profile others = {};
        std::uint32_t members = 0;
        std::uint32_t reference_people = 0;
        /// By position.
        std::vector<std::uint32_t> reference_carriers = {};
        /// Places in `targets_`.
        std::vector<std::size_t> targets = {};

        [[nodiscard]] Prior prior_of(Question question) const {
            return {reference_carriers[question / 2], question % 2 == 1};
        }
    };
    /// What to ask about each marker, for the targets that share their cells.
    struct Script {
        /// The cells that cover the target, everyone's first.
        genomics::Profile own;
        /// Cells to subtract from everyone's.
        genomics::Profile others;
        /// The queries for the own cells together, and for each other cell or variant.
        std::uint32_t depth;
        std::uint32_t cost;
        /// If set, each question goes to the versions with and without this update.
        std::optional<std::uint32_t> update = {};
    };

    [[nodiscard]] Group group_of(std::uint32_t cell) const;
    /// Each target is in one: that of its narrowest cell in a partition.
    [[nodiscard]] std::vector<Group> groups_by_subtraction() const;
    [[nodiscard]] bool suits(const Tactic& tactic, const Group& group, std::uint32_t position) const;
    [[nodiscard]] std::vector<Question> rank_questions(const Tactic& tactic, const Group& group) const;
    /// By target: the best questions that fit their genome.
    [[nodiscard]] std::vector<std::vector<Question>> choose_questions(const Tactic& tactic, const Group& group,
                                                                      std::size_t most) const;
    /// Writes the scores of the group's targets, for each of the tactic's depths.
    void attack_group(const Tactic& tactic, const Group& group, const AnswerRule& rule,
                      const std::vector<std::uint32_t>& queries, std::span<Scores::value_type> by_depth);
    [[nodiscard]] static Script script_for(Tactic::Kind kind, const Group& group, const genomics::Profile& cells,
                                           std::uint32_t depth, const AnswerRule& rule);
    [[nodiscard]] genomics::Profile cells_to_ask(const genomics::Profile& profile) const;
    [[nodiscard]] double share_of(std::uint32_t offset) const;
    [[nodiscard]] std::uint32_t true_count(std::uint32_t position, std::uint32_t offset);
    [[nodiscard]] Evidence ask_cell(std::uint32_t position, std::uint32_t offset, std::uint32_t times,
                                    const AnswerRule& rule);
    [[nodiscard]] Evidence ask_both_versions(std::uint32_t update, std::uint32_t position, std::uint32_t offset,
                                             std::uint32_t times, const AnswerRule& rule);
    [[nodiscard]] std::vector<Evidence> ask(std::uint32_t position, const Script& script, const AnswerRule& rule);

    const Population& population_;
    std::uint32_t third_;
    std::vector<Role> roles_;
    std::vector<std::uint32_t> targets_;
    std::optional<Updates> updates_;
    /// By target: which of `updates_` the attacker looks at.
    std::vector<std::optional<std::uint32_t>> update_of_;
    /// Markers in a random order, which breaks ties and so keeps neighbours on a chromosome apart.
    std::vector<std::uint32_t> marker_order_;
    Group everyone_;
    std::map<std::uint32_t, std::uint32_t> reference_by_offset_;
    std::vector<std::map<std::uint32_t, std::uint32_t>> true_counts_;
    std::uint64_t noise_seed_;
};

}  // namespace bioeth::attack
