#include "reading/document.hpp"

#include <yaml.h>

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "reading/limits.hpp"
#include "reading/line_reader.hpp"

namespace bioeth::reading {
namespace {

bool is_json(std::string_view text) {
    const auto start = trim(text);
    return start.starts_with('{') || (start.starts_with('[') && trim(start.substr(1)).starts_with('{'));
}

bool starts_with_key(std::string_view line) {
    if (line.starts_with("- ")) line.remove_prefix(2);
    const auto colon = line.find(':');
    const auto is_plain = [](char letter) { return is_letter(letter) || letter == '_' || letter == '"'; };
    return colon != std::string_view::npos && colon > 0 && std::ranges::all_of(line.substr(0, colon), is_plain) &&
           (colon + 1 == line.size() || line[colon + 1] == ' ');
}

/// A table's title may read "Study: heart", or be a rule of dashes, so it takes a key with something nested in it.
bool is_yaml(std::string_view text) {
    bool after_key = false;
    for (const auto line : split(text, '\n')) {
        const auto content = trim(line);
        if (content.empty() || content.starts_with('#') || content.starts_with("%YAML") || content == "---") continue;
        if (after_key && (line.starts_with(' ') || line.starts_with("- ")) && starts_with_key(content)) return true;
        if (!starts_with_key(content) && !(after_key && line.starts_with(' '))) return false;
        after_key = true;
    }
    return false;
}

void require_shallow(std::size_t depth, const std::string& name) {
    if (depth > limits::kJsonDepth) {
        fail(Errc::bad_input, "{} is nested deeper than the limit of {} levels", name, limits::kJsonDepth);
    }
}

void require_few_values(std::size_t values, const std::string& name) {
    if (values > limits::kTreeValues) {
        fail(Errc::bad_input, "{} exceeds the limit of {} values; split it into a folder of files", name,
             limits::kTreeValues);
    }
}

/// Ahead of the parser, whose own callback takes time quadratic in the length of a list.
void require_json_within_limits(std::string_view source, const std::string& name) {
    std::size_t depth = 0;
    std::size_t values = 0;
    bool in_string = false;
    for (std::size_t at = 0; at < source.size(); ++at) {
        const char letter = source[at];
        if (letter == '"') in_string = !in_string;
        if (in_string && letter == '\\') ++at;
        if (in_string) continue;
        const bool opens = letter == '{' || letter == '[';
        if (opens) require_shallow(depth++, name);
        if (opens || letter == ',') require_few_values(++values, name);
        if ((letter == '}' || letter == ']') && depth > 0) --depth;
    }
}

Json parse_json(const std::string& source, const std::string& name) {
    require_json_within_limits(source, name);
    try {
        return Json::parse(source);
    } catch (const Json::parse_error& error) {
        // The library's message quotes the file, which is about a patient.
        const auto before = std::string_view{source}.substr(0, std::min(error.byte, source.size()) - 1);
        fail(Errc::bad_input, "{}:{}: the JSON is malformed or truncated", name, std::ranges::count(before, '\n') + 1);
    }
}

class YamlParser {
public:
    /// Both must outlive it.
    YamlParser(const std::string& source, const std::string& name) : name_{name} {
        ensure(yaml_parser_initialize(&parser_) != 0, "cannot start libyaml");
        yaml_parser_set_input_string(&parser_, reinterpret_cast<const unsigned char*>(source.data()), source.size());
    }
    YamlParser(const YamlParser&) = delete;
    YamlParser& operator=(const YamlParser&) = delete;
    ~YamlParser() {
        yaml_event_delete(&event_);
        yaml_parser_delete(&parser_);
    }

    Json documents() {
        auto all = Json::array();
        while (advance() != YAML_STREAM_END_EVENT) {
            if (event_.type != YAML_DOCUMENT_START_EVENT) continue;
            advance();
            all.push_back(node(0));
        }
        return all;
    }

private:
    yaml_event_type_t advance() {
        yaml_event_delete(&event_);
        if (yaml_parser_parse(&parser_, &event_) == 0) {
            fail(Errc::bad_input, "{}:{}: the YAML is malformed or truncated", name_, parser_.problem_mark.line + 1);
        }
        return event_.type;
    }

    [[noreturn]] void fail_here(std::string_view cause) const {
        fail(Errc::bad_input, "{}:{}: {}", name_, event_.start_mark.line + 1, cause);
    }

    [[nodiscard]] std::string text() const {
        // A few aliases can stand for more than memory holds.
        if (event_.type != YAML_SCALAR_EVENT) fail_here("YAML aliases and compound keys are not read; save it as JSON");
        return {reinterpret_cast<const char*>(event_.data.scalar.value), event_.data.scalar.length};
    }

    [[nodiscard]] Json scalar() const {
        auto value = text();
        if (event_.data.scalar.style != YAML_PLAIN_SCALAR_STYLE) return value;
        if (is_one_of(lower(value), {"true", "false"})) return lower(value) == "true";
        return is_one_of(lower(value), {"", "~", "null"}) ? Json() : Json(value);
    }

    Json node(std::size_t depth) {
        require_shallow(depth, name_);
        require_few_values(++values_, name_);
        if (event_.type == YAML_SEQUENCE_START_EVENT) {
            auto items = Json::array();
            while (advance() != YAML_SEQUENCE_END_EVENT) items.push_back(node(depth + 1));
            return items;
        }
        if (event_.type != YAML_MAPPING_START_EVENT) return scalar();
        auto fields = Json::object();
        while (advance() != YAML_MAPPING_END_EVENT) {
            const auto key = text();
            // Files that were joined without "---" would otherwise leave only the last.
            if (fields.contains(key)) fail_here("a key is repeated; put a line \"---\" between documents");
            advance();
            fields[key] = node(depth + 1);
        }
        return fields;
    }

    const std::string& name_;
    yaml_parser_t parser_{};
    yaml_event_t event_{};
    std::size_t values_ = 0;
};

}  // namespace

bool is_document(InputFile& file) {
    return file.format() == InputFile::Format::text && (is_json(file.peek_text()) || is_yaml(file.peek_text()));
}

Json read_document(InputFile file, std::size_t limit) {
    const auto name = file.name();
    LineReader lines{std::move(file), limit, limit};
    std::string source;
    while (const auto line = lines.next()) {
        std::string text{*line};
        if (!normalise_text(text)) fail(Errc::bad_input, "{}:{}: the line {}", name, lines.number(), kNotUtf8);
        source.append(text) += '\n';
    }
    const bool is_bracketed = trim(source).starts_with('{') || trim(source).starts_with('[');
    return is_bracketed ? parse_json(source, name) : YamlParser{source, name}.documents();
}

}  // namespace bioeth::reading
