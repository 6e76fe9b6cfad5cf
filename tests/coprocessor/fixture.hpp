#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "coprocessor/store/ciphertext_store.hpp"
#include "coprocessor/store/schema.hpp"
#include "support/support.hpp"

namespace bioeth::coprocessor {

using protocol::Handle;
using test::error_of;
using testing::HasSubstr;

constexpr std::uint64_t kDay = 86'400;

inline Handle handle_of(std::string_view name, std::size_t place = 0) {
    return protocol::input_handle(sha256(bytes_of(name)), place, chain::ChainId{1}, protocol::ValueType::u32);
}

inline fhe::CompactList list_of(std::size_t count, fhe::Word mark) {
    fhe::CompactList list{count};
    list.words[0] = mark;
    return list;
}

/// An empty database.
class Store : public testing::Test {
protected:
    Store() { prepare_schema(*database, bytes_of("network")); }

    test::Scratch scratch;
    std::unique_ptr<Database> database = Database::open(scratch.at("store.sqlite"));
    CiphertextStore store{*database};
    protocol::TableOwner owner;
};

}  // namespace bioeth::coprocessor
