#include "gateway/catalog.hpp"

#include "core/reason.hpp"
#include "core/text.hpp"
#include "http/server.hpp"

namespace bioeth::gateway {
namespace {

bool holds(const std::vector<Dataset>& datasets, const Dataset& dataset) {
    return std::ranges::count(datasets, dataset.id, &Dataset::id) > 0;
}

}  // namespace

std::vector<Dataset> Catalog::served() const {
    std::vector<Dataset> datasets;
    if (names_.empty()) datasets = backend_.datasets();
    std::erase_if(datasets, [](const Dataset& dataset) { return !dataset.superseded_by.is_zero(); });
    for (const auto& name : names_) {
        if (auto dataset = backend_.current_version(name); !holds(datasets, dataset)) {
            datasets.push_back(std::move(dataset));
        }
    }
    return datasets;
}

std::vector<Dataset> Catalog::askable() const {
    auto datasets = served();
    std::erase_if(datasets, [&](const Dataset& dataset) { return refusal(dataset).has_value(); });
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
        if (auto dataset = backend_.current_version(name); names_.empty() || holds(served(), dataset)) return dataset;
    } catch (const Error& error) {
        if (error.reason() != Reason::dataset_unknown) throw;
    }
    throw Error{Errc::bad_input, fmt::format("no dataset named '{}' is served here; see /datasets", printable(name)),
                Reason::dataset_unknown};
}

std::vector<Dataset> Catalog::choose_all(const std::vector<std::string>& names, bool anonymous) const {
    auto datasets = names.empty() ? askable() : std::vector<Dataset>{};
    for (const auto& name : names) {
        if (auto dataset = find(name); !holds(datasets, dataset)) datasets.push_back(std::move(dataset));
    }
    if (datasets.empty()) {
        throw Error{Errc::refused, "the gateway's account has no grant for any finalized dataset",
                    Reason::grant_missing};
    }
    const auto closed =
        std::erase_if(datasets, [&](const Dataset& dataset) { return anonymous && !dataset.open_access; });
    if (datasets.empty() || (closed > 0 && !names.empty())) {
        const auto wrong = error_for(Reason::token_wrong);
        throw http::StatusError{
            401, wrong.reworded(fmt::format("only datasets with open access answer anyone; {}", wrong.what()))};
    }
    return datasets;
}

Dataset Catalog::choose(const std::vector<std::string>& names, bool anonymous) const {
    if (names.empty() && !names_.empty() && !anonymous) return backend_.current_version(names_.front());
    const auto open = choose_all(names, anonymous);
    if (open.size() == 1 || (names.empty() && !names_.empty())) return open.front();
    if (!names.empty())
        fail(Errc::bad_input,
             "ask one dataset at a time, or for records: a person may be in several, so their sum is no count");
    std::vector<std::string> choices(open.size());
    std::ranges::transform(open, choices.begin(), &Dataset::name);
    fail(Errc::bad_input, "name one dataset in datasetIds, or start the gateway with --dataset; the choices are {}",
         printable(join(choices, ", "), 400));
}

std::shared_ptr<const Panel> Catalog::panel(const Dataset& dataset) const {
    const std::tuple key{dataset.dictionary_digest, dataset.layout_digest, dataset.tier};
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
