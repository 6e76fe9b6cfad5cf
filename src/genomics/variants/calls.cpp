#include "genomics/variants/calls.hpp"

#include <utility>

namespace bioeth::genomics {

void Calls::end_call(std::size_t first) {
    const auto call = std::span{copies}.subspan(first);
    if (detail == Detail::alts || call.empty()) return;
    unsigned bits = call.size() == 1 ? WrittenCall::kHaploid : 0;
    unsigned place = 1;
    for (auto seen = kDot; const auto [sample, allele] : call) {
        bits |= bits_of(allele, std::exchange(place, 2));
        if (allele == kDot) continue;
        bits |= seen != kDot && seen != allele ? WrittenCall::kMixed : 0;
        seen = allele;
    }
    if (!keeps(call.front().sample, bits)) copies.resize(first);
}

}  // namespace bioeth::genomics
