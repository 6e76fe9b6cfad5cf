#include "fhe/inputs/proofs.hpp"

#include "fhe/arithmetic/ring.hpp"

namespace bioeth::fhe {

CompactList::CompactList(std::size_t count) {
    if (count == 0 || count > kRingSize) fail(Errc::bad_input, "a list holds 1 to {} values, not {}", kRingSize, count);
    words.resize(kRingSize + count);
}

CompactList CompactList::parse(ByteView stored, std::size_t count) {
    CompactList list{count};
    list.words = words_of_bytes(stored, list.words.size());
    return list;
}

Glwe CompactList::as_glwe() const {
    Glwe glwe;
    std::copy_n(words.begin(), kRingSize, glwe.words.begin());
    std::copy(words.begin() + kRingSize, words.end(), glwe.words.rbegin());
    return glwe;
}

std::vector<InputLwe> CompactList::expand(std::size_t first, std::size_t size) const {
    ensure(first + size <= count(), "a list has the values that are asked of it");
    const auto glwe = as_glwe();
    std::vector<InputLwe> values;
    values.reserve(size);
    for (auto i = first; i < first + size; ++i) values.push_back(constant_input(rotated(glwe, kRingSize - 1 - i)));
    return values;
}

CompactList PublicKey::rerandomized(CompactList list, ByteView context) const {
    check(shim_rerandomize(words(), list.count(), view_of(context), list.words.data()));
    return list;
}

Crs::Crs(ByteView stored, const ProofShape& shape) : shape_{shape} {
    ShimCrs* loaded = nullptr;
    if (shim_crs_load(view_of(stored), &loaded) != SHIM_OK) fail(Errc::bad_input, "a CRS is damaged");
    crs_.reset(loaded);
}

ProvenList Crs::encrypt(const PublicKey& key, std::span<const Word> values, ByteView binding) const {
    const auto fits = [&](Word value) { return value >> shape_.proven_bits == 0; };
    ensure(values.size() <= shape_.capacity && std::ranges::all_of(values, fits), "values must fit their proof");
    CompactList list{values.size()};
    ShimBuffer* proof = nullptr;
    check(shim_encrypt_and_prove(crs_.get(), key.words(), values.size(), values.data(), view_of(binding),
                                 list.words.data(), &proof));
    return {std::move(list), take(proof)};
}

bool Crs::verify(const PublicKey& key, const ProvenList& proven, ByteView binding) const {
    return proven.list.count() <= shape_.capacity &&
           shim_verify(crs_.get(), key.words(), proven.list.count(), proven.list.words.data(), view_of(binding),
                       view_of(proven.proof)) == SHIM_OK;
}

}  // namespace bioeth::fhe
