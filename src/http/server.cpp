#include "http/server.hpp"

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/ssl/context.hpp>
#include <csignal>
#include <thread>

#include "core/log.hpp"
#include "http/crowd.hpp"
#include "http/exchange.hpp"

namespace bioeth::http {
namespace {

using boost::system::error_code;

/// A worker ends after one to two such spans without a job.
constexpr std::chrono::seconds kWorkerIdleTime{5};
/// Accepting fails when descriptors run out, and trying again at once would spin.
constexpr std::chrono::milliseconds kPauseAfterFailedAccept{50};

void report_drop(const std::exception_ptr& failure) {
    try {
        if (failure) std::rethrow_exception(failure);
    } catch (const std::exception& error) {
        print_to_stderr(fmt::format("a connection was dropped: {}", error.what()));
    }
}

}  // namespace

std::string Request::header(const std::string& name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? "" : found->second;
}

std::optional<std::string> parse_peer(std::string_view address) {
    boost::system::error_code problem;
    const auto parsed = asio::ip::make_address(std::string{address}, problem);
    return problem ? std::nullopt : std::optional{peer_of(parsed)};
}

ServerOptions without_peer_limits(ServerOptions options) {
    options.connections_per_peer = options.most_connections;
    options.bytes_per_peer = SIZE_MAX;
    options.idle_timeout = kPatience;
    return options;
}

/// Once it has started, whatever changes here belongs to its one thread, and so needs no lock.
class Server::State {
public:
    explicit State(const ServerOptions& options)
        : acceptor_{listen_on(io_, options.listen)},
          endpoint_{acceptor_.local_endpoint()},
          site_{options},
          certificate_{options.certificate},
          private_key_{options.private_key},
          crowd_{options} {
        if (options.certificate.has_value() != options.private_key.has_value()) {
            fail(Errc::bad_input, "TLS needs both a certificate and its private key");
        }
        if (options.certificate) use(load_tls(*options.certificate, *options.private_key));
        // Asio's writes raise no SIGPIPE, but a service must also outlive the reader of its log.
        (void)std::signal(SIGPIPE, SIG_IGN);
    }

    /// No thread starts before this, so all of them inherit the signals that the caller has blocked by now.
    void start(Application application) {
        site_.application = std::move(application);
        accept_next();
        dismiss_workers_later();
        thread_ = std::jthread{[this] {
            io_.run();
            site_.workers.dismiss_idle_for({});
        }};
    }

    void reload_certificate() try {
        if (!certificate_ || !private_key_) return log_line("there is no certificate to read again");
        asio::post(io_, [this, renewed = load_tls(*certificate_, *private_key_)] {
            use(renewed);
            log_line("the certificate was read again");
        });
    } catch (const Error& error) {
        log_line(fmt::format("the old certificate stays: {}", error.what()));
    }

    /// The thread runs out of work when the last connection has ended.
    void stop() {
        asio::post(io_, [this] {
            acceptor_.close();
            dismissal_.cancel();
            crowd_.wind_down();
        });
        if (thread_.joinable()) thread_.join();
    }

    [[nodiscard]] const tcp::endpoint& endpoint() const { return endpoint_; }
    [[nodiscard]] bool has_tls() const { return certificate_.has_value(); }
    [[nodiscard]] std::uint64_t expiry() const { return expiry_; }

private:
    void use(TlsContext tls) {
        std::tm end{};
        ASN1_TIME_to_tm(X509_get0_notAfter(SSL_CTX_get0_certificate(tls->native_handle())), &end);
        expiry_ = static_cast<std::uint64_t>(timegm(&end));
        tls_ = std::move(tls);
    }

    void accept_next() {
        acceptor_.async_accept([this](error_code problem, tcp::socket socket) {
            if (!acceptor_.is_open()) return;
            if (problem) {
                pause_.expires_after(kPauseAfterFailedAccept);
                return pause_.async_wait([this](error_code) { accept_next(); });
            }
            try {
                admit(std::move(socket));
            } catch (const std::exception&) {
                report_drop(std::current_exception());
            }
            accept_next();
        });
    }

    void admit(tcp::socket socket) {
        const auto place = crowd_.admit(std::move(socket), tls_);
        if (!place) return;
        auto& [connection, standing, refusal] = **place;
        auto visit = refusal ? turn_away(connection, site_, refusal) : converse(connection, site_);
        asio::co_spawn(io_, std::move(visit), [this, place](const std::exception_ptr& failure) {
            report_drop(failure);
            crowd_.remove(*place);
        });
    }

    void dismiss_workers_later() {
        dismissal_.expires_after(kWorkerIdleTime);
        dismissal_.async_wait([this](error_code) {
            site_.workers.dismiss_idle_for(kWorkerIdleTime);
            if (acceptor_.is_open()) dismiss_workers_later();
        });
    }

    asio::io_context io_;
    tcp::acceptor acceptor_;
    tcp::endpoint endpoint_;
    Site site_;
    const std::optional<std::string> certificate_;
    const std::optional<std::string> private_key_;
    TlsContext tls_;
    std::atomic<std::uint64_t> expiry_ = 0;
    Crowd crowd_;
    asio::steady_timer pause_{io_};
    asio::steady_timer dismissal_{io_};
    std::jthread thread_;
};

Server::Server(const ServerOptions& options) : state_{std::make_unique<State>(options)} {}

Server::~Server() {
    stop();
}

void Server::start(Application application) {
    state_->start(std::move(application));
}

void Server::reload_certificate() {
    state_->reload_certificate();
}

void Server::stop() {
    state_->stop();
}

std::uint16_t Server::port() const {
    return state_->endpoint().port();
}

std::string Server::url() const {
    const auto address = state_->endpoint().address();
    const auto host = address.is_v6() ? "[" + address.to_string() + "]" : address.to_string();
    return fmt::format("{}://{}:{}", state_->has_tls() ? "https" : "http", host, port());
}

std::optional<std::uint64_t> Server::certificate_expiry() const {
    return state_->has_tls() ? std::optional{state_->expiry()} : std::nullopt;
}

bool Server::is_loopback() const {
    return state_->endpoint().address().is_loopback();
}

}  // namespace bioeth::http
