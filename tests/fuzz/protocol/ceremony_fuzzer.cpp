// What one founder, or a stranger, can send to another.

#include "ceremony/http_post.hpp"
#include "ceremony/message.hpp"
#include "ceremony/powers.hpp"
#include "mutation.hpp"
#include "protocol/key_manifest.hpp"

using namespace bioeth;
using namespace bioeth::ceremony;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const auto key = chain::SigningKey::generate();
    static const auto message = signed_message({.label = "label"}, bytes_of("body"), key);
    static const auto plan = [] {
        std::vector<Founder> founders;
        for (std::uint8_t i = 0; i < kFounders; ++i)
            founders.push_back({{{i}}, fmt::format("https://k{}.example.org", i)});
        return Plan::make(founders, "").serialize();
    }();
    static const auto manifest = [] {
        protocol::KeyManifest made{{.batch = protocol::KeySet::BatchKeys{}}, {1, {{}}, {{}}}, {{{}, {key.address()}}}};
        made.keys.crs[fhe::kSingleInputShape] = {};
        made.ceremony->signatures = {key.sign(made.signed_digest())};
        return made.serialize();
    }();
    static const auto turn = Powers{2}.take_turn({});
    if (size == 0) return 0;
    const auto edited = [edits = ByteView{data + 1, size - 1}](ByteView valid) {
        return fuzz::edited(to_bytes(valid), edits);
    };
    fuzz::may_refuse([&] {
        switch (data[0] % 5) {
            case 0:
                ensure(Message::decode(edited(message)).heading.label.size() <= Message::kLongestLabel,
                       "a label is short");
                break;
            case 1:
                ensure(Asking::from_path(text_of(edited(bytes_of(Asking{}.path())))).asker < kFounders,
                       "an asker is a founder");
                break;
            case 2: {
                const auto parsed = Plan::parse(edited(plan));
                ensure(Plan::parse(parsed.serialize()).digest() == parsed.digest(), "a plan keeps its digest");
                break;
            }
            case 3:
                std::ignore = protocol::KeyManifest::parse(edited(manifest));
                break;
            default:
                Powers{2}.follow(edited(turn), {});
        }
    });
    return 0;
}
