#include "http/exchange.hpp"

#include <boost/beast/core/buffers_to_string.hpp>

#include "core/log.hpp"
#include "http/request_reader.hpp"

// GCC 12 miscompiles some temporaries and conditional operands around co_await, so each one here stands alone.

namespace bioeth::http {
namespace {

namespace beast = boost::beast;
namespace wire = beast::http;

/// A reply this small is always sent: a refusal would save nothing, and would hide that the handler has acted.
constexpr std::size_t kSmallReply = 4096;

std::string head_of(const Response& response, bool keep_alive) {
    wire::response_header<> head;
    head.result(static_cast<unsigned>(response.status));
    // Beast writes fields as they are given.
    const auto add = [&](const std::string& name, const std::string& value) {
        ensure((name + value).find_first_of("\r\n") == std::string::npos, "a header is one line");
        head.insert(name, value);
    };
    add("Content-Type", response.content_type);
    add("Content-Length", std::to_string(response.stream ? response.stream->size : response.body.size()));
    add("Connection", keep_alive ? "keep-alive" : "close");
    for (const auto& [name, value] : response.headers) add(name, value);
    return beast::buffers_to_string(wire::fields::writer{head, head.version(), head.result_int()}.get());
}

Response render(const Application& application, const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const StatusError& error) {
        return application.render_error(error.status(), error);
    } catch (const Error& error) {
        return application.render_error(http_status(error.code()), error);
    } catch (const std::exception& error) {
        return application.render_error(500, Error{Errc::internal, error.what()});
    }
}

/// Empty when the stream has failed. Its status has been sent by then, so only the log can say why.
Bytes next_piece(const Stream& stream, std::uint64_t left) {
    try {
        auto piece = stream.next();
        ensure(!piece.empty(), "a stream is no shorter than it announced");
        ensure(piece.size() <= left, "a stream is no longer than it announced");
        return piece;
    } catch (const std::exception& error) {
        log_line(fmt::format("a reply was cut short: {}", error.what()));
        return {};
    }
}

/// The requests and replies of one connection. A step gives false when the connection is over.
class Conversation {
public:
    Conversation(Connection& connection, Site& site)
        : connection_{connection}, site_{site}, reader_{connection, site} {}

    awaitable<bool> open() {
        connection_.idle_for(site_.options.idle_timeout);
        return connection_.handshake();
    }

    awaitable<bool> exchange() {
        Claims claims{connection_, site_};
        Response response;
        std::optional<Method> method;
        std::exception_ptr failure;
        try {
            method = co_await answer(claims, response);
        } catch (const std::exception&) {
            failure = std::current_exception();
        }
        if (!method) {
            co_await claims.give_back();
            if (failure) co_await refuse_and_close(failure);
            co_return false;
        }

        const bool keep_alive = reader_.keep_alive() && !connection_.is_winding_down();
        const bool sent = co_await send(response, keep_alive, *method);
        // A stream may own a file or a connection to a database, and closing those can block.
        const std::function<void()> close = [&] { response.stream.reset(); };
        if (response.stream) co_await site_.work_for(connection_, close);
        if (sent && connection_.is_winding_down()) co_await connection_.drain();
        connection_.idle_for(site_.options.idle_timeout);
        co_return sent&& keep_alive;
    }

    awaitable<void> refuse_and_close(const std::exception_ptr& failure) {
        Response response;
        const std::function<void()> word = [&] { response = render(site_.application, failure); };
        co_await site_.work_for(connection_, word);
        const bool sent = co_await send(response, false, Method::other);
        if (sent) co_await connection_.drain();
    }

private:
    enum class Method { head, other };

    /// Reads a request and has it handled. Then `claims` has the reply alone. Gives nothing if no request came.
    awaitable<std::optional<Method>> answer(Claims& claims, Response& response) {
        Request request;
        const bool whole = co_await reader_.read(request, claims);
        if (!whole || !connection_.is_open()) co_return std::nullopt;

        Response made;
        const std::function<void()> handle = [&] {
            request.spooled = claims.file();
            try {
                made = site_.application.handle(request);
            } catch (const std::exception&) {
                made = render(site_.application, std::current_exception());
            }
            request.spooled.reset();
            std::string{}.swap(request.body);
        };
        co_await site_.work_for(connection_, handle);
        co_await claims.give_back();
        if (made.body.size() > kSmallReply) claims.hold_in_memory(made.body.size());
        response = std::move(made);
        co_return request.method == "HEAD" ? Method::head : Method::other;
    }

    awaitable<bool> send(const Response& response, bool keep_alive, Method method) {
        const auto head = head_of(response, keep_alive);
        connection_.allow(kPatience);
        const bool sent = co_await connection_.write(head);
        if (!sent || method == Method::head) co_return sent;
        if (response.stream) co_return co_await send_pieces(*response.stream);
        co_return co_await connection_.write(response.body);
    }

    awaitable<bool> send_pieces(const Stream& stream) {
        for (auto left = stream.size; left > 0;) {
            Bytes piece;
            const std::function<void()> ask = [&] { piece = next_piece(stream, left); };
            co_await site_.work_for(connection_, ask);
            if (piece.empty()) co_return false;
            const auto text = text_of(piece);
            const bool sent = co_await connection_.write(text);
            if (!sent) co_return false;
            left -= piece.size();
        }
        co_return true;
    }

    Connection& connection_;
    Site& site_;
    RequestReader reader_;
};

}  // namespace

awaitable<void> converse(Connection& connection, Site& site) {
    Conversation conversation{connection, site};
    bool open = co_await conversation.open();
    while (open) open = co_await conversation.exchange();
}

awaitable<void> turn_away(Connection& connection, Site& site, const std::exception_ptr& refusal) {
    Conversation conversation{connection, site};
    const bool open = co_await conversation.open();
    if (open) co_await conversation.refuse_and_close(refusal);
}

}  // namespace bioeth::http
