#pragma once

#include <sys/types.h>

#include <boost/asio/ip/tcp.hpp>
#include <optional>

namespace bioeth::http {

/// The user whose socket on this machine is connected from `client` to `server`, as the kernel has it. Nothing if there
/// is no such socket, if its owner has closed it, or if the kernel does not say.
[[nodiscard]] std::optional<uid_t> local_user_of(const boost::asio::ip::tcp::endpoint& client,
                                                 const boost::asio::ip::tcp::endpoint& server);

}  // namespace bioeth::http
