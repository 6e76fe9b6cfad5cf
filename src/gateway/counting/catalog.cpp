#include "gateway/counting/catalog.hpp"

#include "client/dataset/protection.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"
#include "http/server.hpp"

namespace bioeth::gateway {
namespace {

bool holds(const std::vector<Dataset>& datasets, const Dataset& dataset) {
    return std::ranges::count(datasets, dataset.id, &Dataset::id) > 0;
}

}  // namespace

Catalog::Catalog(const Backend& backend, Offer offer, const client::GenomeOptions& genomes)
    : locator{genomes}, backend_{backend}, offer_{std::move(offer)} {
    for (const auto& dataset : current_versions(offer_.published)) {
        const auto why = dataset.open_access ? std::nullopt : exposure_of(dataset);
        if (why)
            fail(Reason::answers_exact, *why,
                 fmt::format("Pass --allow-exact to let anyone ask {} all the same", dataset.name));
    }
}

std::optional<std::string> Catalog::exposure_of(const Dataset& dataset) const {
    return offer_.allow_exact ? std::nullopt : client::lack_of_noise(dataset, [&] { return *panel(dataset); });
}

std::vector<Dataset> Catalog::current_versions(const std::vector<std::string>& names) const {
    std::vector<Dataset> datasets;
    for (const auto& name : names) {
        if (auto dataset = backend_.current_version(name); !holds(datasets, dataset))
            datasets.push_back(std::move(dataset));
    }
    return datasets;
}

std::vector<Dataset> Catalog::served() const {
    if (!offer_.datasets.empty()) return current_versions(offer_.datasets);
    auto datasets = backend_.datasets();
    std::erase_if(datasets, [&](const Dataset& dataset) {
        const bool is_current = dataset.version.number == 1 || dataset.version.current == dataset.id;
        return !is_current || !dataset.superseded_by.is_zero() || !backend_.knows_coordinator(dataset);
    });
    return datasets;
}

std::vector<Dataset> Catalog::askable() const {
    std::vector<Dataset> datasets;
    for (auto dataset : served()) {
        auto why = refusal(dataset);
        // Its next version may have taken over just now.
        if (why && dataset.version.newest != dataset.version.line)
            why = refusal(dataset = backend_.current_version(dataset.name));
        if (!why && !holds(datasets, dataset)) datasets.push_back(std::move(dataset));
    }
    return datasets;
}

std::optional<std::string> Catalog::refusal(const Dataset& dataset) const try {
    backend_.check_may_ask(dataset, 0);
    return std::nullopt;
} catch (const Error& error) {
    if (error.code() != Errc::refused) throw;
    return error.what();
}

Dataset Catalog::find(const std::string& name) const {
    try {
        auto dataset = backend_.current_version(name);
        if (offer_.datasets.empty() ? backend_.knows_coordinator(dataset) : holds(served(), dataset)) return dataset;
    } catch (const Error& error) {
        if (error.reason() != Reason::dataset_unknown) throw;
    }
    throw Error{Errc::bad_input,
                fmt::format("no dataset named '{}' is served here; see /datasets. Unless it is started with --dataset "
                            "or --coordinator, a gateway serves only coordinators that its home knows",
                            printable(name)),
                Reason::dataset_unknown};
}

std::vector<Dataset> Catalog::choose_all(const std::vector<std::string>& names, bool anonymous) const {
    auto datasets = names.empty() ? askable() : std::vector<Dataset>{};
    for (const auto& name : names) {
        if (auto dataset = find(name); !holds(datasets, dataset)) datasets.push_back(std::move(dataset));
    }
    if (datasets.empty()) {
        throw Error{Errc::refused,
                    "the gateway's account has no grant for any finalized dataset that it serves; to serve a "
                    "coordinator that its home does not know, start it with --dataset or --coordinator",
                    Reason::grant_missing};
    }
    if (!anonymous) return datasets;
    const auto published = current_versions(offer_.published);
    // A new version may have lost its noise since the gateway started.
    const auto closed = std::erase_if(datasets, [&](const Dataset& dataset) {
        return !dataset.open_access && (!holds(published, dataset) || exposure_of(dataset));
    });
    if (datasets.empty() || (closed > 0 && !names.empty())) {
        const auto wrong = error_for(Reason::token_wrong);
        throw http::StatusError{
            401, wrong.reworded(fmt::format(
                     "only datasets with open access, and those that this gateway publishes, answer anyone; {}",
                     wrong.what()))};
    }
    return datasets;
}

Dataset Catalog::choose(const std::vector<std::string>& names, bool anonymous) const {
    const bool takes_first = names.empty() && !offer_.datasets.empty();
    if (takes_first && !anonymous) return backend_.current_version(offer_.datasets.front());
    const auto open = choose_all(names, anonymous);
    if (open.size() == 1 || takes_first) return open.front();
    if (!names.empty())
        fail(Errc::bad_input,
             "ask one dataset at a time, or for records: a person may be in several, so their sum is no count");
    std::vector<std::string> choices(open.size());
    std::ranges::transform(open, choices.begin(), &Dataset::name);
    fail(Errc::bad_input, "name one dataset in datasetIds, or start the gateway with --dataset; the choices are {}",
         printable(join(choices, ", "), 400));
}

std::shared_ptr<const Panel> Catalog::panel(const Dataset& dataset) const {
    const std::tuple key{dataset.dictionary_digest, dataset.layout_digest, dataset.tier, dataset.beacon};
    std::unique_lock lock{mutex_};
    if (const auto found = panels_.find(key); found != panels_.end()) return found->second;
    // A large download must not hold up the other datasets.
    lock.unlock();
    auto loaded = std::make_shared<const Panel>(backend_.panel(dataset));
    lock.lock();
    return panels_.try_emplace(key, std::move(loaded)).first->second;
}

std::shared_ptr<const Panel> Catalog::panel_if_sound(const Dataset& dataset) const try {
    return panel(dataset);
} catch (const Error&) {
    return nullptr;
}

}  // namespace bioeth::gateway
