#include "tiers/off_chain/off_chain_tier.hpp"

#include "client/network/proving.hpp"
#include "core/reason.hpp"

namespace bioeth::tiers {

using namespace client;

namespace {

chain::Call query_call(const chain::Contract& beacon, const protocol::DatasetId& dataset,
                       std::span<const AttestedInputs> questions) {
    if (questions.size() == 1) {
        const auto& [handles, proof] = questions.front();
        return beacon.call("query", {dataset, handles[0], handles[1], proof});
    }
    std::vector<chain::AbiValue> listed;
    for (const auto& [handles, proof] : questions)
        listed.push_back(chain::AbiValue::list({handles[0], handles[1], proof}));
    return beacon.call("queryList", {dataset, chain::AbiValue::list(std::move(listed))});
}

}  // namespace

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

std::size_t OffChainTier::most_at_once(const Session& session, const Dataset& dataset) const {
    if (!beacon_of(session, dataset).kind.has(protocol::Feature::lists)) return 1;
    return fhe::kSingleInputShape.capacity / fhe::digits_for(8 * question_bytes());
}

std::vector<Release> OffChainTier::ask_list(const Session& session, const Dataset& dataset, const Panel& panel,
                                            std::span<const Question> questions, std::optional<Pad> pad,
                                            const QueryObserver& observer) const {
    ensure(!questions.empty() && questions.size() <= (pad ? 1 : most_at_once(session, dataset)),
           "a list fits one proof");
    (void)checked_shape(session, dataset, panel);
    observer.on_step(QueryStep::prove);
    std::vector<Bytes> values;
    for (const auto& question : questions) values.push_back(encode(dataset, panel, question));
    const auto request =
        pad ? std::move(*pad).spend(values.front())
            : protocol::QuestionRequest{prove_inputs(session, dataset.beacon, dataset.id, values, true)};
    observer.on_step(QueryStep::attest);
    const auto attested = attest_questions(session, request);

    observer.on_step(QueryStep::chain);
    const auto& beacon = beacon_of(session, dataset);
    const auto call = query_call(beacon, dataset.id, attested);
    observer.on_paying(questions.size());
    const auto receipt = session.sender().send(call, {.on_signed = observer.on_signed});
    std::vector<Release> releases;
    for (const auto& log : receipt.logs) {
        const auto event = beacon.decode(log);
        if (!event || event->name != kAnswered) continue;
        const auto& fields = event->fields;
        // Only the order ties an answer to its question.
        ensure(fields["indexHandle"].as<protocol::Handle>() == attested.at(releases.size()).handles[0],
               "a list is answered in its order");
        releases.push_back(
            {fields["queryId"].number(), {fields["resultHandle"].as<protocol::Handle>(), receipt.block}, {receipt}});
    }
    ensure(releases.size() == questions.size(), "every question is answered");
    for (const auto& release : releases) observer.on_paid({release.query_id, receipt.block, receipt.block_hash});
    return releases;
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
