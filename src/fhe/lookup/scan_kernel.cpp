#include "fhe/lookup/scan_kernel.hpp"

#include <optional>

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/inputs/selector.hpp"

namespace bioeth::fhe {
namespace {

using Table = std::array<std::uint8_t, 16>;

/// Digits are picked two bits higher than a block holds them, so that the two bits reserved for carries widen the noise
/// margin.
constexpr unsigned kPickShift = 2;
/// Selectors are large, so only this many exist at a time.
constexpr std::size_t kLinksAtOnce = 64;

/// 1 if every block is 1. A sum of up to 15 fits a block, with noise within the library's bound of 25 variances.
Block all_of(const ServerKey& key, std::vector<Block> flags) {
    constexpr std::size_t kGroup = 15;
    while (flags.size() > 1) {
        std::vector<Block> groups;
        for (std::size_t first = 0; first < flags.size(); first += kGroup) {
            const auto group = std::span{flags}.subspan(first, std::min(kGroup, flags.size() - first));
            Block sum;
            for (const auto& flag : group) sum += flag;
            Table is_full{};
            is_full[group.size()] = 1;
            groups.push_back(group.size() == 1 ? sum : key.apply(sum, is_full));
        }
        flags = std::move(groups);
    }
    return flags.front();
}

Gate match(const ServerKey& key, const ScanLink& link) {
    auto differences = link.left.expand();
    const auto right = link.right.expand();
    ensure(differences.size() == right.size() && right.size() % 2 == 0, "keys are whole bytes of one width");
    for (std::size_t i = 0; i < right.size(); ++i) differences[i] -= right[i];
    // Inputs have so little noise that two digits compare at once. A difference of -15 to -1 reads the table's
    // entries 1 to 15 negated, and those are zero.
    std::vector<Block> equal(right.size() / 2);
    parallel_for(equal.size(), [&](std::size_t i) {
        auto both = differences[2 * i + 1].shifted(kDigitBits);
        both += differences[2 * i];
        equal[i] = key.apply(key.to_small(both), Table{1});
    });
    return make_selector(key, key.to_small(all_of(key, std::move(equal)).shifted(63 - kBlockScaleLog)).plus(bit(62)));
}

/// The slice's digits in the lowest coefficients, highest digit first.
Glwe aligned(const InputSlice& slice) {
    return rotated(slice.list->as_glwe(), kRingSize - slice.first - slice.digits).shifted(kPickShift);
}

Integer refreshed(const ServerKey& key, const Glwe& picked, std::size_t digits) {
    Integer value(digits);
    parallel_for(digits, [&](std::size_t i) {
        // Each digit gets four of the table's entries, and is moved to their middle.
        const auto digit =
            key.to_small(constant_input(rotated(picked, digits - 1 - i))).plus(3 * bit(kBlockScaleLog - 1));
        value[i] = key.apply(digit, {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3});
    });
    return value;
}

}  // namespace

InputSlice InputSlice::trivial(ByteView number, unsigned bits) {
    CompactList list{digits_for(bits)};
    const auto digits = fhe::trivial(number, bits);
    for (std::size_t i = 0; i < digits.size(); ++i) list.words[kRingSize + i] = digits[i].words.back();
    return {std::make_shared<const CompactList>(std::move(list)), 0, digits_for(bits)};
}

Integer scan(const ServerKey& key, std::span<const ScanLink> links, unsigned bits, const Integer& otherwise,
             const std::function<void()>& link_done) {
    ensure(links.size() <= kMostScanLinks && bits % kDigitBits == 0, "a scan is within the kernel's limits");
    // Lane j picks the j-th addend, so that sums are taken once, of the picked link alone.
    std::vector<Glwe> lanes;
    Glwe matched;
    const auto one = aligned(InputSlice::trivial(Bytes{1}, kDigitBits));
    for (std::size_t first = 0; first < links.size(); first += kLinksAtOnce) {
        const auto at_once = links.subspan(first, std::min(kLinksAtOnce, links.size() - first));
        std::vector<std::optional<Gate>> selectors(at_once.size());
        parallel_for(at_once.size(), [&](std::size_t i) {
            selectors[i] = match(key, at_once[i]);
            link_done();
        });
        for (std::size_t i = 0; i < at_once.size(); ++i) {
            const auto& addends = at_once[i].addends;
            lanes.resize(std::max(lanes.size(), addends.size()));
            for (std::size_t j = 0; j < lanes.size(); ++j) {
                lanes[j] = selectors[i]->choose(std::move(lanes[j]), j < addends.size() ? aligned(addends[j]) : Glwe{});
            }
            matched = selectors[i]->choose(std::move(matched), one);
        }
    }
    Integer sum;
    for (const auto& lane : lanes) sum = binary(key, SHIM_ADD, bits, sum, refreshed(key, lane, digits_for(bits)));
    return otherwise.empty() ? sum : select(key, refreshed(key, matched, 1), sum, otherwise);
}

}  // namespace bioeth::fhe
