#pragma once

#include <string>
#include <string_view>

// Hosted nodes put an API key in their URL: in its path, its query, its password, or even its host name.

namespace bioeth {

/// `host` with "..." for each label that looks like a key.
[[nodiscard]] std::string without_keys(std::string_view host);
/// `text` with every URL in it cut to its scheme, host and port.
[[nodiscard]] std::string without_url_secrets(std::string_view text);
/// The same, and with no part of `url` that could be a key, wherever it stands. A node may quote its own.
[[nodiscard]] std::string without_secrets_of(std::string_view url, std::string_view text);

}  // namespace bioeth
