#include "kms/pad_desk.hpp"

#include "ceremony/sealing.hpp"
#include "service/service.hpp"

namespace bioeth::kms {
namespace {

// For one address. The kilobytes are those of the ciphertexts that the party makes, which grow with the committee.
constexpr unsigned kPadsPerSecond = 20;
constexpr unsigned kPadKilobytesPerSecond = 8000;
constexpr unsigned kPadBurstSeconds = 5;
constexpr unsigned kMostPadsWaiting = 8;
constexpr int kRestPerPad = 3;

}  // namespace

PadDesk::PadDesk(const protocol::Network& network, const Digest& key_set, fhe::PublicKey public_key, SeatIn seat_in)
    : network_{network},
      key_set_{key_set},
      public_key_{std::move(public_key)},
      seat_in_{std::move(seat_in)},
      pads_{service::RateLimiter::per_second(kPadsPerSecond, kPadBurstSeconds * kPadsPerSecond)},
      kilobytes_{service::RateLimiter::per_second(kPadKilobytesPerSecond, kPadBurstSeconds * kPadKilobytesPerSecond)},
      lane_{"pads", kMostPadsWaiting, kRestPerPad} {}

void PadDesk::admit(const std::string& peer) {
    if (!pads_.admit(peer)) service::refuse_for_rate("pads");
}

std::shared_ptr<const Seat> PadDesk::recent_seat(std::uint64_t epoch) {
    const auto now = service::RateLimiter::Clock::now();
    std::unique_lock lock{reading_};
    if (auto seat = last_.seat.lock(); seat && last_.epoch == epoch && now < last_.until) return seat;
    lock.unlock();
    auto seat = seat_in_(epoch);
    lock.lock();
    last_ = {epoch, seat, now + std::chrono::seconds{1}};
    return seat;
}

protocol::PadReply PadDesk::reply_of(const Seat& seat, const protocol::PadRequest& request) const {
    const auto id = request.terms.id(network_, key_set_);
    const auto seeds = seat.share.pad_seeds(id);
    auto sealed = ceremony::seal_to(request.sealing_key, seeds, id);
    if (!sealed) fail(Errc::bad_input, "the sealing key is malformed");
    std::vector<Digest> pieces;
    for (auto rest = seeds.expose(); !rest.empty(); rest = rest.subspan(fhe::kPadSeedBytes)) {
        const auto piece = fhe::PadPiece::from_seed(public_key_, rest.first(fhe::kPadSeedBytes), request.terms.digits);
        pieces.push_back(sha256(piece.ciphertext.bytes()));
    }
    return {std::move(*sealed), pieces, seat.key.sign(pad_attestation(network_, id, pieces))};
}

protocol::PadReply PadDesk::make(const protocol::PadRequest& request, const std::string& peer) {
    const auto seat = recent_seat(request.terms.epoch);
    const auto bytes = seat->share.pieces() * (fhe::kRingSize + request.terms.digits) * sizeof(fhe::Word);
    if (!kilobytes_.admit(peer, service::RateLimiter::Clock::now(), static_cast<unsigned>(bytes / 1000)))
        service::refuse_for_rate("bytes of pads");
    protocol::PadReply reply;
    lane_.run(peer, [&] { reply = reply_of(*seat, request); });
    return reply;
}

}  // namespace bioeth::kms
