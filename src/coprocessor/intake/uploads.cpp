#include "coprocessor/intake/uploads.hpp"

#include "protocol/upload_plan.hpp"

namespace bioeth::coprocessor {

void fail_damaged(Stores& stores, const SignedTable& table) {
    stores.ciphertexts.unseal(table.digest);
    stores.ledger.review_soon(table.owner.dataset);
    fail_damaged("the table of " + checksummed(table.owner.contributor));
}

void check_signed_by(const chain::Address& contributor, const Digest& digest, const chain::Signature& signature) {
    if (chain::recover_signer(digest, signature) != contributor)
        fail(Reason::bad_signature, "upload", checksummed(contributor));
}

protocol::TableShape shape_to_upload(const ChainView& view, const protocol::TableOwner& owner) {
    (void)view.table_kind_of(owner.contract);
    view.deployment.check_may_upload(owner.dataset, owner.contributor);
    // A table that no block has is refused. One that is not yet deep enough is waited for.
    (void)view.deployment.table_shape(owner.contract, owner.dataset);
    try {
        return view.deployment.table_shape(owner.contract, owner.dataset, view.deployment.confirmed_block());
    } catch (const Error& error) {
        if (error.reason() == Reason::no_table) fail(Reason::behind);
        throw;
    }
}

void reserve_table(const ChainView& view, Stores& stores, Connection& sql, const DatasetState& dataset,
                   const protocol::TableShape& shape, const Digest& item, std::uint64_t bytes) {
    const auto converted = protocol::UploadPlan{shape.cells}.stored_bytes();
    if (view.table_kind_of(dataset.beacon).is_summed()) {
        DatasetLedger::note_item(sql, dataset.id, Digest::from(dataset.id), converted);
    } else {
        bytes += converted;
    }
    stores.ledger.reserve(sql, dataset.id, dataset.standing, item, bytes);
}

void reserve_table(const ChainView& view, Stores& stores, const protocol::DatasetId& dataset,
                   const protocol::TableShape& shape, const Digest& item) {
    if (stores.ledger.has_item(dataset, item)) return;
    const auto state = view.read_dataset(dataset);
    stores.database->transaction([&](Connection& sql) {
        reserve_table(view, stores, sql, state, shape, item, protocol::UploadPlan{shape.cells}.stored_bytes());
    });
}

}  // namespace bioeth::coprocessor
