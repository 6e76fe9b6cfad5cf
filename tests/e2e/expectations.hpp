#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "network/network.hpp"

namespace bioeth::test {

/// A variant of the examples, which every hospital has carriers of.
inline const std::string kVariant = "chr7:117199644:C>T";

/// The command ended with this status, named this cause, and printed no result.
inline void expect_failure(const Outcome& outcome, Errc status, const std::string& cause) {
    EXPECT_EQ(outcome.status, static_cast<int>(status)) << outcome.err;
    EXPECT_THAT(outcome.err, testing::HasSubstr(cause));
    EXPECT_EQ(outcome.out, "");
}

inline void expect_refusal(const std::function<void()>& work, const std::string& reason) {
    const auto error = error_of(work);
    EXPECT_EQ(error.code(), Errc::refused) << error.what();
    EXPECT_EQ(error.reason_name(), reason) << error.what();
}

/// A packed dataset of hospital-1's example, for tests that leave its rules as they are.
inline const std::string& plain_dataset() {
    static const auto name = network().publish();
    return name;
}

inline Outcome attempt_query(const std::string& dataset, const std::string& variant = kVariant,
                             const std::string& account = "researcher") {
    return network().attempt({"query", dataset, variant, "--as", account});
}

inline Json answer_to(const std::string& dataset, const std::string& variant,
                      const std::string& account = "researcher") {
    return network().json({"query", dataset, variant, "--as", account});
}

inline std::uint64_t chain_height() {
    return network().session("outsider").chain().rpc.block_number();
}

}  // namespace bioeth::test
