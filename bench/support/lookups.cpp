#include "support/lookups.hpp"

#include "fhe/bootstrap/squash.hpp"
#include "fhe/lookup/keyed_lookup.hpp"
#include "support/bench.hpp"

namespace bioeth::bench {
namespace {

using namespace fhe;

PackedTable random_table(std::size_t cells, unsigned count_bits) {
    constexpr std::size_t kRowWords = 2 * kRingSize;
    PackedTable table{rows_for(cells), {.cell_bits = 24, .count_bits = count_bits}};
    for (std::size_t row = 0; row < table.rows(); ++row)
        table.set_row(row, {words_of_bytes(random_bytes(kRowWords * sizeof(Word)), kRowWords)});
    return table;
}

SelectorKeys selector_keys() {
    return {server_key(), public_keys().key()};
}

}  // namespace

CompactList encrypted_zeros(std::size_t count) {
    return public_keys().key().rerandomized(CompactList{count}, random_bytes(16));
}

std::function<void()> packed_lookup(unsigned index_bits) {
    return [table = random_table(bit(index_bits), 24), index = encrypted_zeros(16).expand(0, 16)] {
        (void)table.look_up(server_key(), index_selectors(selector_keys(), index, table.rows()));
    };
}

std::function<void()> squashed_list(std::size_t questions) {
    std::vector<std::vector<InputLwe>> list(questions);
    for (auto& index : list) index = encrypted_zeros(16).expand(0, 16);
    return [table = random_table(10'000, 12), indices = std::move(list)] {
        const auto selectors = index_selectors_of_each(selector_keys(), indices, table.rows());
        (void)Squashed::of_each(server_key(), table.look_up_each(server_key(), selectors));
    };
}

std::function<void()> keyed_lookup() {
    constexpr unsigned kCountBits = 20;
    static constexpr auto kShape = KeyedShape::for_entries(1'000'000);
    std::vector<std::vector<PackedTable>> tables(4);
    for (auto& planes : tables) {
        while (planes.size() < kShape.planes()) planes.push_back(random_table(kShape.slots, kCountBits));
    }
    return [hospitals = std::move(tables), question = encrypted_zeros(64).expand(0, 64)] {
        KeyedLookup lookup{server_key(), kShape, kCountBits,
                           KeyedLookup::selectors_for(selector_keys(), kShape, question)};
        for (const auto& planes : hospitals) lookup.add(planes);
        (void)std::move(lookup).total();
    };
}

}  // namespace bioeth::bench
