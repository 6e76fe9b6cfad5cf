#include "chain/transaction.hpp"

#include "chain/rlp.hpp"

namespace bioeth::chain {
namespace {

Bytes envelope(const std::vector<Bytes>& fields) {
    Bytes typed{2};
    append(typed, rlp::list(fields));
    return typed;
}

}  // namespace

Bytes Transaction::signed_by(const SigningKey& key) const {
    const std::uint64_t value = 0;
    std::vector<Bytes> fields{rlp::number(number_of(chain)),
                              rlp::number(nonce),
                              rlp::number(priority_fee),
                              rlp::number(max_fee),
                              rlp::number(gas),
                              rlp::string(call.to ? ByteView{*call.to} : ByteView{}),
                              rlp::number(value),
                              rlp::string(call.data),
                              rlp::list({})};
    const auto signature = key.sign(keccak256(envelope(fields)));
    const ByteView parts = signature;
    fields.push_back(rlp::number(parts.back() - 27U));
    fields.push_back(rlp::number(parts.first(32)));
    fields.push_back(rlp::number(parts.subspan(32, 32)));
    return envelope(fields);
}

}  // namespace bioeth::chain
