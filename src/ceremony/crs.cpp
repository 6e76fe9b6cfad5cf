#include "ceremony/crs.hpp"

namespace bioeth::ceremony {

Powers make_powers(Party& party, const std::string& label, std::size_t n, Pair takers) {
    auto& channel = party.channel();
    Powers powers{n};
    for (unsigned taker = 0; taker < kFounders; ++taker) {
        if (!is_in(takers, taker)) continue;
        const auto step = fmt::format("{}/turn {}", label, taker + 1);
        const auto context =
            fmt::format("{} {} {}", to_hex(channel.plan().digest()), to_hex(party.keys().transcript), step);
        const bool is_ours = taker == channel.self();
        const auto turns =
            channel.broadcast(step, is_ours ? powers.take_turn(bytes_of(context)) : Bytes{}, powers.turn_limit());
        try {
            if (!is_ours) powers.follow(turns[taker], bytes_of(context));
        } catch (const Error& error) {
            if (error.code() != Errc::bad_input) throw;
            channel.blame(taker, fmt::format("took a bad turn in '{}': {}", label, error.what()));
        }
    }
    return powers;
}

Bytes make_crs(Party& party, const fhe::ProofShape& shape, Pair takers) {
    const auto label = fmt::format("CRS {} {} {}", shape.capacity, shape.value_bits, shape.proven_bits);
    const ShimProofShape of_shim{shape.capacity, shape.value_bits, shape.proven_bits};
    std::size_t n = 0;
    fhe::check(shim_crs_powers(of_shim, &n));
    const auto powers = make_powers(party, label, n, takers);
    constexpr std::size_t kIdBytes = 16;
    constexpr std::size_t kSeparatorBytes = 88;
    const auto drawn = party.public_stream(label).draw<std::uint8_t>(kIdBytes + kSeparatorBytes);
    ShimBuffer* stored = nullptr;
    fhe::check(
        shim_crs_store(of_shim, powers.first().get(), powers.second().get(), drawn.data(), &drawn[kIdBytes], &stored));
    return fhe::take(stored);
}

}  // namespace bioeth::ceremony
