#include "client/contributor.hpp"

#include "core/reason.hpp"

namespace bioeth::client {

Dataset dataset_to_join(const Session& session, const std::string& name) {
    const auto latest = find_dataset(session, name);
    (void)tier_of(latest);
    session.chain().check_may_upload(latest.id, session.address());
    std::optional<Dataset> confirmed;
    try {
        confirmed = read_dataset(session, latest.id, session.chain().confirmed_block());
    } catch (const Error& error) {
        if (error.reason() != Reason::dataset_unknown) throw;
    }
    if (!confirmed || confirmed->stage < Stage::created)
        fail(Reason::not_confirmed, latest.name, session.network().confirmations);
    // This can change at any time, so the hospital hears of the worse.
    confirmed->open_access = confirmed->open_access || latest.open_access;
    session.coprocessors().check_ready();
    return *confirmed;
}

void require_plausible_match(const genomics::CountRequest& request, const reading::Findings& findings) {
    if (findings.doubts.empty() || request.allow_poor_match) return;
    fail(Errc::bad_input,
         "the match is implausibly poor, or the counts are in doubt ({}). If this is as it should be, pass "
         "--allow-poor-match",
         findings.doubts.front());
}

Receipts contribute(const Session& session, const Dataset& dataset, const Panel& panel, genomics::CountRequest request,
                    const UploadOptions& options, const std::function<void(const reading::Findings&)>& show) {
    request.max_people = dataset.rules.max_people;
    reading::Findings findings;
    const auto counts = count_carriers(request, panel.dictionary, panel.layout, findings);
    show(findings);
    require_plausible_match(request, findings);
    return tier_of(dataset).upload(session, dataset, panel, counts, options);
}

}  // namespace bioeth::client
