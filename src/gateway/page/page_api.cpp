#include "gateway/page/page_api.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "gateway/counting/listing.hpp"
#include "gateway/counting/variant_search.hpp"
#include "gateway/counting/views.hpp"
#include "gateway/request/filters.hpp"
#include "gateway/request/wire.hpp"

namespace bioeth::gateway {
namespace {

constexpr std::size_t kSuggestions = 8;

std::string text_at(const Json& arguments, const char* name) {
    return arguments.at(name).get<std::string>();
}

Audience audience_in(const Json& arguments) {
    const auto chosen = genomics::Selection::parse(text_at(arguments, "sex"), {}, text_at(arguments, "phenotype"));
    Audience audience{.sex = chosen.sex, .phenotype = chosen.phenotype};
    for (const auto& band : arguments.at("ages").get<std::vector<std::string>>()) {
        audience.ages.insert(genomics::parse_age_band(band));
    }
    return audience;
}

/// What a count is of, which the page shows beside it.
Json setting_view(const Dataset& dataset, const Panel& panel, const Audience& audience) {
    std::vector<std::string> bands;
    for (const auto band : audience.ages) bands.emplace_back(to_string(band));
    return {{"dataset", dataset.name},
            {"version", dataset.version.number},
            {"contract", checksummed(dataset.beacon)},
            {"assemblyId", panel.build()},
            {"among",
             {{"sex", audience.sex ? to_string(*audience.sex) : "any"},
              {"age", bands.empty() ? "any" : join(bands, ", ")},
              {"phenotype", audience.phenotype.value_or("any")}}}};
}

Json about_view(const client::About& about) {
    Json conditions = Json::array();
    for (const auto& condition : about.conditions) conditions.push_back(condition.text());
    return {{"description", about.description},
            {"contact", about.contact},
            {"contactUrl", about.contact_url()},
            {"conditions", conditions}};
}

}  // namespace

http::Response PageApi::call(std::string_view name, const std::string& body) try {
    const auto arguments = parse_body(body);
    if (name == "overview") return json_response(overview());
    if (name == "dataset") return json_response(dataset(arguments));
    if (name == "search") return json_response(search(arguments));
    if (name == "cost" || name == "count") return json_response(count(arguments, name == "count"));
    if (name == "listing" || name == "table") return json_response(table(arguments, name == "table"));
    if (name == "status") return json_response(status(arguments));
    if (name == "transaction") return json_response(transaction(arguments));
    throw http::StatusError{404, "the page has no such call"};
} catch (const Json::exception& error) {
    fail(Errc::bad_input, "an argument is missing or of the wrong type: {}", printable(error.what(), 200));
}

Json PageApi::overview() const {
    Json datasets = Json::array();
    for (const auto& each : catalog_.served()) {
        datasets.push_back({{"name", each.name}, {"askable", !catalog_.refusal(each)}});
    }
    const auto [label, address, chain_id] = backend_.identity();
    return {{"account", label}, {"address", address}, {"chainId", chain_id}, {"datasets", datasets}};
}

Json PageApi::dataset(const Json& arguments) const {
    const auto found = catalog_.find(text_at(arguments, "dataset"));
    auto view = dataset_view(found);
    view.update({{"name", found.name},
                 {"coordinator", backend_.coordinator(found)},
                 {"contributors", Json::array()},
                 {"about", about_view(backend_.about(found))},
                 {"quota", allowance_view(backend_.allowance(found))}});
    for (const auto& [label, uploaded] : backend_.contributors(found)) {
        view["contributors"].push_back({{"label", label}, {"uploaded", uploaded}});
    }
    if (const auto refusal = catalog_.refusal(found)) view["refusal"] = *refusal;
    try {
        view["panel"] = panel_view(*catalog_.panel(found));
        const auto lack = backend_.lack_of_denominator(found);
        view["everyone"] = lack ? Json{{"lack", *lack}} : Json{{"isSpare", counter_.can_spare_everyone(found, 0)}};
    } catch (const Error& error) {
        view.emplace("refusal", error.what());
    }
    return view;
}

Json PageApi::search(const Json& arguments) const {
    const auto panel = catalog_.panel(catalog_.find(text_at(arguments, "dataset")));
    Json variants = Json::array();
    try {
        for (const auto& variant : suggest_variants(catalog_.locator, *panel, text_at(arguments, "text"), kSuggestions))
            variants.push_back(to_string(variant));
    } catch (const Error& error) {
        return {{"variants", variants}, {"note", error.what()}};
    }
    const auto* const lack = panel->any_variant
                                 ? "this dataset takes any variant: write it whole, as in 7:117559590:ATCT>A"
                                 : "no variant of this dataset's panel starts so";
    return {{"variants", variants},
            {"isWhole", variants.size() == 1 && names_whole_variant(text_at(arguments, "text"))},
            {"note", variants.empty() ? lack : ""}};
}

std::vector<Tally> PageApi::count_watched(const Json& arguments, const Dataset& dataset, const Panel& panel,
                                          const std::vector<Wanted>& wanted) {
    const auto latest = std::make_shared<Status>();
    {
        const std::lock_guard lock{mutex_};
        std::erase_if(statuses_, [](const auto& entry) { return entry.second.expired(); });
        statuses_[text_at(arguments, "watch")] = latest;
    }
    return counter_.count(dataset, panel, wanted, nullptr, [&](const Status& now) {
        const std::lock_guard lock{mutex_};
        *latest = now;
    });
}

void PageApi::add_everyone(const Json& arguments, const Dataset& dataset, const Panel& panel,
                           const std::vector<genomics::Selection>& groups, std::vector<Wanted>& wanted) const {
    if (wanted.empty()) return;
    auto everyone = counter_.everyone_among(dataset, panel, groups, [&] { return arguments.value("everyone", false); });
    if (everyone) wanted.push_back(std::move(*everyone));
}

Json PageApi::count(const Json& arguments, bool asks) {
    const auto found = catalog_.find(text_at(arguments, "dataset"));
    const auto panel = catalog_.panel(found);
    const auto audience = audience_in(arguments);
    const auto marker = catalog_.locator.locate(*panel, text_at(arguments, "variant"));
    const auto groups = audience.groups(panel->layout);
    std::vector<Wanted> wanted{{marker, groups}};
    add_everyone(arguments, found, *panel, groups, wanted);
    if (!asks) {
        return {{"cost", counter_.cost_of(found, *panel, wanted, nullptr)},
                {"costOfEveryone", counter_.cost_of(found, *panel, {wanted.begin() + 1, wanted.end()}, nullptr)}};
    }
    const auto tallies = count_watched(arguments, found, *panel, wanted);
    const auto& tally = tallies.front();
    const auto everyone = tallies.size() > 1 ? Everyone{tallies.back().as_denominator()} : std::nullopt;
    auto view = setting_view(found, *panel, audience);
    view.update({{"noiseBound", found.rules.noise_bound},
                 {"floor", found.rules.floor},
                 {"variant", to_string(marker.variant)},
                 {"caveat", marker.caveat()},
                 {"carriers", tally_view(tally, everyone)},
                 {"partsOfEveryone", everyone ? parts_view(tallies.back()) : Json::array()},
                 {"spent", tally.queries_spent() + (everyone ? tallies.back().queries_spent() : 0)}});
    return view;
}

Json PageApi::table(const Json& arguments, bool asks) {
    const auto found = catalog_.find(text_at(arguments, "dataset"));
    const auto panel = catalog_.panel(found);
    const auto audience = audience_in(arguments);
    const auto groups = audience.groups(panel->layout);
    const auto listing = Listing::of(catalog_.locator, *panel, text_at(arguments, "text"), arguments.at("page"));
    std::vector<Wanted> wanted;
    if (listing.gene) wanted.push_back({*listing.gene, groups});
    for (const auto& row : listing.rows) {
        if (row.marker) wanted.push_back({*row.marker, groups});
    }
    add_everyone(arguments, found, *panel, groups, wanted);
    std::vector<std::optional<Tally>> tallies;
    if (asks) {
        std::ranges::move(count_watched(arguments, found, *panel, wanted), std::back_inserter(tallies));
    } else {
        tallies = counter_.remembered(found, *panel, wanted);
    }
    auto view = setting_view(found, *panel, audience);
    view.update({{"genotypes", panel->layout.has_genotypes},
                 {"total", listing.total},
                 {"pageSize", Listing::kPageSize},
                 {"queries", wanted.size() * groups.size()},
                 {"unanswered", std::ranges::count(tallies, false, &std::optional<Tally>::has_value)},
                 {"cost", asks ? 0 : counter_.cost_of(found, *panel, wanted, nullptr)},
                 {"rows", Json::array()}});
    if (const auto& stretch = listing.stretch)
        view["stretch"] = {{"chrom", stretch->chrom}, {"first", stretch->first}, {"last", stretch->last}};
    const bool knows_everyone = !wanted.empty() && wanted.back().marker.is_everyone && tallies.back();
    const auto everyone = knows_everyone ? Everyone{tallies.back().value().as_denominator()} : std::nullopt;
    view["partsOfEveryone"] = knows_everyone ? parts_view(tallies.back().value()) : Json::array();
    auto next_carriers = [&everyone, next = tallies.begin()]() mutable {
        const auto& tally = *next++;
        return tally ? tally_view(*tally, everyone) : Json{};
    };
    if (listing.gene) view["gene"] = {{"name", listing.gene->gene}, {"carriers", next_carriers()}};
    for (const auto& [text, marker, problem] : listing.rows) {
        auto& row = view["rows"].emplace_back(Json{{"variant", text}});
        row.update(marker
                       ? Json{{"pos", marker->variant.pos}, {"caveat", marker->caveat()}, {"carriers", next_carriers()}}
                       : Json{{"problem", problem}});
    }
    return view;
}

Json PageApi::status(const Json& arguments) {
    const std::lock_guard lock{mutex_};
    const auto found = statuses_.find(text_at(arguments, "watch"));
    const auto latest = found == statuses_.end() ? nullptr : found->second.lock();
    if (!latest || !latest->step) return Json::object();
    return {{"step", client::name_of(*latest->step)},
            {"part", latest->part},
            {"done", latest->done},
            {"total", latest->total}};
}

Json PageApi::transaction(const Json& arguments) const {
    const auto record = backend_.public_record(Digest::parse(text_at(arguments, "hash")));
    if (!record) throw http::StatusError{404, "the chain has no such transaction"};
    return {
        {"block", record->block}, {"gas", record->gas}, {"input", to_hex0x(record->input)}, {"events", record->events}};
}

}  // namespace bioeth::gateway
