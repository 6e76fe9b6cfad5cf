#include "client/publish/contributor.hpp"

#include "core/reason.hpp"
#include "genomics/cohort/own_variants.hpp"

namespace bioeth::client {
namespace {

void require_known_spelling(const genomics::CountRequest& request, const Dataset& dataset, const std::string& build,
                            reading::Findings& findings) {
    if (request.reference) return;
    if (!request.assume_normalized) {
        fail(Errc::bad_input,
             "{} has no dictionary, so a variant that you spell otherwise than its question would count as 0. Pass "
             "--reference with the {} genome, or --assume-normalized if the files are left-aligned on it already",
             dataset.name, build);
    }
    findings.warnings.push_back(fmt::format(
        "with no --reference, nothing checks that positions and REF bases are those of {}. A variant that you spell "
        "otherwise than the other hospitals is missing from their total, and your count of it can be read alone",
        build));
}

void warn_of_unknown_people(const Dataset& dataset, const Panel& panel, reading::Findings& findings) {
    findings.warnings.push_back(fmt::format(
        "the table does not state its people, so {} will not say of how many people a count is. {}", dataset.label(),
        panel.layout.cells_per_marker() == 1 ? "Add a line '# people=N' above its header"
                                             : "Upload genotypes, or a table that `bioeth count` makes now"));
}

}  // namespace

Dataset dataset_to_join(const Session& session, const std::string& name) {
    const auto latest = find_open_version(session, name);
    (void)tier_of(latest);
    if (latest.stage == Stage::finalized)
        session.notify()(fmt::format(
            "new counts go into the next version, which the coordinator opens with `bioeth dataset revise {}`",
            latest.name));
    session.chain().check_may_upload(latest.id, session.address());
    std::optional<Dataset> confirmed;
    try {
        confirmed = read_dataset(session, latest.id, session.chain().confirmed_block());
    } catch (const Error& error) {
        if (error.reason() != Reason::dataset_unknown) throw;
    }
    if (!confirmed || confirmed->stage < Stage::created || confirmed->coordinator != latest.coordinator)
        fail(Reason::not_confirmed, latest.name, session.network().confirmations);
    // This can change at any time, so the hospital hears of the worse.
    confirmed->open_access = confirmed->open_access || latest.open_access;
    session.coprocessors().check_ready(latest.beacon);
    return *confirmed;
}

void check_may_stand(const Session& session, const Dataset& dataset) {
    const auto& tier = tier_of(dataset).facts;
    if (tier.scans_on_chain)
        fail(Errc::bad_input, "--standing is for the packed and keyed tiers; on {}, each version takes new uploads",
             tier.name);
    if (dataset.rules.noise_bound > 0 || dataset.rules.privacy)
        fail(Errc::bad_input, "--standing does not go with noise: each version of {} takes new uploads, with new noise",
             dataset.name);
    if (!beacon_of(session, dataset).kind.has(protocol::Feature::versions))
        fail(Errc::bad_input, "{} is on older contracts, which carry no upload; its next version can take --standing",
             dataset.name);
}

Contribution count_contribution(const Dataset& dataset, Panel panel, genomics::CountRequest request,
                                reading::Findings& findings) {
    request.max_people = dataset.rules.max_people;
    request.acceptance.is_private = dataset.rules.privacy.has_value();
    std::optional<genomics::Census> census;
    request.on_census = [&census](genomics::Census taken) { census = std::move(taken); };
    std::optional<genomics::OwnVariants> own;
    if (panel.any_variant) {
        require_known_spelling(request, dataset, panel.build(), findings);
        panel.dictionary = own.emplace(request, panel.build(), findings).dictionary();
    }
    auto counts = count_carriers(own ? own->request() : request, *panel.dictionary, panel.layout, findings);
    own.reset();
    if (panel.any_variant) {
        findings.notes.push_back(fmt::format("{} entries, of the {} that the dataset allows",
                                             count_entries(counts, *panel.dictionary, panel.layout),
                                             panel.any_variant->max_entries));
    }
    if (panel.has_everyone) {
        if (counts.people_by_selection.empty()) warn_of_unknown_people(dataset, panel, findings);
        add_everyone(counts, *panel.dictionary, panel.layout);
    }
    return {std::move(panel), std::move(counts), std::move(census)};
}

protocol::SeenRoster sign_roster(const Session& session, const protocol::TableOwner& owner, const Digest& upload,
                                 std::vector<chain::Address> roster) {
    ensure(!roster.empty(), "an upload names its roster");
    std::ranges::sort(roster);
    protocol::SeenRoster seen{owner, upload, std::move(roster)};
    seen.signature = session.sender().key().sign(seen.digest(session.network()));
    return seen;
}

}  // namespace bioeth::client
