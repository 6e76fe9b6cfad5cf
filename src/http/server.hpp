#pragma once

#include <sys/types.h>

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/temporary_file.hpp"

namespace bioeth::http {

struct Request {
    std::string method;
    /// As sent: percent-escapes are left in both.
    std::string path;
    std::string query;
    /// Names are in lower case. Repeated headers are joined with commas.
    std::map<std::string, std::string> headers;
    std::string body;
    /// Whom limits count this client as: its IPv4 address, or its IPv6 network, such as "2001:db8:0:1::/64".
    std::string peer;
    /// The body, in place of `body`, when Application::spools chose so. Limits count it until the handler returns.
    std::shared_ptr<const TemporaryFile> spooled = {};
    /// Under ServerOptions::names_local_users: who owns the client's socket, if that is on this machine.
    std::optional<uid_t> local_user = {};

    /// Empty when absent.
    [[nodiscard]] std::string header(const std::string& name) const;
};

/// An IP address as Request::peer names it. Nothing for other text.
[[nodiscard]] std::optional<std::string> parse_peer(std::string_view address);

/// A reply's body that is made piece by piece, and so is never whole in memory.
struct Stream {
    std::uint64_t size;
    /// Gives about 1 MB. It is called once the piece before has been written, and not always on the same thread.
    /// If it throws, gives nothing or gives more than is left of `size`, that is logged and the connection is cut.
    /// The Request has gone by then.
    std::function<Bytes()> next;
};

struct Response {
    int status = 200;
    std::string content_type = "application/json";
    std::string body = {};
    std::map<std::string, std::string> headers = {};
    /// Sent in place of `body`.
    std::optional<Stream> stream = {};
};

/// What a server serves. Its functions run on many threads at once.
struct Application {
    std::function<Response(const Request&)> handle;
    /// Makes the reply for a failure: an Error from the other functions, or a request that is malformed or over a
    /// limit.
    std::function<Response(int status, const Error&)> render_error;
    /// Sees a request before its body is read, and gives the largest body to accept. It may refuse by throwing.
    std::function<std::size_t(const Request&)> body_limit = [](const Request&) { return std::size_t{1} << 20; };
    /// Asked after body_limit: whether the body goes to a temporary file, Request::spooled, and not into memory.
    std::function<bool(const Request&)> spools = [](const Request&) { return false; };
};

/// An Error for which the HTTP status is more exact than its kind implies.
class StatusError : public Error {
public:
    StatusError(int status, const std::string& message) : StatusError{status, {errc_of_http_status(status), message}} {}
    StatusError(int status, const Error& cause) : Error{cause}, status_{status} {}

    [[nodiscard]] int status() const { return status_; }

private:
    int status_;
};

/// How many spooled bodies one peer may have at once.
constexpr std::size_t kSpoolsPerPeer = 2;

/// A peer is what Request::peer names. One that passes a limit of its own gets 429 and Reason::rate_limited.
struct ServerOptions {
    /// HOST:PORT, with an IPv6 address in brackets. Port 0 takes a free one.
    std::string listen;
    /// PEM files. With both, the server speaks TLS 1.2 or later and nothing else.
    std::optional<std::string> certificate = {};
    std::optional<std::string> private_key = {};
    /// A further connection takes the place of one of the peer that holds most, if that peer holds at least twice what
    /// the newcomer's then would. Otherwise it gets 503 at once.
    std::size_t most_connections = 256;
    std::size_t header_limit = 16 << 10;
    /// As many again are told that they are refused, and any beyond those are closed without a word.
    std::size_t connections_per_peer = 64;
    /// Of bodies and replies that are whole in memory. A peer's only request always fits.
    std::size_t bytes_per_peer = 64 << 20;
    /// Written and not yet handled, over all peers. The body that would pass it gets 429.
    std::uint64_t most_spooled_bytes = 4'000'000'000;
    /// How long a connection may take to deliver a request's whole header, from its start or from the last reply.
    std::chrono::milliseconds idle_timeout = std::chrono::seconds{10};
    /// Empty for the system's temporary folder.
    fs::path spool_folder = {};
    bool names_local_users = false;
};

/// For a server whose clients may all share an address, as on loopback or behind a reverse proxy: one peer may take
/// all the room, and a proxy's spare connections are kept for longer.
[[nodiscard]] ServerOptions without_peer_limits(ServerOptions options);

/// An HTTP/1.1 server. One thread does all input and output, and each call of the Application has a thread to itself.
class Server {
public:
    /// Takes the port, so that a bad address fails before slow work begins. Clients wait until start().
    explicit Server(const ServerOptions& options);
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    ~Server();

    void start(Application application);
    /// Reads the certificate and key again for new connections, and logs the outcome. If they are bad, the old ones
    /// stay.
    void reload_certificate();
    /// Stops listening, and waits for requests that are under way.
    void stop();

    [[nodiscard]] std::uint16_t port() const;
    [[nodiscard]] std::string url() const;
    [[nodiscard]] bool is_loopback() const;
    /// When the certificate in use ends, in seconds since 1970. Nothing without TLS. Safe to call from any thread.
    [[nodiscard]] std::optional<std::uint64_t> certificate_expiry() const;

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace bioeth::http
