#include "coprocessor/compute/table_cache.hpp"

#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

[[noreturn]] void fail_reorganised() {
    fail(Errc::unreachable, "the dataset's tables on chain are no longer those that the query was made for");
}

Planes planes_of(TableRows rows, std::size_t count, const fhe::CellFormat& format) {
    const auto height = rows.size() / count;
    Planes planes(count, {height, format});
    for (std::size_t row = 0; row < count * height; ++row)
        planes[row / height].set_row(row % height, std::move(rows[row]));
    return planes;
}

}  // namespace

Finalized read_finalized(const ChainView& view, const DatasetId& dataset, const std::optional<Digest>& commitment) {
    const auto state = view.read_dataset(dataset);
    if (state.version.is_stopped()) fail(Reason::hospital_withdrew);
    const auto& contract = state.beacon;
    if (!view.table_kinds.contains(contract)) fail_reorganised();
    const auto shape = view.deployment.table_shape(contract, dataset);
    if (shape.commitment.is_zero() || shape.commitment != commitment.value_or(shape.commitment)) fail_reorganised();
    return {dataset, contract, shape, state};
}

void check_answer_is_of(const ChainView& view, const Finalized& finalized, const Handle& answer,
                        const Handle& question) {
    const auto& [dataset, contract, shape, state] = finalized;
    if (answer_handle(view.deployment.network, contract, dataset, shape.commitment, question) != answer)
        fail_reorganised();
}

chain::AbiValue TableCache::roster_of(const Finalized& finalized) const {
    auto uploads = view_.deployment.beacon_at(finalized.contract).read("getUploads", {finalized.dataset});
    if (view_.commitment_to(finalized.contract, finalized.dataset, uploads) != finalized.shape.commitment)
        fail_reorganised();
    return uploads;
}

SignedTable TableCache::upload_of(const Finalized& finalized, const Source& source, const Digest& name,
                                  const OnProgress& on_progress) const {
    const TableOwner owner{finalized.contract, source.origin, source.account};
    const auto digest = repair_.fetch_table(finalized.state, owner, name, finalized.shape, on_progress);
    auto pieces = stores_.ciphertexts.sealed_rows(digest);
    if (!pieces) fail(Reason::not_held, "the table of " + checksummed(owner.contributor));
    if (table_digest(view_.deployment.network, owner, *pieces) != digest) fail_damaged(stores_, {owner, digest, {}});
    return {owner, digest, std::move(*pieces)};
}

Digest TableCache::name_of(const Finalized& finalized, const chain::AbiValue& roster, std::size_t index) const {
    return view_.table_kind_of(finalized.contract).is_summed()
               ? name_of_sum(finalized.shape)
               : name_of_table(finalized.shape, roster["digests"].items().at(index).as<Digest>());
}

TableRows TableCache::stored(const Finalized& finalized, const chain::AbiValue& roster, std::size_t index,
                             const OnProgress& on_progress) const {
    const auto name = name_of(finalized, roster, index);
    if (auto found = stores_.sums.find(name)) return std::move(*found);
    const auto end = view_.table_kind_of(finalized.contract).is_summed() ? roster["digests"].items().size() : index + 1;
    const auto sources = view_.deployment.registries.sources_of(finalized.dataset, finalized.state.version);
    if (!std::ranges::equal(sources, roster["contributors"].as_list<chain::Address>(), {}, &Source::account))
        fail_reorganised();
    std::vector<SignedTable> uploads;
    for (auto hospital = index; hospital < end; ++hospital) {
        const auto upload = roster["digests"].items()[hospital].as<Digest>();
        uploads.push_back(upload_of(finalized, sources[hospital], upload, on_progress));
    }
    auto rows = uploads_.sum(finalized.shape, uploads, on_progress);
    stores_.sums.put(name, rows);
    return rows;
}

TableCache::SharedPlanes TableCache::planes_at(const Finalized& finalized, const chain::AbiValue& roster,
                                               std::size_t index, const OnProgress& on_progress) {
    const auto rows = finalized.shape.rows();
    const auto load = [&] {
        return std::make_shared<const Planes>(planes_of(stored(finalized, roster, index, on_progress),
                                                        view_.table_kind_of(finalized.contract).planes,
                                                        finalized.shape.format));
    };
    const auto name = name_of(finalized, roster, index);
    const auto& commitment = finalized.shape.commitment;
    const bool stays = roster["digests"].items().size() * rows <= most_rows_ || has_room_for(name, commitment);
    return stays ? cached(name, commitment, rows, load) : load();
}

bool TableCache::has_room_for(const Digest& name, const Digest& commitment) {
    const std::lock_guard lock{mutex_};
    std::size_t held = 0;
    for (const auto& entry : recent_) held += entry.commitment == commitment && entry.name != name ? entry.rows : 0;
    return held < most_rows_ / 2;
}

TableCache::SharedPlanes TableCache::cached(const Digest& name, const Digest& commitment, std::size_t rows,
                                            const std::function<SharedPlanes()>& load) {
    std::unique_lock lock{mutex_};
    if (const auto found = std::ranges::find(recent_, name, &Entry::name); found != recent_.end()) {
        recent_.splice(recent_.begin(), recent_, found);
        const auto planes = found->planes;
        lock.unlock();
        return planes.get();
    }
    // The lock is not held while a table loads, so that questions to other datasets go on.
    std::promise<SharedPlanes> loading;
    const auto entry = recent_.insert(recent_.begin(), {name, commitment, loading.get_future().share()});
    lock.unlock();
    try {
        loading.set_value(load());
        lock.lock();
        entry->rows = rows;
    } catch (...) {
        loading.set_exception(std::current_exception());
        lock.lock();
        recent_.erase(entry);
        throw;
    }
    recent_.splice(recent_.begin(), recent_, entry);
    std::size_t kept = 0;
    recent_.remove_if(
        [&](const Entry& each) { return (kept += each.rows) > most_rows_ && each.rows > 0 && &each != &*entry; });
    return entry->planes.get();
}

void TableCache::prepare(const Digest& commitment, const DatasetId& dataset, const OnProgress& on_progress) {
    const auto finalized = read_finalized(view_, dataset, commitment);
    const auto roster = roster_of(finalized);
    const auto count = view_.table_kind_of(finalized.contract).is_summed() ? 1 : roster["digests"].items().size();
    for (std::size_t index = 0; index < count; ++index) {
        const auto is_stored = [&] { return stores_.sums.has(name_of(finalized, roster, index)); };
        const auto report = [&](std::uint64_t done, std::uint64_t total) {
            on_progress(index * total + done, count * total);
        };
        if (!is_stored()) (void)planes_at(finalized, roster, index, report);
        // It was in memory, but is no longer in the database.
        if (!is_stored()) (void)stored(finalized, roster, index, report);
    }
}

Tables TableCache::tables_of(const Finalized& finalized, const OnProgress& on_progress) {
    const auto& [dataset, contract, shape, state] = finalized;
    const auto privacy = view_.deployment.privacy_of(contract, dataset);
    // The number of hospitals sets how many bits are read, so it comes from what the answer commits to.
    const auto roster = roster_of(finalized);
    const auto hospitals = roster["digests"].items().size();
    Tables tables{.shape = shape,
                  .floor = state.floor,
                  .offset = static_cast<std::uint32_t>(privacy ? privacy->offset : 0),
                  .people = state.max_people * hospitals,
                  .noise_bound = state.noise_bound,
                  .count = hospitals,
                  .at = [this, finalized, roster, on_progress](std::size_t index) {
                      return planes_at(finalized, roster, index, on_progress);
                  }};
    if (view_.table_kind_of(contract).is_summed()) {
        tables.count = 1;
        tables.at = [sum = tables.at(0)](auto) { return sum; };
    }
    return tables;
}

}  // namespace bioeth::coprocessor
