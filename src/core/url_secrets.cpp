#include "core/url_secrets.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace bioeth {
namespace {

constexpr std::string_view kAfterScheme = "://";
constexpr std::string_view kHidden = "...";

bool looks_like_key(std::string_view label) {
    constexpr std::size_t kShortest = 16;
    return label.size() >= kShortest && std::ranges::any_of(label, is_digit);
}

/// What follows a URL's scheme, in the three parts that matter here.
struct Pieces {
    explicit Pieces(std::string_view text) {
        const auto end = std::min(text.find_first_of("/?#"), text.size());
        const auto start = text.substr(0, end).rfind('@') + 1;
        credentials = text.substr(0, start);
        host = text.substr(start, end - start);
        rest = text.substr(end);
    }

    std::string_view credentials;
    /// With its port.
    std::string_view host;
    std::string_view rest;
};

}  // namespace

std::string without_keys(std::string_view host) {
    const auto name = host.substr(0, host.find(':'));
    std::vector<std::string> labels;
    for (const auto label : split(name, '.')) labels.emplace_back(looks_like_key(label) ? kHidden : label);
    return join(labels, ".").append(host.substr(name.size()));
}

std::string without_url_secrets(std::string_view text) {
    std::string shown;
    for (auto at = text.find(kAfterScheme); at != std::string_view::npos; at = text.find(kAfterScheme)) {
        shown += text.substr(0, at + kAfterScheme.size());
        text.remove_prefix(at + kAfterScheme.size());
        const auto url = text.substr(0, text.find_first_of(" \t\n'\"`"));
        const Pieces pieces{url};
        shown += without_keys(pieces.host);
        shown += pieces.rest.size() > 1 ? "/" + std::string{kHidden} : std::string{pieces.rest};
        text.remove_prefix(url.size());
    }
    return shown.append(text);
}

std::string without_secrets_of(std::string_view url, std::string_view text) {
    constexpr std::size_t kShortest = 6;
    const auto scheme_end = url.find(kAfterScheme);
    const Pieces pieces{scheme_end == std::string_view::npos ? url : url.substr(scheme_end + kAfterScheme.size())};
    auto secrets = words(pieces.host, ".:");
    std::erase_if(secrets, [](auto label) { return !looks_like_key(label); });
    for (const auto part : {pieces.credentials, pieces.rest})
        std::ranges::copy(words(part, ":@/?&=#"), std::back_inserter(secrets));
    auto shown = without_url_secrets(text);
    for (const auto secret : secrets) {
        while (secret.size() >= kShortest && shown.find(secret) != std::string::npos)
            shown.replace(shown.find(secret), secret.size(), kHidden);
    }
    return shown;
}

}  // namespace bioeth
