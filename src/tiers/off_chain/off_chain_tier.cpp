#include "tiers/off_chain/off_chain_tier.hpp"

#include "client/network/proving.hpp"
#include "core/reason.hpp"
#include "tiers/off_chain/batch_upload.hpp"
#include "tiers/off_chain/payments.hpp"

namespace bioeth::tiers {

using namespace client;

protocol::TableShape OffChainTier::checked_shape(const Session& session, const Dataset& dataset,
                                                 const Panel& panel) const {
    const auto shape = session.chain().table_shape(dataset.beacon, dataset.id);
    if (shape.cells != table_cells(panel)) {
        fail(Reason::shape_mismatch, fmt::format("the table of {} has {} cells", dataset.name, shape.cells),
             fmt::format("panel has {}", table_cells(panel)));
    }
    return shape;
}

void OffChainTier::check_upload(const Panel& /*panel*/, const genomics::Counts& /*counts*/,
                                const UploadOptions& options) const {
    if (!options.fill_to) return;
    fail(Errc::bad_input,
         "--pad-to is for the scan tiers; {} tables all have one size, which hides their entries already", facts.name);
}

Receipts OffChainTier::upload(const Session& session, const Dataset& dataset, const Panel& panel,
                              const genomics::Counts& counts, const UploadOptions& options) const {
    auto stated = options;
    stated.lacks_people = panel.has_everyone && counts.people_by_selection.empty();
    return {upload_table(session, dataset, panel, counts, stated)};
}

chain::Receipt OffChainTier::upload_table(const Session& session, const Dataset& dataset, const Panel& panel,
                                          const genomics::Counts& counts, const UploadOptions& options) const {
    const auto shape = checked_shape(session, dataset, panel);
    return upload_batches(session, {dataset.beacon, dataset.id, session.address()}, shape,
                          cells_of(dataset, panel, counts, shape.format, *options.seed), options);
}

Digest OffChainTier::encrypt_again(const Session& session, const Dataset& dataset, const Panel& panel,
                                   const genomics::Counts& counts, const chain::Address& contributor,
                                   const UploadSeed& seed) const {
    const auto shape = checked_shape(session, dataset, panel);
    return digest_of_batches(session, {dataset.beacon, dataset.id, contributor}, shape,
                             cells_of(dataset, panel, counts, shape.format, seed), seed);
}

void OffChainTier::await_ready(const Session& session, const Dataset& dataset) const {
    Progress progress{session.notify(), "preparing the tables"};
    session.coprocessors().await_sum(
        {session.chain().table_shape(dataset.beacon, dataset.id).commitment, session.chain().confirmed_block()},
        [&](std::uint64_t done, std::uint64_t total) { progress.update(done, total); });
}

void OffChainTier::ask_list(const Session& session, const Dataset& dataset, const Panel& panel,
                            std::span<const Question> questions, const QueryObserver& observer,
                            const OnReleased& on_released) const {
    ensure(!questions.empty() && questions.size() <= most_at_once(), "a list has a length that is paid for at once");
    (void)checked_shape(session, dataset, panel);
    std::vector<Bytes> values;
    for (const auto& question : questions) values.push_back(encode(dataset, panel, question));

    const auto on_one_pad = fhe::kMostPadDigits / fhe::digits_for(8 * question_bytes());
    Payments payments{session, dataset, observer, on_released};
    std::exception_ptr failure;
    try {
        for (std::size_t first = 0; first < values.size() && !payments.has_failed(); first += on_one_pad) {
            const auto some = std::span{values}.subspan(first, std::min(on_one_pad, values.size() - first));
            const auto begin = [&](QueryStep step) {
                if (first == 0) observer.on_step(step);
            };
            std::vector<AttestedInputs> attested;
            session.in_epoch([&](const protocol::Epoch& epoch) {
                begin(QueryStep::prove);
                const auto request = pad_questions(session, epoch, dataset.beacon, dataset.id, some);
                begin(QueryStep::attest);
                attested = attest_questions(session, request);
            });
            begin(QueryStep::chain);
            payments.send(attested);
        }
    } catch (const Error&) {
        failure = std::current_exception();
    }
    // Those that have left are seen through first.
    payments.await();
    if (failure) std::rethrow_exception(failure);
}

std::optional<protocol::DatasetId> OffChainTier::find_query(const Session& session, const protocol::Beacon& beacon,
                                                            std::uint64_t query_id, const Dataset* only) const {
    const auto found = find_own_query(session, beacon, query_id, only);
    return found ? std::optional{found->dataset} : std::nullopt;
}

Release OffChainTier::resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                             const QueryObserver& /*observer*/) const {
    const auto found = find_own_query(session, beacon_of(session, dataset), query_id, &dataset);
    if (!found) fail(Errc::unreachable, "query {} has left the chain in a reorganisation", query_id);
    // Services need only a block that is no earlier than the release.
    return {query_id, {found->result, session.chain().rpc.block_number()}};
}

}  // namespace bioeth::tiers
