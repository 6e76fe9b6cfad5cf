#include "coprocessor/upkeep/eraser.hpp"

#include "core/clock.hpp"
#include "core/log.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

Eraser::Eraser(const ChainView& view, Stores& stores, Uploads& uploads, const DatasetState& dataset,
               std::uint64_t block)
    : view_{view},
      stores_{stores},
      uploads_{uploads},
      dataset_{dataset.id},
      block_{block},
      versions_{dataset.id},
      states_{{dataset.id, dataset}} {
    if (dataset.stage == Stage::unknown) return;
    const auto& place = dataset.version;
    if (place.newest != place.line) versions_ = view.deployment.registries.versions_of(place.line, block);
    for (const auto& id : std::set{place.current, place.newest}) {
        const auto& version = state_of(id);
        if (version.is_replaced() || is_dropped(id) || !view.contracts.all().contains(version.beacon)) continue;
        for (const auto& each : contributions_to(view, stores, version, block)) {
            const Owner owner{each.owner.dataset, each.owner.contributor};
            if (each.is_withdrawn) {
                withdrawn_.insert(owner);
                continue;
            }
            kept_.emplace(owner, each);
            is_needed_by_others_ = is_needed_by_others_ || (id != dataset_ && owner.first == dataset_);
        }
    }
}

const DatasetState& Eraser::state_of(const DatasetId& version) {
    if (!states_.contains(version)) states_.emplace(version, view_.read_dataset(version, block_));
    return states_.at(version);
}

bool Eraser::is_dropped(const DatasetId& version) {
    const auto record = stores_.ledger.record_of(version);
    if (!record.is_dropped) return false;
    // A rollback or a new upload may have brought it back, and the keeper not have come to it yet.
    const auto& state = state_of(version);
    return state.stage == Stage::retired || state.is_replaced() || record.active < record.drop_time;
}

bool Eraser::is_over(const DatasetId& version) {
    return state_of(version).is_closed() || is_dropped(version);
}

std::map<Eraser::Owner, Digest> Eraser::find_doomed() {
    std::map<Owner, Digest> doomed;
    for (const auto& version : versions_) {
        auto stored = stores_.ciphertexts.tables_in(version);
        for (const auto& contributor : stores_.inputs.contributors_to(version)) stored.emplace(contributor, Digest{});
        if (stored.empty()) continue;
        const auto& state = state_of(version);

        // Nothing shows which tables count on a contract that the network file lacks.
        if (!is_dropped(version) && !view_.contracts.all().contains(state.beacon)) continue;
        // Until the lock, any table that has been attested may still reach the chain.
        const bool takes_uploads = state.stage < Stage::locked && !is_dropped(version);
        for (const auto& [contributor, table] : stored) {
            const auto found = kept_.find({version, contributor});
            if (found == kept_.end()) {
                if (!takes_uploads || stores_.erasures.has_departed({{}, version, contributor}))
                    doomed[{version, contributor}] = {};
                continue;
            }
            // While the table that counts is being fetched, it cannot be told from the others.
            const auto& kept = found->second;
            if (takes_uploads || !kept.is_held || !view_.table_kinds.contains(state.beacon)) continue;
            if (const auto counted = kept.seen ? kept.seen->upload : kept.name; table != counted)
                doomed[{version, contributor}] = counted;
        }
    }
    for (const auto& [origin, contributor] : withdrawn_) {
        // It may hold a sum of a table that it lacks. But the first release filed a scan tier's entries under nobody,
        // so they cannot be found, and must not be said to be erased.
        const bool can_be_found =
            view_.table_kinds.contains(state_of(origin).beacon) || stores_.inputs.lacking_entry(origin, contributor);
        if (can_be_found && !stores_.erasures.has_entry({{}, origin, contributor})) doomed[{origin, contributor}] = {};
    }
    return doomed;
}

bool Eraser::is_worked_on() {
    return std::ranges::any_of(versions_,
                               [&](const auto& each) { return stores_.jobs.has_jobs_of(each) && is_over(each); });
}

void Eraser::erase(const Owner& owner, const Digest& kept) {
    const TableOwner of{{}, owner.first, owner.second};
    stores_.erasures.begin(of.dataset, kept.is_zero() ? of.contributor : chain::Address{});
    stores_.ciphertexts.drop_tables(of, kept);
    uploads_.drop(of, kept);
    if (!view_.table_kinds.contains(state_of(of.dataset).beacon)) stores_.inputs.drop_entries(of);
}

void Eraser::drop_sums(const DatasetState& version) const {
    if (version.stage < Stage::finalized || !view_.table_kinds.contains(version.beacon)) return;
    try {
        const auto shape = view_.deployment.table_shape(version.beacon, version.id, block_);
        // Versions share a table that is converted alone.
        std::set<Digest> shared;
        for (const auto& [owner, kept] : kept_) shared.insert(name_of_table(shape, kept.name));
        for (const auto& name : view_.names_of_tables(version.beacon, version.id, shape)) {
            if (!shared.contains(name)) stores_.sums.drop(name);
        }
    } catch (const Error& error) {
        if (error.reason() != Reason::no_table) throw;
    }
}

bool Eraser::finish() const {
    if (!stores_.database->scrub()) return false;
    for (const auto& version : versions_) {
        for (const auto& contributor : stores_.erasures.finish(version, unix_time()))
            log_line(fmt::format("erased the table of {} in {}", checksummed(contributor), version.hex()));
    }
    return true;
}

bool Eraser::sweep(bool spares_jobs) {
    const auto doomed = find_doomed();
    const bool is_urgent =
        std::ranges::any_of(doomed, [&](const auto& each) { return withdrawn_.contains(each.first); });
    if (spares_jobs && !is_urgent && is_worked_on()) return false;
    for (const auto& [owner, kept] : doomed) erase(owner, kept);
    if (std::ranges::none_of(versions_, std::bind_front(&ErasureLog::has_unfinished, &stores_.erasures))) {
        if (is_over(dataset_)) drop_sums(state_of(dataset_));
        return true;
    }
    // A job that has read a table could store its sum after this.
    const bool is_quiet = !is_worked_on();
    for (const auto& version : versions_) {
        if (is_over(version)) drop_sums(state_of(version));
    }
    return is_quiet && finish();
}

}  // namespace bioeth::coprocessor
