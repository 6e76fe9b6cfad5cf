#include "gateway/request/beacon_request.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "gateway/request/wire.hpp"

namespace bioeth::gateway {
namespace {

std::string text_in(const std::string& name, const Json& value) {
    if (value.is_string()) return std::string{trim(value.get_ref<const std::string&>())};
    if (value.is_structured()) fail(Errc::bad_input, "{} takes a single value", printable(name));
    return value.dump();
}

/// The items of an array, or of text with commas.
std::vector<Json> items_in(const Json& value) {
    if (value.is_array()) return value.get<std::vector<Json>>();
    if (!value.is_string()) return std::vector<Json>(1, value);
    std::vector<Json> items;
    for (const auto item : words(value.get_ref<const std::string&>(), ",")) items.emplace_back(item);
    return items;
}

std::vector<std::string> texts_in(const std::string& name, const Json& value) {
    std::vector<std::string> texts;
    for (const auto& item : items_in(value)) texts.push_back(text_in(name, item));
    return texts;
}

std::string choice_in(const std::string& name, const Json& value, const std::vector<std::string>& choices) {
    const auto text = text_in(name, value);
    const auto found = std::ranges::find(choices, lower(text), lower);
    if (found == choices.end()) {
        fail(Errc::bad_input, "{} must be one of {}, not '{}'", name, join(choices, ", "), printable(text));
    }
    return *found;
}

std::uint64_t number_in(const std::string& name, const Json& value) {
    const auto number = parse_digits(text_in(name, value));
    if (!number) fail(Errc::bad_input, "{} must be a whole number from 0", name);
    return *number;
}

FilterTerm filter_in_text(std::string_view text) {
    constexpr std::string_view kSigns = "<>=!";
    const auto sign = text.find_first_of(kSigns);
    if (sign == std::string_view::npos) return {std::string{text}};
    auto id = trim(text.substr(0, sign));
    if (id.ends_with(':')) id.remove_suffix(1);
    const auto value = std::min(text.find_first_not_of(kSigns, sign), text.size());
    return {std::string{id}, std::string{text.substr(sign, value - sign)}, std::string{trim(text.substr(value))}};
}

/// Refuses filter options that would select other people than those whom the hospitals counted.
void check_filter_option(const FilterTerm& filter, const std::string& name, const Json& value) {
    if (is_one_of(name, {"id", "operator", "value", "label", "type"}) || value.is_null()) return;
    const auto all_in = [&](std::initializer_list<std::string_view> allowed) {
        return std::ranges::all_of(texts_in(name, value), [&](const auto& text) { return is_one_of(text, allowed); });
    };
    if (name == "scope" && all_in({"individual", "individuals"})) return;
    if (name == "includeDescendantTerms" && all_in({"true"})) return;
    if (name == "similarity" && all_in({"exact"})) return;
    fail(Errc::bad_input,
         "the filter '{}' cannot take {} {}: filters here are on individuals, match exactly and include descendant "
         "terms",
         printable(filter.text()), printable(name), printable(value.dump()));
}

FilterTerm filter_in(const Json& item) {
    if (!item.is_object()) return filter_in_text(text_in("a filter", item));
    const auto field = [&](const std::string& name) {
        return item.contains(name) && !item[name].is_null() ? text_in(name, item[name]) : "";
    };
    if (field("id").empty()) fail(Errc::bad_input, "a filter lacks its id");
    FilterTerm filter{field("id"), field("operator"), field("value")};
    if (filter.comparison.empty() && filter.value.empty()) filter = filter_in_text(field("id"));
    if (filter.comparison.empty() && !filter.value.empty()) filter.comparison = "=";
    for (const auto& [name, value] : item.items()) check_filter_option(filter, name, value);
    return filter;
}

/// Clients disagree on where a field belongs, so it is known by its name at any level.
class Reader {
public:
    void take(const std::string& name, const Json& value) {
        if (value.is_null() || is_one_of(name, {"$schema", "currentPage", "nextPage", "previousPage"})) return;
        if (name == "meta" && value.is_object()) return take_meta(value);
        if (is_one_of(name, {"query", "requestParameters", "g_variant", "pagination"}) ||
            (name == "datasets" && value.is_object())) {
            return take_section(name, value);
        }
        if (name == "filters") {
            for (const auto& item : items_in(value)) request.filters.push_back(filter_in(item));
        } else if (is_one_of(name, {"datasetIds", "datasets"})) {
            std::ranges::copy(texts_in(name, value), std::back_inserter(request.datasets));
        } else if (seen_.try_emplace(name, value).first->second != value) {
            fail(Errc::bad_input, "{} is given twice, with different values", printable(name));
        } else {
            take_single(name, value);
        }
    }

    BeaconRequest request;

private:
    void take_section(const std::string& name, const Json& section) {
        if (section.is_array() && section.empty()) return;
        const auto& fields = section.is_array() && section.size() == 1 ? section[0] : section;
        if (!fields.is_object()) fail(Errc::bad_input, "{} must be one object", name);
        for (const auto& [inner, value] : fields.items()) take(inner, value);
    }

    void take_meta(const Json& meta) {
        for (const auto& [name, value] : meta.items()) {
            if (is_one_of(name, {"apiVersion", "requestedSchemas", "requestedGranularity", "testMode"}))
                take(name, value);
        }
    }

    void take_single(const std::string& name, const Json& value) {
        if (name == "apiVersion") {
            request.api_version = text_in(name, value);
        } else if (name == "requestedGranularity") {
            request.granularity = choice_in(name, value, {"boolean", "count", "record"});
            request.states_granularity = true;
        } else if (name == "includeResultsetResponses") {
            request.result_sets = choice_in(name, value, {"HIT", "MISS", "ALL", "NONE"});
        } else if (name == "testMode") {
            request.test_mode = choice_in(name, value, {"true", "false"}) == "true";
        } else if (is_one_of(name, {"skip", "limit"})) {
            (name == "skip" ? request.skip : request.limit) = number_in(name, value);
        } else if (is_one_of(name, {"requestedSchema", "requestedSchemas"})) {
            for (const auto& item : items_in(value)) {
                request.schemas.push_back(text_in(name, item.is_object() ? item.value("schema", Json("")) : item));
            }
        } else {
            take_variant_field(name, value);
        }
    }

    /// Forms send their unused fields empty. Only for an allele does that mean something.
    void take_variant_field(const std::string& name, const Json& value) {
        if (is_one_of(name, {"referenceBases", "alternateBases"})) {
            request.variant[name] = {text_in(name, value)};
        } else if (is_one_of(name, {"start", "end"})) {
            if (auto bounds = texts_in(name, value); !bounds.empty()) request.variant[name] = std::move(bounds);
        } else if (is_one_of(name, {"assemblyId", "referenceName", "geneId", "aminoacidChange", "mateName",
                                    "variantType", "genomicAlleleShortForm", "variantMinLength", "variantMaxLength"})) {
            if (auto text = text_in(name, value); !text.empty()) request.variant[name] = {std::move(text)};
        } else {
            fail(Errc::bad_input, "'{}' is not a Beacon v2 request parameter", printable(name));
        }
    }

    std::map<std::string, Json> seen_;
};

}  // namespace

BeaconRequest BeaconRequest::parse(const http::Request& request) {
    Reader reader;
    for (const auto pair : words(request.query, "&")) {
        const auto equals = std::min(pair.find('='), pair.size());
        reader.take(form_decode(pair.substr(0, equals)), form_decode(pair.substr(std::min(equals + 1, pair.size()))));
    }
    if (!trim(request.body).empty()) reader.take("query", parse_body(request.body));
    return std::move(reader.request);
}

}  // namespace bioeth::gateway
