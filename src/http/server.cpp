#include "http/server.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include <atomic>
#include <csignal>
#include <list>
#include <thread>

#include "core/log.hpp"
#include "http/exchange.hpp"

namespace bioeth::http {

std::string Request::header(const std::string& name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? "" : found->second;
}

class Server::State {
public:
    explicit State(const ServerOptions& chosen) : options{chosen}, listener{chosen.listen} {
        if (options.certificate.has_value() != options.private_key.has_value()) {
            fail(Errc::bad_input, "TLS needs both a certificate and its private key");
        }
        if (options.certificate) tls = load_tls(*options.certificate, *options.private_key);
        // OpenSSL writes to sockets with no MSG_NOSIGNAL.
        (void)std::signal(SIGPIPE, SIG_IGN);
    }

    void accept_until_stopped() {
        while (true) {
            std::array<pollfd, 2> watched{{{listener.socket.get(), POLLIN, 0}, {stop.get(), POLLIN, 0}}};
            poll(watched.data(), watched.size(), -1);
            if (watched[1].revents != 0) break;
            conversations_.remove_if([](const Conversation& past) { return past.over.load(); });
            Descriptor socket{accept4(listener.socket.get(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK)};
            if (socket.get() >= 0) admit(std::move(socket));
        }
        shutdown(listener.socket.get(), SHUT_RDWR);
        conversations_.clear();
    }

    ServerOptions options;
    Listener listener;
    TlsContext tls;
    Application application;
    Descriptor stop{eventfd(0, EFD_CLOEXEC)};
    std::jthread acceptor;

private:
    struct Conversation {
        std::atomic<bool> over = false;
        std::jthread thread;
    };

    void admit(Descriptor socket) {
        // Turning a client away politely takes a thread too, so past a second limit the socket is simply closed.
        if (conversations_.size() >= 2 * options.most_connections) return;
        const bool crowded = conversations_.size() >= options.most_connections;
        auto& conversation = conversations_.emplace_back();
        conversation.thread = std::jthread{[this, crowded, &conversation, accepted = std::move(socket)]() mutable {
            try {
                Connection connection{std::move(accepted), tls, stop.get()};
                if (crowded) {
                    send_and_close(connection,
                                   application.render_error(503, {Errc::unreachable, "the server is busy"}));
                } else {
                    converse(connection, application, options.header_limit);
                }
            } catch (const std::exception& error) {
                print_to_stderr(fmt::format("a connection was dropped: {}", error.what()));
            }
            conversation.over = true;
        }};
    }

    std::list<Conversation> conversations_;
};

Server::Server(const ServerOptions& options) : state_{std::make_unique<State>(options)} {}

Server::~Server() {
    stop();
}

void Server::start(Application application) {
    state_->application = std::move(application);
    state_->acceptor = std::jthread{[this] { state_->accept_until_stopped(); }};
}

void Server::stop() {
    eventfd_write(state_->stop.get(), 1);
    if (state_->acceptor.joinable()) state_->acceptor.join();
}

std::uint16_t Server::port() const {
    return state_->listener.port;
}

std::string Server::url() const {
    return fmt::format("{}://{}:{}", state_->tls ? "https" : "http", state_->listener.host, port());
}

bool Server::is_loopback() const {
    return state_->listener.loopback;
}

}  // namespace bioeth::http
