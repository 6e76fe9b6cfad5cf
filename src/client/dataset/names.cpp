// Which version a name stands for.

#include "client/dataset/dataset.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

bool names_one_version(const std::string& name) {
    return name.find('@') != std::string::npos;
}

[[noreturn]] void fail_unnamed(const std::string& name) {
    throw Error{Errc::bad_input,
                fmt::format("there is no dataset named '{}'; see `bioeth dataset list`", printable(name)),
                Reason::dataset_unknown};
}

/// The version that NAME@2 is, or the first that had a plain name.
Dataset named_exactly(const Session& session, const std::string& name) try {
    const auto at = name.find('@');
    auto first = read_dataset(session, protocol::dataset_id(name.substr(0, at)));
    if (at == std::string::npos) return first;
    const auto versions = session.chain().registries.versions_of(first.version.line);
    const auto number = parse_digits(name.substr(at + 1)).value_or(0);
    if (number == 0 || number > versions.size()) fail_unnamed(name);
    return read_dataset(session, versions[number - 1]);
} catch (const Error& error) {
    if (error.reason() != Reason::dataset_unknown) throw;
    fail_unnamed(name);
}

Dataset version_of(const Session& session, const Dataset& known, const protocol::DatasetId& id) {
    return id == known.id ? known : read_dataset(session, id);
}

/// False if the node does not say.
bool has_been_replaced(const Session& session, const Dataset& dataset) try {
    return session.chain().registries.read(dataset.id).version.current != dataset.version.current;
} catch (const Error&) {
    return false;
}

}  // namespace

Dataset find_dataset(const Session& session, const std::string& name) {
    auto first = named_exactly(session, name);
    if (names_one_version(name) || first.version.newest == first.id) return first;
    if (auto newest = read_dataset(session, first.version.newest); newest.name == name && !newest.is_replaced())
        return newest;
    if (auto current = version_of(session, first, first.version.current); current.name == name) return current;
    // The line has gone on under another name. A script that retires the old one must not hit the new.
    auto versions = find_versions(session, name);
    return *std::ranges::find(versions.rbegin(), versions.rend(), name, &Dataset::name);
}

Dataset find_open_version(const Session& session, const std::string& name) {
    auto named = find_dataset(session, name);
    if (names_one_version(name)) return named;
    auto newest = version_of(session, named, named.version.newest);
    return newest.stage < Stage::finalized ? newest : named;
}

Dataset find_current_version(const Session& session, const std::string& name) {
    auto dataset = named_exactly(session, name);
    if (names_one_version(name)) return dataset;
    // On released contracts, each version leads only to the next.
    while (!dataset.superseded_by.is_zero())
        dataset = read_dataset(session, dataset.is_replaced() ? dataset.version.current : dataset.superseded_by);
    if (dataset.name != name)
        session.notify()(fmt::format("{} is deprecated; using its current version, {}", name, dataset.name));
    return dataset;
}

void ask_current_version(const Session& session, const std::string& name,
                         const std::function<void(const Dataset&)>& ask) {
    for (auto dataset = find_current_version(session, name);; dataset = find_current_version(session, name)) {
        try {
            return ask(dataset);
        } catch (const Error&) {
            if (names_one_version(name) || !has_been_replaced(session, dataset)) throw;
        }
    }
}

std::vector<Dataset> find_versions(const Session& session, const std::string& name) {
    auto first = named_exactly(session, name);
    if (names_one_version(name)) return {first};
    std::vector<Dataset> versions;
    for (const auto& id : session.chain().registries.versions_of(first.version.line))
        versions.push_back(version_of(session, first, id));
    return versions;
}

}  // namespace bioeth::client
