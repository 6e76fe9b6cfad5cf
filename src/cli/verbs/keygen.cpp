#include <nlohmann/json.hpp>

#include "ceremony/dealer.hpp"
#include "cli/verbs/verbs.hpp"

namespace bioeth::cli {
namespace {

struct KeygenOptions {
    std::string output;
    std::uint64_t parties = 4;
    std::uint64_t tolerated = 1;
};

void keygen(const Context& context, const KeygenOptions& options) {
    const auto narrowed = [](std::uint64_t number) {
        return static_cast<unsigned>(std::min<std::uint64_t>(number, UINT32_MAX));
    };
    const fhe::Committee committee{narrowed(options.parties), narrowed(options.tolerated)};
    ceremony::deal_keys(options.output, committee, note);

    const ceremony::KeysFolder dealt{options.output};
    const auto manifest = dealt.public_files().manifest_path();
    Json shares;
    for (unsigned party = 0; party < committee.parties(); ++party) shares.push_back(dealt.share(party).string());
    context.print(
        {{"public", manifest.parent_path().string()},
         {"manifest_sha256", to_hex(sha256(read_file(manifest)))},
         {"made_by", "dealer"},
         {"shares", shares}},
        fmt::format(
            "Give {} to every operator. Give each party-N.share to that key party alone, and then delete it here:\n"
            "any {} of them together open every answer.\n"
            "These keys were dealt: this machine has seen them whole. For keys that nobody has, use `bioeth ceremony`.",
            manifest.parent_path().string(), committee.tolerated() + 1));
}

}  // namespace

void add_keygen_verb(Command program, const Context& context) {
    auto verb = program.verb("keygen", "As a dealer whom all must trust, make a network's keys on one machine",
                             "bioeth keygen -o keys");
    const auto options = std::make_shared<KeygenOptions>();
    verb.option("-o,--output", options->output, "A new folder").required().shown_as("DIR");
    verb.option("--parties", options->parties, "Number of key parties, at least 3T+1");
    verb.option("--tolerate", options->tolerated, "How many of them may collude or lie").shown_as("T");
    verb.action([&context, options] { keygen(context, *options); });
}

}  // namespace bioeth::cli
