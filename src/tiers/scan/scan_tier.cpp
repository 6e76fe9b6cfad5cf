#include "tiers/scan/scan_tier.hpp"

#include "client/network/proving.hpp"
#include "client/publish/contributor.hpp"
#include "core/reason.hpp"
#include "protocol/routes.hpp"
#include "tiers/scan/costs.hpp"
#include "tiers/scan/query.hpp"
#include "tiers/scan/relay.hpp"
#include "tiers/scan/storage.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;
Bytes key_of(const Panel& panel, std::uint64_t cell) {
    return cell_key(panel.dictionary.value(), panel.layout, cell);
}

scan::Inputs encrypt(const Session& session, const Dataset& dataset, const std::vector<Bytes>& values) {
    auto [handles, proof] = attest_inputs(session, prove_inputs(session, dataset.beacon, dataset.id, values));
    return {std::move(handles), std::move(proof)};
}

/// Says what an upload has ahead of it, and then times only that part, which after a resumption is not all.
OnProgress upload_reporter(const Session& session, const scan::Shape& shape) {
    return [&session, shape, report = reporter(session, "uploading entries"), start = std::optional<std::uint64_t>{}](
               std::uint64_t done, std::uint64_t total) mutable {
        if (start) return report(done - *start, total - *start);
        start = done;
        if (done == total) return session.notify()("these counts are uploaded already, so there is nothing to send");
        if (done > 0) session.notify()(fmt::format("resuming: {} of {} entries are on chain already", done, total));
        const auto cost = scan::upload_cost(shape, total - done);
        session.notify()(fmt::format("encrypting and proving {} entr{}: about {} and {} gas", total - done,
                                     total - done == 1 ? "y" : "ies", describe_duration(cost.seconds),
                                     describe_amount(cost.gas)));
    };
}

}  // namespace

OnProgress reporter(const Session& session, const std::string& job) {
    return [progress = std::make_shared<Progress>(session.notify(), job)](std::uint64_t done, std::uint64_t total) {
        progress->update(done, total);
    };
}

std::optional<Misfit> ScanTier::misfit(const Sizing& sizing, const protocol::KeySet* /*keys*/) const {
    const auto wanted = shape(sizing.key_bits);
    if (!wanted.holds(sizing.largest_answer())) {
        return Misfit{
            fmt::format("a sum could overflow {} bits", wanted.count_bits),
            {Errc::bad_input,
             fmt::format(
                 "an answer could reach {}, which overflows this tier's {} bits; use t3, or lower --max-people, "
                 "--max-contributors or --noise",
                 sizing.largest_answer(), wanted.count_bits),
             Reason::count_could_overflow}};
    }
    if (wanted.slotted && sizing.cells() > scan::kMostSlots) {
        return Misfit{
            fmt::format("it takes at most {} slots", scan::kMostSlots),
            {Errc::bad_input,
             fmt::format("{} variants with {} cells each make {} slots, and {} takes at most {}; see `bioeth advise`",
                         sizing.markers, sizing.cells_per_marker, sizing.cells(), facts.name, scan::kMostSlots)}};
    }
    if (sizing.entries <= scan::kMostEntries) return std::nullopt;
    const auto limit = fmt::format("it takes at most {} entries from a hospital", scan::kMostEntries);
    return Misfit{limit, {Errc::bad_input, limit}};
}

Costs ScanTier::costs(const Sizing& sizing) const {
    const auto wanted = shape(sizing.key_bits);
    const auto hospitals = sizing.rules.max_contributors;
    const auto segments = wanted.slotted ? std::vector{sizing.cells()} : std::vector(hospitals, sizing.entries);
    return {scan::setup_cost(wanted.slotted ? sizing.cells() : 0, hospitals, sizing.entries),
            scan::upload_cost(wanted, sizing.entries), scan::query_cost(wanted, segments),
            std::ranges::max(scan::plan_chunks(wanted, segments), {}, &scan::Chunk::entries).entries};
}

bool ScanTier::create_storage(const Session& session, const Dataset& dataset, const Panel& panel) const {
    return !scan::create_storage(on_chain(session, dataset.beacon), dataset.id, shape(panel), slot_keys(panel),
                                 reporter(session, "declaring slots"))
                .empty();
}

void ScanTier::check_upload(const Panel& /*panel*/, const genomics::Counts& counts,
                            const UploadOptions& options) const {
    (void)scan::filled_size(counts.cells.size(), options.fill_to);
}

Receipts ScanTier::upload(const Session& session, const Dataset& dataset, const Panel& panel,
                          const genomics::Counts& counts, const UploadOptions& options) const {
    std::vector<scan::Entry> entries;
    entries.reserve(counts.cells.size());
    for (const auto& [cell, carriers] : counts.cells) entries.push_back({key_of(panel, cell), carriers});
    bool names_roster = false;
    const auto name_roster = [&](const Digest& tag) {
        names_roster = true;
        const auto seen = sign_roster(session, {dataset.beacon, dataset.id, session.address()}, tag, options.roster);
        session.coprocessors().deliver("POST", std::string{protocol::kRostersRoute}, seen.encode());
        return seen.tag(session.network());
    };
    auto receipts = scan::upload(
        on_chain(session, dataset.beacon), dataset.id, shape(panel), entries, options.fill_to,
        [&](const std::vector<Bytes>& values) { return encrypt(session, dataset, values); },
        upload_reporter(session, shape(panel)), name_roster);
    if (!names_roster)
        session.notify()(
            "warning: an older release began this upload, so it names no roster; upload once more to name one");
    return receipts;
}

void ScanTier::ask_list(const Session& session, const Dataset& dataset, const Panel& panel,
                        std::span<const Question> questions, const QueryObserver& observer,
                        const OnReleased& on_released) const {
    ensure(questions.size() == 1, "this tier takes one question at a time");
    scan::check_shape(on_chain(session, dataset.beacon), dataset.id, shape(panel));
    observer.on_step(QueryStep::prove);
    const auto key = encrypt(session, dataset, {key_of(panel, questions.front().cell)});
    observer.on_step(QueryStep::chain);

    Receipts created;
    const auto query_id = observer.watch_payment({}, [&](const chain::OnSigned& on_signed) {
        return scan::create_query(on_chain(session, dataset.beacon), dataset.id, key, created, on_signed);
    });
    const Ticket ticket{query_id, created.back().block, created.back().block_hash};
    observer.on_paid(ticket);
    auto release = resume(session, dataset, query_id, observer);
    ticket.require_not_void(session.chain().rpc);
    release.receipts.insert(release.receipts.begin(), created.front());
    on_released(std::move(release));
}

std::optional<protocol::DatasetId> ScanTier::find_query(const Session& session, const protocol::Beacon& beacon,
                                                        std::uint64_t query_id, const Dataset* /*only*/) const {
    const auto query = scan::read_query(on_chain(session, beacon.address()), query_id);
    return query.requester == session.address() ? std::optional{query.dataset} : std::nullopt;
}

Release ScanTier::resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                         const QueryObserver& observer) const {
    Receipts receipts;
    const auto query = scan::finish_query(on_chain(session, dataset.beacon), query_id, receipts, observer.on_progress);
    // A relay may have sent the last step. Services need only a block that is no earlier than the release.
    return {query_id, {query.sum, session.chain().rpc.block_number()}, std::move(receipts)};
}

RelayRound ScanTier::relay(const Session& session, const protocol::Beacon& beacon, const RelayOptions& options) const {
    return [relay = scan::Relay{on_chain(session, beacon.address()), options, session.notify()}](
               RelayTally& tally) mutable { return relay.run_round(tally); };
}

}  // namespace bioeth::tiers
