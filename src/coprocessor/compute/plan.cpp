#include "coprocessor/compute/plan.hpp"

#include <set>

#include "core/progress.hpp"
#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::Handle;

/// The most addends in one sum, which is the largest roster. The bound also stops repeated doubling from expanding
/// exponentially.
constexpr std::size_t kMostAddends = 256;

/// With its operation and its places in the maps, generously.
constexpr std::uint64_t kStepBytes = 1000;

std::uint64_t bytes_of_value(const Handle& handle) {
    return fhe::digits_for(bits_of(type_of(handle))) * (fhe::kRingSize + 1) * sizeof(fhe::Word);
}

/// A graph that counts what is taken from it. A few events can describe a plan of any size, since many steps may share
/// one long chain.
class MeteredGraph {
public:
    MeteredGraph(const Graph& graph, std::uint64_t most_bytes) : graph_{graph}, most_bytes_{most_bytes} {}

    [[nodiscard]] std::optional<Operation> operation(const Handle& handle) const { return graph_.operation(handle); }
    [[nodiscard]] fhe::InputSlice input(const Handle& handle) { return counted(graph_.input(handle)); }
    /// A public number takes as much room as a list of inputs, so each is made once.
    [[nodiscard]] fhe::InputSlice constant(const Bytes& number, unsigned bits) {
        auto& slice = constants_[{number, bits}];
        if (!slice.list) slice = fhe::InputSlice::trivial(number, bits);
        return counted(slice);
    }

    void take(std::uint64_t bytes) {
        bytes_ += bytes;
        if (bytes_ > most_bytes_) fail(Reason::plan_too_large, describe_size(most_bytes_));
    }

private:
    [[nodiscard]] fhe::InputSlice counted(fhe::InputSlice slice) {
        take(2 * sizeof slice + (lists_.insert(slice.list).second ? slice.list->bytes().size() : 0));
        return slice;
    }

    const Graph& graph_;
    std::uint64_t most_bytes_;
    std::uint64_t bytes_ = 0;
    std::set<std::shared_ptr<const fhe::CompactList>> lists_;
    std::map<std::pair<Bytes, unsigned>, fhe::InputSlice> constants_;
};

/// Recognises chains of select(eq(key, key), count, earlier), where keys and counts come straight from inputs.
class ScanMatcher {
public:
    explicit ScanMatcher(MeteredGraph& graph) : graph_{graph} {}

    [[nodiscard]] std::optional<Step> chain_ending_at(Handle handle) const {
        Step step;
        while (step.links.size() < fhe::kMostScanLinks) {
            const auto select = graph_.operation(handle);
            if (!select || select->name != "FheIfThenElse" || type_of(handle) == protocol::ValueType::boolean) break;
            auto link = link_of(*select);
            if (!link) break;
            step.links.push_back(std::move(*link));
            handle = select->operands[2];
        }
        if (step.links.empty()) return std::nullopt;
        std::ranges::reverse(step.links);
        step.dependencies = {handle};
        return step;
    }

private:
    [[nodiscard]] std::optional<fhe::InputSlice> leaf(const Handle& handle) const {
        const auto operation = graph_.operation(handle);
        if (!operation) return graph_.input(handle);
        if (operation->name != "TrivialEncrypt") return std::nullopt;
        return graph_.constant(operation->constant, bits_of(type_of(handle)));
    }

    [[nodiscard]] std::optional<std::vector<fhe::InputSlice>> addends_of(const Handle& sum) const {
        std::vector<fhe::InputSlice> addends;
        for (std::vector pending{sum}; !pending.empty();) {
            if (addends.size() + pending.size() > kMostAddends) return std::nullopt;
            const auto handle = pending.back();
            pending.pop_back();
            if (auto slice = leaf(handle)) {
                addends.push_back(std::move(*slice));
                continue;
            }
            const auto operation = *graph_.operation(handle);
            if (operation.name != "FheAdd" || operation.operands.size() != 2) return std::nullopt;
            pending.insert(pending.end(), operation.operands.begin(), operation.operands.end());
        }
        return addends;
    }

    [[nodiscard]] std::optional<fhe::ScanLink> link_of(const Operation& select) const {
        const auto equal = graph_.operation(select.operands[0]);
        if (!equal || equal->name != "FheEq") return std::nullopt;
        const auto key_type = type_of(equal->operands[0]);
        if (key_type == protocol::ValueType::boolean) return std::nullopt;
        auto left = leaf(equal->operands[0]);
        auto right = equal->operands.size() == 2 ? leaf(equal->operands[1])
                                                 : graph_.constant(equal->constant, bits_of(key_type));
        auto addends = addends_of(select.operands[1]);
        if (!left || !right || !addends) return std::nullopt;
        return fhe::ScanLink{std::move(*left), std::move(*right), std::move(*addends)};
    }

    MeteredGraph& graph_;
};

Step step_for(MeteredGraph& graph, const Handle& handle, Fusion fusion) {
    const auto operation = graph.operation(handle);
    if (!operation) return {.input = graph.input(handle)};
    // A lookup does not depend on its index as a radix integer: it takes the input itself, or a pad's selectors.
    if (operation->name == kLookupEvent) {
        // All answers are held from before the first round.
        graph.take(bytes_of_value(handle));
        return {.operation = *operation};
    }
    if (fusion == Fusion::on) {
        if (auto scan = ScanMatcher{graph}.chain_ending_at(handle)) return std::move(*scan);
    }
    return {.operation = *operation, .dependencies = operation->operands};
}

/// The most that the Evaluator holds at once: it keeps a value until the round of its last user has ended.
std::uint64_t peak_bytes(const Plan& plan, std::map<Handle, std::size_t> users) {
    std::uint64_t held = 0;
    std::uint64_t peak = 0;
    for (const auto& round : plan.rounds) {
        for (const auto& handle : round) held += bytes_of_value(handle);
        peak = std::max(peak, held);
        for (const auto& handle : round) {
            for (const auto& dependency : plan.steps.at(handle).dependencies) {
                if (--users[dependency] == 0) held -= bytes_of_value(dependency);
            }
        }
    }
    return peak;
}

}  // namespace

Plan::Plan(const Graph& graph, const Handle& result, Fusion fusion, std::uint64_t most_bytes) {
    MeteredGraph metered{graph, most_bytes};
    // Chains are thousands of steps deep, so nothing here recurses.
    std::map<Handle, std::size_t> users;
    for (std::vector pending{result}; !pending.empty();) {
        const auto handle = pending.back();
        pending.pop_back();
        metered.take(kStepBytes);
        const auto& step = steps[handle] = step_for(metered, handle, fusion);
        for (const auto& dependency : step.dependencies) {
            if (users[dependency]++ == 0) pending.push_back(dependency);
        }
    }
    auto unplaced_users = users;
    for (std::vector round{result}; !round.empty();) {
        std::vector<Handle> earlier;
        for (const auto& handle : round) {
            for (const auto& dependency : steps.at(handle).dependencies) {
                if (--unplaced_users[dependency] == 0) earlier.push_back(dependency);
            }
        }
        rounds.push_back(std::exchange(round, std::move(earlier)));
    }
    std::ranges::reverse(rounds);
    metered.take(peak_bytes(*this, std::move(users)));
}

}  // namespace bioeth::coprocessor
