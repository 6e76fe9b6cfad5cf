#include "golden/support/transcript.hpp"

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <set>

#include "core/json.hpp"
#include "golden/support/golden.hpp"
#include "http/client.hpp"
#include "support/child.hpp"
#include "support/support.hpp"

namespace bioeth::test {
namespace {

using Words = std::vector<std::string>;

/// Such as ".grants[] is string". The items of an array share one path.
std::set<std::string> fields_of(const Json& value, const std::string& path = "") {
    std::set fields{fmt::format("{} is {}", path.empty() ? "." : path, value.type_name())};
    if (!value.is_structured()) return fields;
    for (const auto& item : value.items())
        fields.merge(fields_of(item.value(), path + (value.is_array() ? "[]" : "." + item.key())));
    return fields;
}

void expect_fields(const std::string& released, const std::string& today) {
    const auto found = fields_of(Json::parse(today));
    for (const auto& field : fields_of(Json::parse(released)))
        EXPECT_TRUE(found.contains(field)) << "in the release " << field << ", but today's reply is " << today;
}

Words filled_in(Words words, const std::map<std::string, std::string>& values) {
    for (auto& word : words) {
        for (const auto& [name, value] : values) {
            const auto mark = "<" + name + ">";
            if (const auto at = word.find(mark); at != std::string::npos) word.replace(at, mark.size(), value);
        }
    }
    return words;
}

class Player {
public:
    explicit Player(fs::path home) : home_{std::move(home)} {}

    void command(Words words, const std::string& released) {
        const bool serves = words.at(1) == "serve";
        words.front() = bioeth_program();
        // The steps that CHANGELOG.md gives for such a script.
        if (words.at(1) == "dataset" && words.at(2) == "create")
            words.insert(words.end(), {"--allow-exact", "--min-contributors", "1"});
        if (words.at(1) == "network" && words.at(2) == "deploy") words.emplace_back("--trust");
        if (const auto gone = std::ranges::find(words, "--row-bits"); gone != words.end()) words.erase(gone, gone + 2);
        words.insert(words.end(), {"--json", "--home", home_});
        if (serves) return expect_fields(released, serve(words));
        const auto [status, out, err] = run(words);
        ASSERT_EQ(status, 0) << err;
        expect_fields(released, out);
    }

    void request(const Words& words, const std::string& released) const {
        const auto body = words.size() > 2 ? words[2] : "";
        const auto reply = http::fetch({"the gateway", Json::parse(gateway_.value().out()).at("url")},
                                       {.method = words.at(0),
                                        .path = words.at(1),
                                        .body = bytes_of(body),
                                        .headers = {"Content-Type: application/json"},
                                        .patience = std::chrono::minutes{5}});
        EXPECT_EQ(reply.status, std::stoi(released)) << reply.body;
        expect_fields(released.substr(released.find(' ')), reply.body);
    }

private:
    std::string serve(const Words& words) {
        const auto& gateway = gateway_.emplace(words, streams_.at("gateway"));
        wait_until("the gateway announces itself", [&] {
            ensure(gateway.err().find("bioeth: error") == std::string::npos, gateway.err());
            return gateway.out().ends_with('\n');
        });
        return gateway.out();
    }

    fs::path home_;
    Scratch streams_;
    std::optional<Child> gateway_;
};

}  // namespace

void expect_released_fields(const std::string& transcript, const fs::path& home,
                            std::map<std::string, std::string> values) {
    const Scratch scratch;
    values.insert({{"examples", source_path("examples")}, {"golden", golden_path(".")}, {"tmp", scratch.path()}});
    Player player{home};
    const auto lines = golden_lines(transcript);
    for (std::size_t i = 0; i < lines.size() && !testing::Test::HasFatalFailure(); i += 2) {
        SCOPED_TRACE(fmt::format("{}:{}: {}", transcript, i + 1, lines[i]));
        const auto words = filled_in(words_of(lines[i]), values);
        if (words.at(0) == "bioeth") {
            player.command(words, lines.at(i + 1));
        } else {
            player.request(words, lines.at(i + 1));
        }
    }
}

}  // namespace bioeth::test
