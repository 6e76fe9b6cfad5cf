#include "tiers/keyed/cuckoo_table.hpp"

#include "core/seeded_random.hpp"

namespace bioeth::tiers {

using fhe::KeyedShape;

CuckooTable::CuckooTable(KeyedShape shape, std::vector<Entry> entries)
    : shape_{shape}, entries_{std::move(entries)}, owners_(KeyedShape::kThirds * shape.slots, kEmpty) {
    // In a full table a walk takes some dozens of moves.
    constexpr int kMostMoves = 100'000;
    // Where an entry lies is encrypted, so the walk needs no secret.
    auto generator = seeded(0, 0);
    for (std::uint32_t entry = 0; entry < entries_.size(); ++entry) {
        if (join_twin(entry)) continue;
        auto homeless = entry;
        for (int moves = 0; homeless != kEmpty; ++moves) {
            if (moves == kMostMoves) {
                fail(Errc::bad_input,
                     "these entries do not all find a slot in the table; the coordinator can create the dataset under "
                     "another name, or with a larger --max-entries");
            }
            std::size_t third = 0;
            while (third < KeyedShape::kThirds && owner_of_choice(homeless, third) != kEmpty) ++third;
            if (third == KeyedShape::kThirds) third = draw_below(generator, KeyedShape::kThirds);
            homeless = std::exchange(owner_of_choice(homeless, third), homeless);
        }
    }
}

bool CuckooTable::join_twin(std::uint32_t entry) {
    for (std::size_t third = 0; third < KeyedShape::kThirds; ++third) {
        const auto other = owner_of_choice(entry, third);
        if (other == kEmpty || entries_[other].question != entries_[entry].question) continue;
        for (std::size_t i = 0; i < shape_.numbers; ++i) entries_[other].numbers[i] += entries_[entry].numbers[i];
        return true;
    }
    return false;
}

fhe::Word CuckooTable::cell(std::uint64_t index) const {
    if (index >= shape_.cells()) return 0;
    const auto third = index / shape_.slots / shape_.planes_per_third();
    const auto plane = index / shape_.slots % shape_.planes_per_third();
    const auto owner = owners_[third * shape_.slots + index % shape_.slots];
    if (owner == kEmpty) return 0;
    const auto& [question, numbers] = entries_[owner];
    const auto value = plane >= KeyedShape::kTagPlanes ? numbers[plane - KeyedShape::kTagPlanes]
                                                       : question.tag(shape_, third) >> (plane * KeyedShape::kCellBits);
    return value % fhe::bit(KeyedShape::kCellBits);
}

void CuckooTable::fill(std::uint64_t first, std::span<fhe::Word> cells) const {
    for (auto& each : cells) each = cell(first++);
}

}  // namespace bioeth::tiers
