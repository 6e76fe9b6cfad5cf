#include "kms/share_keeper.hpp"

#include "kms/wipe.hpp"
#include "service/background.hpp"

namespace bioeth::kms {
namespace {

using protocol::Epoch;

/// The chain is read every second while a share waits for it, and otherwise after so many.
constexpr unsigned kIdleSeconds = 60;

std::optional<unsigned> place_of(const Digest& share, const Epoch& epoch) {
    const auto found = std::ranges::find(epoch.shares, share);
    return found == epoch.shares.end() ? std::nullopt
                                       : std::optional{static_cast<unsigned>(found - epoch.shares.begin())};
}

}  // namespace

ShareKeeper::ShareKeeper(const protocol::Deployment& deployment, const chain::SigningKey& account,
                         const ChangeFolder& changes, fs::path share_file, const Epoch& current)
    : deployment_{deployment}, account_{account}, changes_{changes}, share_file_{std::move(share_file)} {
    check_share_file(current);
    if (!deployment_.network.contracts.council.is_zero())
        thread_ = std::jthread{std::bind_front(&ShareKeeper::run, this)};
}

std::optional<Epoch> ShareKeeper::epoch_listing(const Digest& share, const Epoch& newest) const {
    // The oldest counts. A cheat could list this digest again as its own, so that the share would never be wiped.
    for (std::uint64_t number = 1; number <= newest.number; ++number) {
        auto epoch = number == newest.number ? newest : deployment_.council().epoch(number);
        if (place_of(share, epoch)) return epoch;
    }
    return std::nullopt;
}

void ShareKeeper::check_share_file(const Epoch& current) {
    const auto& own = account_.address();
    if (!fs::exists(share_file_)) {
        if (changes_.is_in_use()) return;
        fail(Errc::bad_input, "there is no share at {}. To get one, begin with `bioeth committee offer`",
             share_file_.string());
    }
    filed_digest_ = sha256(Secret{read_file(share_file_)}.expose());
    const auto epoch = epoch_listing(filed_digest_, current);
    const auto place = epoch.value_or(current).committee.place_of(own);
    // An account that is to take a leaked one's seat has none yet.
    if (!place && !(epoch && changes_.is_in_use()))
        fail(Errc::bad_input, "{} is not a key party of this network, or not the one with this share",
             checksummed(own));
    if (!epoch || (place && place != place_of(filed_digest_, *epoch)))
        fail(Errc::bad_input, "the key share is damaged, or is not that of party {}", place.value() + 1);
    filed_epoch_ = epoch->number;
}

std::shared_ptr<const Seat> ShareKeeper::seat_in(const Epoch& epoch) {
    const std::lock_guard lock{mutex_};
    if (filed_epoch_ != 0 && epoch.number > filed_epoch_) is_waiting_ = true;
    if (seat_.first != epoch.plan || !seat_.second) {
        const auto path = filed_epoch_ == epoch.number ? share_file_ : changes_.share_of(epoch.plan);
        if (!fs::exists(path)) return nullptr;
        Secret stored{read_file(path)};
        const auto party = place_of(sha256(stored.expose()), epoch);
        if (!party) return nullptr;
        fhe::KeyShare share{
            std::move(stored), {epoch.committee.size(), epoch.committee.tolerated}, *party, epoch.number};
        const auto key = share.unsafe_signing_key();
        chain::SigningKey signing_key{Secret{to_bytes(key.empty() ? account_.unsafe_secret().expose() : key)}};
        seat_ = {epoch.plan, std::make_shared<const Seat>(Seat{*party, std::move(share), std::move(signing_key)})};
    }
    const auto& seat = seat_.second;
    return seat->key.address() == epoch.committee.parties.at(seat->party).signing_key ? seat : nullptr;
}

void ShareKeeper::keep(const Digest& plan, const Secret& share) {
    const std::lock_guard lock{mutex_};
    write_new_secret_file(changes_.share_of(plan), share.expose());
    is_waiting_ = true;
}

std::optional<std::string> ShareKeeper::trouble() const {
    const std::lock_guard lock{mutex_};
    return trouble_;
}

void ShareKeeper::run(const std::stop_token& stop) {
    unsigned idle = 0;
    do {
        if (!is_waiting_.exchange(false) && ++idle < kIdleSeconds) continue;
        idle = 0;
        std::optional<std::string> failure;
        try {
            if (settle()) is_waiting_ = true;
        } catch (const std::exception& error) {
            failure = fmt::format("cannot wipe the shares that it no longer needs: {}", error.what());
        }
        if (failure && failure != trouble()) log_line(*failure);
        const std::lock_guard lock{mutex_};
        trouble_ = failure;
    } while (service::rest(stop, std::chrono::seconds{1}));
}

bool ShareKeeper::settle() {
    const auto council = deployment_.council();
    const auto is_outdated = [this](const Epoch& epoch) {
        const std::lock_guard lock{mutex_};
        return filed_epoch_ != 0 && filed_epoch_ < epoch.number;
    };
    if (changes_.plans().empty() && !is_outdated(council.newest_epoch())) return false;
    // All is read at one block that follows the final one, so a node that lags cannot hide an epoch that is final.
    auto final_block = deployment_.rpc.finalized_block();
    // Where blocks are final at once, the old shares are still at work until the change is confirmed.
    if (const auto confirmed = deployment_.confirmed_block(); confirmed < final_block.number)
        final_block = deployment_.rpc.recent_block(confirmed);
    const auto head = std::max(deployment_.rpc.block_number(), final_block.number);
    const auto newest = council.newest_epoch(head);
    const auto final_epoch = council.epoch_at(final_block.number, newest, head);
    for (const auto& id : changes_.plans()) {
        if (const auto plan = changes_.plan(id)) settle_plan(*plan, council.plan(id, head), final_epoch, final_block);
    }
    if (is_outdated(final_epoch)) replace_share_file(nullptr, 0);
    return is_outdated(newest) ||
           std::ranges::any_of(changes_.plans(), [&](const Digest& id) { return fs::exists(changes_.share_of(id)); });
}

void ShareKeeper::settle_plan(const committee::Plan& plan, const protocol::PlanRecord& record, const Epoch& final_epoch,
                              const chain::BlockHeader& final_block) {
    const auto id = plan.id();
    const bool is_cancelled = record.cancelled != 0 && record.cancelled <= final_block.number;
    const bool has_expired = record.enacted == 0 && final_block.timestamp > plan.expiry;
    if (!is_cancelled && !has_expired && final_epoch.number <= plan.epoch) return;
    if (id == final_epoch.plan && fs::exists(changes_.share_of(id))) {
        const Secret share{read_file(changes_.share_of(id))};
        if (!place_of(sha256(share.expose()), final_epoch))
            fail(Errc::bad_input, "its share of epoch {} is damaged", final_epoch.number);
        replace_share_file(&share, final_epoch.number);
    }
    const std::lock_guard lock{mutex_};
    changes_.wipe_plan(id);
    seat_ = {};
    log_line(fmt::format("wiped what it kept for the plan {}", to_hex(id)));
}

void ShareKeeper::replace_share_file(const Secret* share, std::uint64_t epoch) {
    const std::lock_guard lock{mutex_};
    const auto digest = share != nullptr ? sha256(share->expose()) : Digest{};
    if (fs::exists(share_file_)) {
        const auto found = sha256(Secret{read_file(share_file_)}.expose());
        if (found != filed_digest_ && found != digest)
            fail(Errc::bad_input, "{} is no longer the share that it started with", share_file_.string());
    }
    share != nullptr ? replace_secret(share_file_, share->expose()) : wipe(share_file_);
    if (filed_epoch_ != 0 && filed_epoch_ != epoch) log_line(fmt::format("wiped its share of epoch {}", filed_epoch_));
    if (share != nullptr)
        log_line(fmt::format("{} now has its share of epoch {}; back it up", share_file_.string(), epoch));
    filed_digest_ = digest;
    filed_epoch_ = epoch;
    seat_ = {};
}

}  // namespace bioeth::kms
