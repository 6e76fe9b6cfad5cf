#include "coprocessor/upkeep/keeper.hpp"

#include "coprocessor/upkeep/eraser.hpp"
#include "core/clock.hpp"
#include "core/progress.hpp"
#include "fhe/bootstrap/kernel_check.hpp"
#include "service/background.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

constexpr std::chrono::seconds kPause{10};
constexpr std::uint64_t kHour = 3600;

std::uint64_t seconds_in(std::chrono::seconds time) {
    return static_cast<std::uint64_t>(time.count());
}

bool lacks_any(const std::vector<Contribution>& contributions) {
    return std::ranges::any_of(contributions, &Contribution::is_lacking);
}

}  // namespace

Keeper::Keeper(const ChainView& view, Stores& stores, Follower& follower, Uploads& uploads, const Repair& repair)
    : view_{view},
      stores_{stores},
      follower_{follower},
      uploads_{uploads},
      repair_{repair},
      thread_{std::bind_front(&Keeper::run, this)} {}

void Keeper::run(const std::stop_token& stop) const {
    bool knows_all = false;
    std::uint64_t next_expiry = 0;
    do {
        service::attempt([&] {
            // Nobody need tell us of a dataset that a multisig has finalized, so the chain is read now and then.
            auto reading = follower_.read_on();
            while (!reading.is_caught_up) {
                if (stop.stop_requested()) return;
                reading = follower_.read_on();
            }
            const auto reached = reading.block;
            if (!knows_all) learn_all_datasets(reached);
            knows_all = true;
            if (unix_time() >= next_expiry) {
                expire(view_.deployment.rpc.recent_block(reached));
                next_expiry = unix_time() + kHour;
            }
            const auto due = stores_.ledger.due(unix_time());
            if (due.empty()) return;
            // Read after the records, so that it holds every event that made them due.
            const auto block = view_.deployment.rpc.recent_block(follower_.catch_up());
            for (const auto& record : due) {
                if (stop.stop_requested()) return;
                if (service::attempt([&] { review(record, block); })) continue;
                // One dataset's trouble must not keep the others from their turn.
                auto postponed = stores_.ledger.record_of(record.id);
                postponed.due = unix_time() + seconds_in(kPause);
                stores_.ledger.update(postponed);
            }
        });
    } while (service::rest(stop, std::min(kPause, view_.policy.drop_after)));
}

void Keeper::learn_all_datasets(std::uint64_t block) const {
    // An upgraded database is past the events of older datasets, and the operator's policy may have changed.
    const auto& registries = view_.deployment.registries;
    stores_.ledger.review_all(stores_.ledger.count() < registries.count(block) ? registries.ids(UINT64_MAX, block)
                                                                               : std::vector<DatasetId>{});
}

void Keeper::expire(const chain::BlockHeader& block) const {
    const auto now = unix_time();
    uploads_.expire(now);
    stores_.ciphertexts.expire(now);
    stores_.jobs.expire(now);
    stores_.advances.expire(now);
    // Use the chain's time if it is earlier than our clock: a node that lags must not make a used input look unused.
    stores_.inputs.expire(std::min(block.timestamp, now));
}

DatasetState Keeper::state_at(const DatasetId& dataset, std::uint64_t block) const try {
    return view_.read_dataset(dataset, block);
} catch (const Error& error) {
    if (error.reason() != Reason::dataset_unknown) throw;
    // Its creation is not confirmed yet, or has left the chain.
    return {.id = dataset, .standing = {.is_guest = stores_.ledger.record_of(dataset).is_guest}};
}

bool Keeper::may_lapse(const DatasetState& dataset) const {
    // After the lock nobody can upload again, so only a dataset that the operator never chose to serve is let go.
    if (dataset.stage < Stage::locked) return true;
    return dataset.standing.comes_last &&
           std::ranges::none_of(view_.deployment.registries.versions_of(dataset.version.line), [&](const auto& each) {
               return stores_.ledger.was_coordinated_by(each, view_.policy.coordinators);
           });
}

void Keeper::review(DatasetRecord record, const chain::BlockHeader& block) const {
    const auto dataset = state_at(record.id, block.number);
    record.is_guest = dataset.standing.is_guest;
    // A file that came for another dataset must not go with that one.
    for (const auto& file : {dataset.dictionary, dataset.layout}) {
        const auto size = stores_.files.size_of(file);
        if (!size || stores_.ledger.has_item(dataset.id, file)) continue;
        stores_.database->transaction([&](Connection& sql) { DatasetLedger::note_item(sql, dataset.id, file, *size); });
    }

    const auto now = unix_time();
    Eraser eraser{view_, stores_, uploads_, dataset, block.number};
    const bool is_swept = eraser.sweep(now < record.active + kHour);
    const auto lapses =
        may_lapse(dataset) ? record.active + seconds_in(view_.policy.abandoned_after) : DatasetRecord::kNever;
    if (dataset.stage == Stage::retired || dataset.is_replaced() || now >= lapses) {
        if (is_swept && !eraser.is_needed_by_others()) return wind_up(record, dataset, block);
        if (eraser.is_needed_by_others()) record.drop_time = 0;
        record.due = now + (is_swept ? std::min(seconds_in(view_.policy.drop_after), 24 * kHour) : 1);
        stores_.ledger.update(record);
        return;
    }

    if (record.drop_time != 0)
        log_line(fmt::format("the dataset {} is in use again, and will be kept", dataset.id.hex()));
    record.drop_time = 0;
    record.is_dropped = false;
    record.due = lapses;
    // What stays lacking is tried ever more rarely.
    const auto wait = std::clamp((now - std::min(now, record.active)) / 4, seconds_in(kPause), kHour);
    if (mend(dataset, block.number)) record.due = std::min(lapses, now + wait);
    if (!is_swept) record.due = now + 1;
    stores_.ledger.update(record);
}

bool Keeper::mend(const DatasetState& dataset, std::uint64_t block) const {
    // Until its storage is created, the coordinator is still sending the files.
    if (dataset.stage < Stage::created || !view_.contracts.all().contains(dataset.beacon)) return false;
    const bool lacks_uploads = lacks_any(contributions_to(view_, stores_, dataset, block));
    const bool needs_repair = (lacks_uploads || !repair_.lacking_files(dataset).empty()) && order_repair(dataset);
    if (lacks_uploads || dataset.stage != Stage::finalized || dataset.is_closed() ||
        !view_.table_kinds.contains(dataset.beacon))
        return needs_repair;
    const auto shape = view_.deployment.table_shape(dataset.beacon, dataset.id, block);
    if (!view_.lacks_tables(stores_.sums, dataset.beacon, dataset.id, shape)) return needs_repair;
    stores_.jobs.offer({Handle::from(shape.commitment), dataset.id, JobKind::sum, dataset.standing.comes_last});
    return true;
}

bool Keeper::order_repair(const DatasetState& dataset) const {
    if (!repair_.has_peers()) return false;
    stores_.jobs.offer({Handle::from(dataset.id), dataset.id, JobKind::repair, dataset.standing.comes_last});
    return true;
}

void Keeper::wind_up(DatasetRecord record, const DatasetState& dataset, const chain::BlockHeader& block) const {
    const auto* const unused = dataset.is_replaced() ? "replaced" : "abandoned";
    const auto name =
        fmt::format("the {} dataset {}", dataset.stage == Stage::retired ? "retired" : unused, dataset.id.hex());
    const auto now = unix_time();
    if (record.drop_time == 0) {
        record.due = record.drop_time = now + seconds_in(view_.policy.drop_after);
        if (stores_.ledger.update(record))
            log_line(fmt::format("{} will be dropped on {}", name, describe_time(record.drop_time)));
        return;
    }
    // The chain's time must have come too: neither a node that lags nor a clock that jumps may cut the notice short.
    if (!record.is_dropped && std::min(now, block.timestamp) < record.drop_time) {
        record.due = std::max(record.drop_time, now + 1);
        stores_.ledger.update(record);
        return;
    }
    // It stays due until all is gone, in case this process dies meanwhile.
    const bool is_new = !std::exchange(record.is_dropped, true);
    if (!stores_.ledger.update(record)) return;
    record.due = drop(dataset, block.number) ? DatasetRecord::kNever : now + 1;
    stores_.ledger.update(record);
    if (is_new) log_line("dropped " + name);
}

bool Keeper::drop(const DatasetState& dataset, std::uint64_t block) const {
    // Now that it is marked as dropped, its tables are of no use to it.
    const bool is_erased = Eraser{view_, stores_, uploads_, dataset, block}.sweep(false);
    stores_.inputs.drop(dataset.id);
    stores_.rosters.drop(dataset.id);
    stores_.ledger.drop_all(dataset.id);
    return is_erased;
}

Holdings Keeper::report(const HoldingsRequest& request, bool reads_ranges) const {
    const auto block = follower_.catch_up();
    if (block < request.block) fail(Reason::behind);
    const auto dataset = view_.read_dataset(request.dataset, block);
    view_.contracts.require(dataset.beacon);
    const auto kind = view_.table_kinds.find(dataset.beacon);
    if (!reads_ranges && kind != view_.table_kinds.end() && kind->second->releases_ranges && dataset.floor > 1 &&
        !view_.deployment.privacy_of(dataset.beacon, dataset.id, block))
        fail(Errc::refused, "this client would misread genotypes under a floor; upgrade bioeth to 0.2.0 or later");
    const auto record = stores_.ledger.record_of(dataset.id);
    Holdings holdings{.has_files = repair_.lacking_files(dataset).empty(),
                      .is_guest = dataset.standing.is_guest,
                      .comes_last = dataset.standing.comes_last,
                      .drop_time = record.drop_time,
                      .is_dropped = record.is_dropped,
                      .kernel = std::string{fhe::kKernelVersion}};
    const auto contributions = contributions_to(view_, stores_, dataset, block);
    for (const auto& each : contributions) {
        if (!each.is_withdrawn) (each.is_held ? holdings.held : holdings.lacking).push_back(each.owner.contributor);
    }
    holdings.outdated = outdated_among(contributions, dataset);
    const bool is_kept = dataset.stage >= Stage::created && dataset.stage != Stage::retired && !dataset.is_replaced() &&
                         !record.is_dropped;
    if (is_kept && (!holdings.lacking.empty() || !holdings.has_files)) order_repair(dataset);
    return holdings;
}

Erasures Keeper::report_erasures(const HoldingsRequest& request) const {
    const auto block = follower_.catch_up();
    if (block < request.block) fail(Reason::behind);
    const auto& deployment = view_.deployment;
    Erasures erasures{deployment.network.contracts.versions_registry};
    const auto line = view_.read_dataset(request.dataset, block).version.line;
    for (const auto& version : deployment.registries.versions_of(line, block))
        std::ranges::move(stores_.erasures.finished(version), std::back_inserter(erasures.done));
    return erasures;
}

}  // namespace bioeth::coprocessor
