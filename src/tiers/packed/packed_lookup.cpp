#include "tiers/packed/packed_lookup.hpp"

#include "fhe/genotype_lookup.hpp"
#include "protocol/attestations.hpp"
#include "tiers/packed/shape.hpp"

namespace bioeth::tiers {
namespace {

fhe::Integer look_up(const fhe::ServerKey& key, const coprocessor::Tables& sum, std::span<const fhe::InputLwe> index) {
    return sum.at(0)->front().look_up(key, index, sum.offset);
}

fhe::Integer look_up_four(const fhe::ServerKey& key, const coprocessor::Tables& sum,
                          std::span<const fhe::InputLwe> index) {
    return look_up_genotypes(key, sum.at(0)->front(), index, sum.floor, sum.offset);
}

}  // namespace

const coprocessor::TableKind kPackedTables{.contract = kPackedContract,
                                           .question = protocol::ValueType::u32,
                                           .is_summed = true,
                                           .planes = 1,
                                           .look_up = look_up};

const coprocessor::TableKind kGenotypeTables{.contract = protocol::kGenotypeContract,
                                             .question = protocol::ValueType::u32,
                                             .is_summed = true,
                                             .planes = 1,
                                             .look_up = look_up_four};

}  // namespace bioeth::tiers
