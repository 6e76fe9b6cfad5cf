#include "ceremony/terms.hpp"

#include "fhe/batch/blake3.hpp"

namespace bioeth::ceremony {

CheckedTerms exchange_terms(Channel& channel, const std::string& label, std::span<const Pair> pairs,
                            const std::map<Pair, ByteView>& own) {
    const auto self = channel.self();
    const auto size = own.begin()->second.size();
    ByFounder<Bytes> bodies;
    for (const auto& [pair, term] : own) {
        for (const auto other : channel.others()) {
            if (is_in(pair, other)) continue;
            sends_term(pair, self, other) ? append(bodies[other], term) : append(bodies[other], fhe::blake3(term));
        }
    }
    CheckedTerms checked{
        channel.exchange(label, {bodies[0], bodies[1], bodies[2], bodies[3]}, 2 * (size + sizeof(Digest)))};

    std::map<Pair, ByteView> terms;
    std::map<Pair, ByteView> hashes;
    for (const auto other : channel.others()) {
        auto rest = checked.messages[other].body;
        for (const auto pair : pairs) {
            if (is_in(pair, self) || !is_in(pair, other)) continue;
            const bool is_term = sends_term(pair, other, self);
            const auto expected = is_term ? size : sizeof(Digest);
            if (rest.size() < expected) channel.blame(other, fmt::format("sent too short a message for '{}'", label));
            (is_term ? terms : hashes)[pair] = std::exchange(rest, rest.subspan(expected)).first(expected);
        }
        if (!rest.empty()) channel.blame(other, fmt::format("sent too long a message for '{}'", label));
    }
    for (const auto& [pair, term] : terms) {
        if (fhe::blake3(term) != Digest::from(hashes.at(pair))) {
            const auto& plan = channel.plan();
            fail(Errc::refused, "{} and {} disagree on their term of '{}', so one of them is faulty or cheats",
                 plan.name_of(static_cast<unsigned>(std::countr_zero(pair))),
                 plan.name_of(static_cast<unsigned>(std::bit_width(pair) - 1)), label);
        }
        checked.terms.push_back(term);
    }
    return checked;
}

}  // namespace bioeth::ceremony
