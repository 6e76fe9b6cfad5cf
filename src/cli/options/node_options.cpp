#include "cli/options/node_options.hpp"

#include "core/text.hpp"
#include "http/url.hpp"

namespace bioeth::cli {
namespace {

fs::path deployed_copy(const client::Home& home, const protocol::Network& network) {
    return home.path() / "deployments" /
           fmt::format("{}-{}.toml", number_of(network.chain_id), network.contracts.registry.hex());
}

}  // namespace

void NodeOptions::declare(Command verb, const std::string& authority_help) {
    verb.option("--rpc", rpc, "Your JSON-RPC node. The URL stays in your home folder").shown_as("URL");
    verb.option("--rpc-file", rpc_file, "A file that holds that URL, to keep an API key off the command line")
        .shown_as("FILE");
    verb.option("--tls-authority", authority_file, authority_help).shown_as("PEM");
}

std::optional<std::string> NodeOptions::url() const {
    if (rpc && rpc_file) fail(Errc::bad_input, "give --rpc or --rpc-file, and not both");
    if (rpc) http::check_url(*rpc, "--rpc");
    if (!rpc_file) return rpc;
    if (rpc_file->find("://") != std::string::npos)
        fail(Errc::bad_input, "--rpc-file takes the path of a file that holds the URL");
    const auto stored = read_file(*rpc_file);
    auto text = text_of(stored);
    if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
    const auto found = words(text, " \t\r\n");
    const std::string url{found.size() == 1 ? found.front() : ""};
    http::check_url(url, fmt::format("the text of {}", *rpc_file));
    return url;
}

std::string read_authority(const std::optional<std::string>& file) {
    if (!file) return {};
    std::string text{text_of(read_file(*file))};
    if (text.find("BEGIN CERTIFICATE") == std::string::npos || text.find("PRIVATE KEY") != std::string::npos)
        fail(Errc::bad_input, "{} must hold PEM certificates and no private key, since it goes into a file for others",
             *file);
    return text;
}

std::string shareable_url(const std::string& url) {
    const auto parsed = http::Url::parse(url);
    return parsed.is_bare && parsed.is_loopback() ? url : "";
}

void remember_node(const client::Home& home, const protocol::Network& network) {
    (void)home.folder("deployments");
    network.save(deployed_copy(home, network));
}

std::optional<std::string> known_node(const client::Home& home, const protocol::Network& network) {
    for (const auto& path : {home.network_path(), deployed_copy(home, network)}) {
        if (!fs::exists(path)) continue;
        if (auto url = protocol::Network::load(path).rpc; !url.empty()) return url;
    }
    return std::nullopt;
}

}  // namespace bioeth::cli
