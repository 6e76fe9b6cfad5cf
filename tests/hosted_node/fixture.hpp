#pragma once

#include "consortium/helpers.hpp"
#include "network/faulty_node.hpp"

namespace bioeth::test {

/// One consortium for all tests, whose every member reaches the chain through a FaultyNode.
class HostedNode : public testing::Test {
public:
    /// Stops the services before their node, once all suites have run.
    class Lifetime : public testing::Environment {
        void TearDown() override {
            consortium.reset();
            node.reset();
        }
    };

protected:
    void SetUp() override {
        if (!consortium) {
            consortium.emplace(ConsortiumPlan{.front_of_node = [](const std::string& url) {
                direct.emplace(http::Endpoint{"anvil", direct_url = url});
                return node.emplace(url).url();
            }});
        }
        consortium->start_all();
    }

    void TearDown() override {
        node->set({});
        node->on_send({});
        EXPECT_THAT(consortium->logs(), testing::Not(testing::HasSubstr(FaultyNode::kKey)));
    }

    static const Cli& people() { return consortium->people(); }

    /// Of hospital-1's example, published while the node was sound.
    static const std::string& dataset() {
        static const auto name = people().publish();
        return name;
    }

    /// By the chain itself.
    static std::size_t queries_paid(const std::string& name) {
        const chain::Contract registry{*direct, "BeaconRegistry",
                                       client::Home{people().home()}.network().contracts.registry};
        return registry.events("QueryAdmitted", {{"dataset", protocol::dataset_id(name)}}, 0).size();
    }

    static std::uint64_t transactions_of(const std::string& account) {
        return direct->nonce(client::Home{people().home()}.address_of(account), false);
    }

    Child begin(Arguments arguments) const {
        arguments.insert(arguments.begin(), {bioeth_program(), "--home", people().home()});
        return {arguments, scratch.at(to_hex(random_bytes(4)))};
    }

    static inline std::string direct_url;
    static inline std::optional<chain::Rpc> direct;
    static inline std::optional<FaultyNode> node;
    static inline std::optional<Consortium> consortium;
    Scratch scratch;

private:
    static inline const auto* const lifetime = testing::AddGlobalTestEnvironment(new Lifetime);
};

}  // namespace bioeth::test
