#include "fhe/bootstrap/addition.hpp"

namespace bioeth::fhe {

std::vector<Integer> sum_of_each(const ServerKey& key, std::span<const std::vector<Integer>> lists, unsigned bits) {
    std::vector<Integer> sums(lists.size());
    std::vector<Block> carries(lists.size());
    for (unsigned low = 0; low < bits; low += kDigitBits) {
        auto columns = carries;
        for (std::size_t i = 0; i < lists.size(); ++i) {
            ensure(lists[i].size() <= kMostAddends, "a column of digits fits a block");
            for (const auto& addend : lists[i]) {
                if (low / kDigitBits < addend.size()) columns[i] += addend[low / kDigitBits];
            }
        }
        // Each column gives its digit, and then each but the top ones gives its carry.
        std::vector tables(columns.size(), table_of_bits(0, std::min(kDigitBits, bits - low)));
        if (low + kDigitBits < bits) {
            tables.resize(2 * lists.size(), table_of_bits(kDigitBits, kDigitBits));
            for (std::size_t i = 0; i < lists.size(); ++i) columns.push_back(columns[i]);
        }
        carries = key.apply_to_each(columns, tables);
        for (std::size_t i = 0; i < lists.size(); ++i) sums[i].push_back(std::move(carries[i]));
        carries.erase(carries.begin(), carries.begin() + std::ssize(lists));
    }
    return sums;
}

}  // namespace bioeth::fhe
