#pragma once

#include "tiers/keyed/keys.hpp"

namespace bioeth::tiers {

/// One hospital's keyed table in the clear: each entry in one of its three slots (Fotakis, Pagh, Sanders and Spirakis,
/// Theory of Computing Systems 38, 2005).
class CuckooTable {
public:
    struct Entry {
        KeyedQuestion question;
        /// As many as the table's shape has, and then zeros. The first is not 0.
        std::array<std::uint32_t, fhe::KeyedShape::kMostNumbers> numbers;
    };

    /// Entries with the same question become one, with their sum. Errc::bad_input if they do not all find a slot.
    CuckooTable(fhe::KeyedShape shape, std::vector<Entry> entries);

    /// A FillCells: plane after plane, as KeyedLookup reads them.
    void fill(std::uint64_t first, std::span<fhe::Word> cells) const;

private:
    static constexpr std::uint32_t kEmpty = UINT32_MAX;

    [[nodiscard]] std::uint32_t& owner_of_choice(std::uint32_t entry, std::size_t third) {
        return owners_[third * shape_.slots + entries_[entry].question.slots[third]];
    }
    [[nodiscard]] bool join_twin(std::uint32_t entry);
    [[nodiscard]] fhe::Word cell(std::uint64_t index) const;

    fhe::KeyedShape shape_;
    std::vector<Entry> entries_;
    /// By third and slot: an index into entries_, or kEmpty.
    std::vector<std::uint32_t> owners_;
};

}  // namespace bioeth::tiers
