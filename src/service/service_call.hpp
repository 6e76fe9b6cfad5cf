#pragma once

#include "chain/rpc.hpp"
#include "protocol/routes.hpp"

namespace bioeth::service {

/// Returns the body of a success. A service's failure is thrown as the Error that it had there: as an
/// http::PassingError if it may be over in a moment.
[[nodiscard]] Bytes call_service(const http::Endpoint& service, const http::Call& call);

/// `call`, telling the service of the block that `rpc` expects. A service whose node lags then says so, where it would
/// have refused by an older state.
[[nodiscard]] http::Call naming_block(http::Call call, const chain::Rpc& rpc);

}  // namespace bioeth::service
