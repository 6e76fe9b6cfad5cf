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
    const auto& contract = state.beacon;
    if (!view.table_kinds.contains(contract)) fail_reorganised();
    const auto shape = view.deployment.table_shape(contract, dataset);
    if (shape.commitment.is_zero() || shape.commitment != commitment.value_or(shape.commitment)) fail_reorganised();
    return {dataset, contract, shape, state};
}

chain::AbiValue TableCache::roster_of(const Finalized& finalized) const {
    auto uploads = view_.deployment.beacon_at(finalized.contract).read("getUploads", {finalized.dataset});
    if (keccak256(chain::abi_encode("(address[],bytes32[])", uploads.items())) != finalized.shape.commitment)
        fail_reorganised();
    return uploads;
}

std::vector<SignedTable> TableCache::uploads_of(const Finalized& finalized, const chain::AbiValue& roster,
                                                const OnProgress& on_progress) const {
    const auto& [dataset, contract, shape, state] = finalized;
    const auto& deployment = view_.deployment;
    const auto contributors = roster["contributors"].as_list<chain::Address>();
    const auto names = roster["digests"].as_list<Digest>();

    std::vector<SignedTable> tables;
    for (std::size_t i = 0; i < contributors.size(); ++i) {
        const TableOwner owner{contract, dataset, contributors[i]};
        const auto digest = repair_.fetch_table(owner, names[i], shape, on_progress);
        auto pieces = stores_.ciphertexts.sealed_rows(digest);
        if (!pieces) fail(Reason::not_held, "the table of " + checksummed(contributors[i]));
        if (table_digest(deployment.network, owner, *pieces) != digest) fail_damaged(stores_, {owner, digest, {}});
        tables.push_back({owner, digest, std::move(*pieces)});
    }
    return tables;
}

TableRows TableCache::stored_sum(const Finalized& finalized, const OnProgress& on_progress) const {
    const auto& shape = finalized.shape;
    if (auto stored = stores_.sums.find(name_of_sum(shape))) return std::move(*stored);
    auto rows = uploads_.sum(shape, uploads_of(finalized, roster_of(finalized), on_progress), on_progress);
    stores_.sums.put(name_of_sum(shape), rows);
    return rows;
}

TableCache::SharedPlanes TableCache::cached_sum(const Finalized& finalized, const OnProgress& on_progress) {
    return cached(name_of_sum(finalized.shape), finalized, [&] { return stored_sum(finalized, on_progress); });
}

TableCache::SharedPlanes TableCache::cached(const Digest& name, const Finalized& finalized,
                                            const std::function<TableRows()>& load) {
    std::unique_lock lock{mutex_};
    if (const auto found = std::ranges::find(recent_, name, &Entry::name); found != recent_.end()) {
        recent_.splice(recent_.begin(), recent_, found);
        const auto planes = found->planes;
        lock.unlock();
        return planes.get();
    }
    // The lock is not held while a table loads, so that questions to other datasets go on.
    std::promise<SharedPlanes> loading;
    const auto entry = recent_.insert(recent_.begin(), {name, loading.get_future().share()});
    lock.unlock();
    try {
        const auto planes = view_.table_kind_of(finalized.contract).planes;
        loading.set_value(std::make_shared<const Planes>(planes_of(load(), planes, finalized.shape.format)));
        lock.lock();
        entry->rows = finalized.shape.rows();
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
    if (!view_.lacks_sum(stores_.sums, finalized.contract, finalized.shape)) return;
    (void)cached_sum(finalized, on_progress);
    // It was in memory, but is no longer in the database.
    if (view_.lacks_sum(stores_.sums, finalized.contract, finalized.shape)) (void)stored_sum(finalized, on_progress);
}

std::pair<const TableKind&, Tables> TableCache::tables_for(const Handle& answer, const Operation& query,
                                                           const OnProgress& on_progress) {
    const auto finalized = read_finalized(view_, DatasetId::from(query.constant));
    const auto& [dataset, contract, shape, state] = finalized;
    if (answer_handle(view_.deployment.network, contract, dataset, shape.commitment, query.operands[0]) != answer)
        fail_reorganised();
    const auto& kind = view_.table_kind_of(contract);
    const auto privacy = view_.deployment.privacy_of(contract, dataset);
    // The number of hospitals sets how many bits are read, so it comes from what the answer commits to.
    const auto roster = roster_of(finalized);
    const auto hospitals = roster["digests"].items().size();
    Tables tables{.shape = shape,
                  .floor = state.floor,
                  .offset = static_cast<std::uint32_t>(privacy ? privacy->offset : 0),
                  .people = state.max_people * hospitals,
                  .noise_bound = state.noise_bound,
                  .count = kind.is_summed ? 1 : hospitals};
    if (kind.is_summed) {
        tables.at = [sum = cached_sum(finalized, on_progress)](auto) { return sum; };
        return {kind, tables};
    }
    // Converting an upload takes little longer than reading a converted copy would, so none is stored.
    const auto uploads = uploads_of(finalized, roster, on_progress);
    tables.at = [this, finalized, uploads, on_progress, planes = kind.planes](std::size_t hospital) {
        on_progress(hospital, uploads.size());
        const auto load = [&] {
            return uploads_.sum(finalized.shape, std::span{uploads}.subspan(hospital, 1), [](auto, auto) {});
        };
        // A roster that passed through the whole cache would push out every other table, and then its own.
        if (hospital * finalized.shape.rows() >= most_rows_ / 2)
            return std::make_shared<const Planes>(planes_of(load(), planes, finalized.shape.format));
        return cached(Sha256{}.add(name_of_sum(finalized.shape)).add(uploads.at(hospital).digest).finish(), finalized,
                      load);
    };
    return {kind, tables};
}

}  // namespace bioeth::coprocessor
