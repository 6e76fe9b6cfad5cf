#pragma once

#include <nlohmann/json.hpp>

#include "e2e/expectations.hpp"
#include "network/consortium.hpp"
#include "service/service_call.hpp"

namespace bioeth::test {

/// A consortium that all tests of a suite share. Whatever a test has stopped is started again for the next.
template <typename Suite>
class SharedConsortium : public testing::Test {
public:
    static void TearDownTestSuite() {
        consortium.reset();
        published.reset();
    }

protected:
    void SetUp() override {
        if (!consortium) consortium.emplace(Suite::plan());
        consortium->start_all();
    }

    static const Cli& people() { return consortium->people(); }

    /// Of hospital-1's example.
    static const std::string& dataset() {
        if (!published) published = people().publish();
        return *published;
    }

    static Outcome ask(const Cli& cli = people()) {
        return cli.attempt({"query", dataset(), kVariant, "--as", "researcher"});
    }

    /// A command of the people's that runs while the test goes on.
    Child begin(Arguments arguments) const {
        arguments.insert(arguments.begin(), {bioeth_program(), "--home", people().home()});
        return {arguments, scratch.at(to_hex(random_bytes(4)))};
    }

    static inline std::optional<Consortium> consortium;
    static inline std::optional<std::string> published;
    Scratch scratch;
};

inline std::string right_count() {
    return fmt::format("{}\n", plain_count(kVariant, 1));
}

}  // namespace bioeth::test
