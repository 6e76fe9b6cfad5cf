#include "http/local_user.hpp"

#include <linux/inet_diag.h>
#include <linux/netlink.h>
#include <linux/sock_diag.h>

#include <cstring>

#include "core/files.hpp"

// sock_diag(7) describes the request and its reply.

namespace bioeth::http {
namespace {

using boost::asio::ip::tcp;

template <typename Body>
struct Message {
    nlmsghdr head;
    Body body;
};

void copy_address(const tcp::endpoint& endpoint, void* words) {
    const auto copy = [words](const auto& bytes) { std::memcpy(words, bytes.data(), bytes.size()); };
    endpoint.address().is_v4() ? copy(endpoint.address().to_v4().to_bytes())
                               : copy(endpoint.address().to_v6().to_bytes());
}

}  // namespace

std::optional<uid_t> local_user_of(const tcp::endpoint& client, const tcp::endpoint& server) {
    Message<inet_diag_req_v2> request{};
    request.head = {.nlmsg_len = sizeof request, .nlmsg_type = SOCK_DIAG_BY_FAMILY, .nlmsg_flags = NLM_F_REQUEST};
    request.body.sdiag_family = static_cast<std::uint8_t>(client.protocol().family());
    request.body.sdiag_protocol = IPPROTO_TCP;
    auto& wanted = request.body.id;
    wanted.idiag_sport = htons(client.port());
    wanted.idiag_dport = htons(server.port());
    copy_address(client, wanted.idiag_src);
    copy_address(server, wanted.idiag_dst);
    std::ranges::fill(wanted.idiag_cookie, INET_DIAG_NOCOOKIE);

    const Descriptor kernel{socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_SOCK_DIAG)};
    Message<inet_diag_msg> reply{};
    // The reply is there as soon as the request has been sent.
    if (send(kernel.get(), &request, sizeof request, 0) < 0 ||
        recv(kernel.get(), &reply, sizeof reply, MSG_DONTWAIT) != sizeof reply ||
        reply.head.nlmsg_type != SOCK_DIAG_BY_FAMILY)
        return std::nullopt;
    // A closed socket has no inode and passes for root's. Once it has gone, a listener on its port is given instead.
    if (reply.body.idiag_inode == 0 || reply.body.id.idiag_dport != wanted.idiag_dport) return std::nullopt;
    return reply.body.idiag_uid;
}

}  // namespace bioeth::http
