#include "coprocessor/table_cache.hpp"

#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

[[noreturn]] void fail_reorganised() {
    fail(Errc::unreachable, "the dataset's tables on chain are no longer those that the query was made for");
}

}  // namespace

Finalized read_finalized(const Resources& resources, const DatasetId& dataset,
                         const std::optional<Digest>& commitment) {
    const auto contract = resources.read_dataset(dataset).beacon;
    if (!resources.table_kinds.contains(contract)) fail_reorganised();
    const auto shape = resources.deployment.table_shape(contract, dataset);
    if (shape.commitment.is_zero() || shape.commitment != commitment.value_or(shape.commitment)) fail_reorganised();
    return {dataset, contract, shape};
}

std::vector<SignedTable> TableCache::tables_of(const Finalized& finalized, const OnProgress& on_progress) const {
    const auto& [dataset, contract, shape] = finalized;
    const auto& deployment = resources_.deployment;
    const auto uploads = deployment.beacon(resources_.table_kind_of(contract).contract).read("getUploads", {dataset});
    if (keccak256(chain::abi_encode("(address[],bytes32[])", uploads.items())) != shape.commitment) fail_reorganised();
    const auto contributors = uploads["contributors"].as_list<chain::Address>();
    const auto digests = uploads["digests"].as_list<Digest>();

    std::vector<SignedTable> tables;
    for (std::size_t i = 0; i < contributors.size(); ++i) {
        const TableOwner owner{contract, dataset, contributors[i]};
        if (!resources_.store.is_sealed(digests[i])) repair_.fetch_table(owner, digests[i], shape, on_progress);
        auto pieces = resources_.store.sealed_rows(digests[i]);
        if (!pieces) fail(Reason::not_held, "the table of " + checksummed(contributors[i]));
        if (table_digest(deployment.network, owner, *pieces) != digests[i]) fail_damaged("a table");
        tables.push_back({owner, digests[i], std::move(*pieces)});
    }
    return tables;
}

TableRows TableCache::rows_of(const Finalized& finalized, const OnProgress& on_progress) const {
    const auto& shape = finalized.shape;
    if (auto stored = resources_.sums.find(name_of_sum(shape))) return std::move(*stored);
    const auto tables = tables_of(finalized, on_progress);
    const auto sum = [&](std::size_t first, std::size_t count) {
        return uploads_.sum(shape, std::span{tables}.subspan(first, count), on_progress);
    };
    auto rows = resources_.table_kind_of(finalized.contract).prepare({tables.size(), sum});
    resources_.sums.put(name_of_sum(shape), rows);
    return rows;
}

Lookup TableCache::cached(const Finalized& finalized, const OnProgress& on_progress) {
    const auto name = name_of_sum(finalized.shape);
    std::unique_lock lock{mutex_};
    if (const auto found = std::ranges::find(recent_, name, &Entry::name); found != recent_.end()) {
        recent_.splice(recent_.begin(), recent_, found);
        const auto lookup = found->lookup;
        lock.unlock();
        return lookup.get();
    }
    // The lock is not held while a table loads, so that questions to other datasets go on.
    std::promise<Lookup> loading;
    const auto entry = recent_.insert(recent_.begin(), {name, loading.get_future().share()});
    lock.unlock();
    try {
        auto rows = rows_of(finalized, on_progress);
        const auto size = rows.size();
        loading.set_value(resources_.table_kind_of(finalized.contract).open(finalized.shape, std::move(rows)));
        lock.lock();
        entry->rows = size;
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
    return entry->lookup.get();
}

void TableCache::prepare(const Digest& commitment, const DatasetId& dataset, const OnProgress& on_progress) {
    const auto finalized = read_finalized(resources_, dataset, commitment);
    const auto name = name_of_sum(finalized.shape);
    if (resources_.sums.has(name)) return;
    (void)cached(finalized, on_progress);
    // It was in memory, but is no longer in the database.
    if (!resources_.sums.has(name)) (void)rows_of(finalized, on_progress);
}

Lookup TableCache::lookup_for(const Handle& answer, const Operation& query, const OnProgress& on_progress) {
    const auto finalized = read_finalized(resources_, DatasetId::from(query.constant));
    const auto& [dataset, contract, shape] = finalized;
    if (answer_handle(resources_.deployment.network, contract, dataset, shape.commitment, query.operands[0]) != answer)
        fail_reorganised();
    return cached(finalized, on_progress);
}

}  // namespace bioeth::coprocessor
