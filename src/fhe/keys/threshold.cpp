#include "fhe/keys/threshold.hpp"

#include <sodium.h>

#include <cstring>
#include "core/keyed_hash.hpp"
#include "fhe/inputs/pad.hpp"

namespace bioeth::fhe {
namespace {

/// Squashed noise is below 2^70, so this hides it by 40 bits.
constexpr unsigned kFloodingLog = 110;
/// Ten parties have at most 120 pieces, whose flooding together stays below 2^117, well under a digit.
constexpr unsigned kMostParties = 10;

static_assert(kPieceKeyBytes == crypto_generichash_KEYBYTES);

Wide load(ByteView bytes, std::size_t index) {
    Wide word = 0;
    std::memcpy(&word, bytes.subspan(index * sizeof(Wide), sizeof(Wide)).data(), sizeof(Wide));
    return word;
}

void store(std::span<std::uint8_t> bytes, std::size_t index, Wide word) {
    std::memcpy(bytes.subspan(index * sizeof(Wide), sizeof(Wide)).data(), &word, sizeof(Wide));
}

std::string share_header(const Committee& committee, unsigned party, unsigned version, std::uint64_t epoch) {
    return fmt::format("bioeth-key-share-v{} party {} of {} tolerating {}{}\n", version, party + 1, committee.parties(),
                       committee.tolerated(), version == 1 ? "" : fmt::format(" in epoch {}", epoch));
}

/// Uniform on -2^110 .. 2^110 - 1. It depends on the mask alone, which is all that the product depends on: if anything
/// else changed the noise, a researcher could get the same product with many noises, and average them away.
Wide flooding(ByteView key, std::span<const Wide> mask) {
    std::array<std::uint8_t, sizeof(Wide)> drawn{};
    crypto_generichash(drawn.data(), drawn.size(), reinterpret_cast<const std::uint8_t*>(mask.data()),
                       mask.size_bytes(), key.data(), key.size());
    return (load(drawn, 0) >> (127 - kFloodingLog)) - (Wide{1} << kFloodingLog);
}

/// Each part's body, less its mask times the key.
std::vector<Wide> phases_of(const Squashed& ciphertext, const Committee& committee,
                            const std::map<unsigned, Secret>& partial_decryptions, std::set<unsigned>& liars) {
    const auto claim_size = ciphertext.parts() * sizeof(Wide);
    std::vector<Claims> claims(committee.pieces());
    for (const auto& [party, partial] : partial_decryptions) {
        const auto held = committee.pieces_of(party);
        if (partial.size() != held.size() * claim_size) {
            liars.insert(party);
            continue;
        }
        for (std::size_t i = 0; i < held.size(); ++i) {
            claims[held[i]][party] = partial.expose().subspan(i * claim_size, claim_size);
        }
    }

    std::vector<Wide> phases(ciphertext.parts());
    for (std::size_t part = 0; part < phases.size(); ++part) phases[part] = ciphertext.body(part);
    for (const auto& piece_claims : claims) {
        const auto agreed = agreed_claim(piece_claims, committee.tolerated(), liars);
        if (!agreed) fail(Errc::unreachable, "too few key parties agree on their part of the answer");
        for (std::size_t part = 0; part < phases.size(); ++part) phases[part] -= load(*agreed, part);
    }
    return phases;
}

Wide decode(const std::vector<Wide>& phases) {
    Wide value = 0;
    for (std::size_t part = 0; part < phases.size(); ++part) {
        const Wide digits = (phases[part] + (Wide{1} << (kSquashedScaleLog - 1))) >> kSquashedScaleLog;
        // Under a wrong key the phase is random, and then rarely this close to a digit.
        const Wide noise_bound = Wide{1} << 117;
        const Wide raised_noise = phases[part] - (digits << kSquashedScaleLog) + noise_bound;
        if (digits >> kSquashedBits != 0 || raised_noise > 2 * noise_bound) {
            fail(Errc::internal, "the answer does not decrypt: the key shares do not belong to this network's key");
        }
        if (digits == 0) continue;
        if (part * kSquashedBits >= 128) fail(Errc::internal, "the answer does not fit in 128 bits");
        value |= digits << (part * kSquashedBits);
    }
    return value;
}

}  // namespace

Committee::Committee(unsigned parties, unsigned tolerated) : parties_{parties}, tolerated_{tolerated} {
    if (tolerated == 0 || parties > kMostParties || tolerated > parties || parties < 3 * tolerated + 1) {
        fail(Errc::bad_input, "{} key parties cannot tolerate {}: it takes t >= 1 and from 3t+1 to {} parties", parties,
             tolerated, kMostParties);
    }
    for (unsigned set = 0; set < 1U << parties; ++set) {
        if (std::popcount(set) == static_cast<int>(tolerated)) outsiders_.push_back(set);
    }
}

std::vector<std::size_t> Committee::pieces_of(unsigned party) const {
    std::vector<std::size_t> held;
    for (std::size_t piece = 0; piece < pieces(); ++piece) {
        if (holds(party, piece)) held.push_back(piece);
    }
    return held;
}

Secret store_share(const Committee& committee, unsigned party, const Secret& signing_key,
                   const std::vector<ByteView>& pieces, std::uint64_t epoch) {
    const auto size = pieces.at(0).size() == kShortPieceBytes ? kShortPieceBytes : kPieceBytes;
    const auto is_whole = [size](ByteView piece) { return piece.size() == size; };
    ensure(signing_key.size() == kSigningKeyBytes && pieces.size() == committee.pieces_of(party).size() &&
               std::ranges::all_of(pieces, is_whole),
           "a share has all of its parts");
    const auto header = share_header(committee, party, 2, epoch);
    Secret share{header.size() + kSigningKeyBytes + pieces.size() * size};
    auto out = std::ranges::copy(header, share.expose_mutable().begin()).out;
    out = std::ranges::copy(signing_key.expose(), out).out;
    for (const auto piece : pieces) out = std::ranges::copy(piece, out).out;
    return share;
}

std::vector<Secret> split_secrets(const Secret& secrets, const Committee& committee) {
    ensure(secrets.size() == kSecretWords * sizeof(Wide), "every secret is shared");
    std::vector<Secret> pieces;
    while (pieces.size() < committee.pieces()) pieces.push_back(Secret::random(kPieceBytes));
    for (std::size_t i = 0; i < kSecretWords; ++i) {
        Wide rest = load(secrets.expose(), i);
        for (const auto& piece : std::span{pieces}.subspan(1)) rest -= load(piece.expose().subspan(kPieceKeyBytes), i);
        store(pieces[0].expose_mutable().subspan(kPieceKeyBytes), i, rest);
    }
    return pieces;
}

Secret unsafe_sum_of_pieces(const KeyShare& first, const KeyShare& second) {
    Secret sum{kSecretWords * sizeof(Wide)};
    // The piece that the first party lacks comes first among the second's.
    for (const auto piece :
         {second.unsafe_piece(0), first.unsafe_piece(0), first.unsafe_piece(1), first.unsafe_piece(2)}) {
        for (std::size_t i = 0; i < kSecretWords; ++i)
            store(sum.expose_mutable(), i, load(sum.expose(), i) + load(piece.subspan(kPieceKeyBytes), i));
    }
    return sum;
}

KeyShare::KeyShare(Secret stored, const Committee& committee, unsigned party, std::uint64_t epoch)
    : stored_{std::move(stored)}, held_{committee.pieces_of(party).size()} {
    require_sodium();
    const bool is_first_version =
        epoch == 1 && text_of(stored_.expose()).starts_with(share_header(committee, party, 1, epoch));
    const auto header = share_header(committee, party, is_first_version ? 1 : 2, epoch);
    signing_key_start_ = header.size();
    pieces_start_ = header.size() + (is_first_version ? 0 : kSigningKeyBytes);
    const bool is_short = is_first_version || stored_.size() == pieces_start_ + held_ * kShortPieceBytes;
    piece_size_ = is_short ? kShortPieceBytes : kPieceBytes;
    if (!text_of(stored_.expose()).starts_with(header) || stored_.size() != pieces_start_ + held_ * piece_size_) {
        fail(Errc::bad_input, "the key share is damaged, or is not that of party {} of {}", party + 1,
             committee.parties());
    }
}

Secret KeyShare::partial_decryption(const Squashed& ciphertext) const {
    Secret partial{held_ * ciphertext.parts() * sizeof(Wide)};
    for (std::size_t index = 0; index < held_; ++index) {
        const auto piece = unsafe_piece(index);
        const auto coefficients = piece.subspan(kPieceKeyBytes);
        for (std::size_t part = 0; part < ciphertext.parts(); ++part) {
            const auto mask = ciphertext.mask(part);
            Wide product = flooding(piece.first(kPieceKeyBytes), mask);
            for (std::size_t i = 0; i < kSquashedSize; ++i) product += mask[i] * load(coefficients, i);
            store(partial.expose_mutable(), index * ciphertext.parts() + part, product);
        }
    }
    return partial;
}

Secret KeyShare::pad_seeds(ByteView pad_id) const {
    Secret seeds{held_ * kPadSeedBytes};
    for (std::size_t index = 0; index < held_; ++index) {
        // Anyone may ask for seeds, so they come from a key that does nothing else.
        const auto subkey = keyed_hash(unsafe_piece(index).first(kPieceKeyBytes), bytes_of("bioeth.pad.key.v1"));
        std::ranges::copy(keyed_hash(subkey.expose(), pad_id).expose(), &seeds.expose_mutable()[index * kPadSeedBytes]);
    }
    return seeds;
}

std::optional<ByteView> agreed_claim(const Claims& claims, unsigned tolerated, std::set<unsigned>& liars) {
    const auto same = [](ByteView a, ByteView b) { return sodium_memcmp(a.data(), b.data(), a.size()) == 0; };
    std::optional<ByteView> agreed;
    for (const auto& [party, claim] : claims) {
        const auto votes =
            std::ranges::count_if(claims, [&, &mine = claim](auto& other) { return same(mine, other.second); });
        if (votes <= static_cast<std::ptrdiff_t>(tolerated)) continue;
        if (agreed && !same(*agreed, claim)) fail(Errc::unreachable, "the key parties contradict one another");
        agreed = claim;
    }
    for (const auto& [party, claim] : claims) {
        if (agreed && !same(*agreed, claim)) liars.insert(party);
    }
    return agreed;
}

Squashed encrypt_zero(const Squashed& blank, const Committee& committee,
                      const std::map<unsigned, Secret>& partial_decryptions) {
    std::set<unsigned> liars;
    const auto phases = phases_of(blank, committee, partial_decryptions, liars);
    auto stored = to_bytes(blank.bytes());
    for (std::size_t part = 0; part < phases.size(); ++part)
        store(stored, part * (kSquashedSize + 1) + kSquashedSize, -phases[part]);
    return Squashed::parse(stored);
}

Decrypted combine(const Squashed& ciphertext, const Committee& committee,
                  const std::map<unsigned, Secret>& partial_decryptions) {
    std::set<unsigned> liars;
    const auto value = decode(phases_of(ciphertext, committee, partial_decryptions, liars));
    return {value, {liars.begin(), liars.end()}};
}

}  // namespace bioeth::fhe
