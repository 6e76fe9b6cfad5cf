#pragma once

#include "ceremony/secret_keys.hpp"

// The public keys whose masks are stored with them. Each row is opened as mask × key + noise + message.

namespace bioeth::ceremony {

// These three give a stored form.
[[nodiscard]] Bytes make_public_key(Party& party, const SecretKeys& secrets);
[[nodiscard]] Bytes make_upload_key(Party& party, const SecretKeys& secrets);
[[nodiscard]] Bytes make_switching_key(Party& party, const SecretKeys& secrets);

/// The start of a server key: those of the trace's eleven steps and then of the scheme switch, as one GLWE a level.
[[nodiscard]] Bytes make_trace_keys(Party& party, const SecretKeys& secrets);

}  // namespace bioeth::ceremony
