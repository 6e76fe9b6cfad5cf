#include "http/request_reader.hpp"

#include <cctype>

// GCC 12 miscompiles some temporaries and conditional operands around co_await, so each one here stands alone.

namespace bioeth::http {
namespace {

namespace beast = boost::beast;
namespace wire = beast::http;

constexpr std::size_t kReadForParser = 1 << 16;
/// A body's memory is touched this far ahead of what has arrived, so that merely announcing a large one costs little.
constexpr std::size_t kReadForBody = 1 << 18;
/// What a spooled body gathers in memory between writes.
constexpr std::size_t kSpoolPiece = 1 << 18;
/// The parser sets no bound on a chunk's header, nor on trailers.
constexpr std::size_t kLongestLine = 1 << 17;
/// How far chunks' headers may outweigh their data. They count towards no other limit, and so could go on for ever.
constexpr std::size_t kMostSpareFraming = 1 << 20;
/// Beast 1.81 fails an assertion, and so ends the process, if it is twice shown less of a last chunk than this.
constexpr std::string_view kShortestLastChunk = "0\r\n\r\n";
constexpr std::string_view kGoOn = "HTTP/1.1 100 Continue\r\n\r\n";

Request request_of(const wire::request_header<>& head, const std::string& peer) {
    const std::string target{head.target()};
    const auto mark = target.find('?');
    Request request{std::string{head.method_string()}, target.substr(0, mark),
                    mark == std::string::npos ? "" : target.substr(mark + 1)};
    for (const auto& field : head) {
        std::string name{field.name_string()};
        std::ranges::transform(name, name.begin(), [](unsigned char letter) { return std::tolower(letter); });
        auto& value = request.headers[name];
        value += (value.empty() ? "" : ",") + std::string{field.value()};
    }
    request.peer = peer;
    return request;
}

[[noreturn]] void refuse_large_headers() {
    throw StatusError{431, "the request's headers are too large"};
}

}  // namespace

awaitable<bool> RequestReader::read(Request& request, Claims& claims) {
    Parser parser;
    const bool has_head = co_await read_head(parser);
    if (!has_head) co_return false;
    request = request_of(parser.get(), connection_.peer());
    if (site_.options.names_local_users) request.local_user = connection_.local_user();
    keep_alive_ = parser.keep_alive();
    connection_.allow(kPatience);

    const auto length = parser.content_length().value_or(0);
    std::size_t limit = 0;
    bool spools = false;
    const std::function<void()> ask = [&] {
        limit = site_.application.body_limit(request);
        if (length > limit) throw StatusError{413, fmt::format("the request's body is larger than {} bytes", limit)};
        spools = site_.application.spools(request);
    };
    co_await site_.work_for(connection_, ask);
    parser.body_limit(limit);
    if (spools) {
        co_await claims.open_spool();
    } else {
        claims.hold_in_memory(length);
    }

    if (request.header("expect") == "100-continue") {
        const bool sent = co_await connection_.write(kGoOn);
        if (!sent) co_return false;
    }
    if (parser.chunked()) co_return co_await read_chunks(parser, claims, request.body);
    if (spools) co_return co_await spool_exactly(length, claims);
    co_return co_await read_exactly(length, request.body);
}

awaitable<bool> RequestReader::read_head(Parser& parser) {
    parser.header_limit(static_cast<std::uint32_t>(site_.options.header_limit));
    parser.body_limit(UINT64_MAX);
    std::size_t parsed = 0;
    while (true) {
        parsed += parse_pending(parser);
        // The parser allows its limit for the request line and again for the fields, but forgets the fields of
        // earlier reads. Sent a line at a time, they would have no bound.
        if (parsed > 2 * site_.options.header_limit) refuse_large_headers();
        if (parser.is_header_done()) co_return true;
        const bool more = co_await read_more();
        if (!more) co_return false;
    }
}

awaitable<bool> RequestReader::read_chunks(Parser& parser, Claims& claims, std::string& body) {
    parser.eager(true);
    const bool spools = claims.file() != nullptr;
    auto& gathered = parser.get().body();
    std::size_t parsed = 0;
    std::size_t spooled = 0;
    while (true) {
        if (pending_.size() >= kShortestLastChunk.size()) parsed += parse_pending(parser);
        const auto data = spooled + gathered.size();
        if (parsed - data > data + kMostSpareFraming) {
            throw StatusError{400, "malformed HTTP: the chunks are mostly headers"};
        }
        if (!spools) claims.hold_in_memory(gathered.size());
        if (spools && (gathered.size() >= kSpoolPiece || parser.is_done())) {
            spooled = data;
            co_await claims.spool(gathered);
        }
        if (parser.is_done()) break;
        if (pending_.size() > kLongestLine) throw StatusError{400, "malformed HTTP: a line is too long"};
        const bool more = co_await read_more();
        if (!more) co_return false;
    }
    body = std::move(gathered);
    co_return true;
}

awaitable<bool> RequestReader::spool_exactly(std::size_t length, Claims& claims) {
    std::string piece;
    for (auto left = length; left > 0;) {
        const auto size = std::min(left, kSpoolPiece);
        const bool whole = co_await read_exactly(size, piece);
        if (!whole) co_return false;
        co_await claims.spool(piece);
        left -= size;
    }
    co_return true;
}

/// A body of known length needs no parsing, so it goes from the socket straight to its place.
awaitable<bool> RequestReader::read_exactly(std::size_t length, std::string& body) {
    body.reserve(length);
    body.assign(static_cast<const char*>(pending_.data().data()), std::min(length, pending_.size()));
    pending_.consume(body.size());
    for (auto filled = body.size(); filled < length;) {
        body.resize(std::min(length, filled + kReadForBody));
        const auto space = asio::buffer(body) + filled;
        const auto size = co_await connection_.read_some(space);
        if (size == 0) co_return false;
        filled += size;
    }
    co_return true;
}

awaitable<bool> RequestReader::read_more() {
    const auto space = pending_.prepare(kReadForParser);
    const auto size = co_await connection_.read_some(space);
    pending_.commit(size);
    co_return size > 0;
}

std::size_t RequestReader::parse_pending(Parser& parser) {
    beast::error_code problem;
    std::size_t taken = 0;
    try {
        if (pending_.size() > 0) taken = parser.put(pending_.data(), problem);
    } catch (const std::length_error&) {
        // A trailer of more than 64 kB.
        refuse_large_headers();
    }
    pending_.consume(taken);
    if (problem == wire::error::header_limit) refuse_large_headers();
    if (problem == wire::error::body_limit) throw StatusError{413, "the request's body is too large"};
    if (problem && problem != wire::error::need_more) throw StatusError{400, "malformed HTTP: " + problem.message()};
    return taken;
}

}  // namespace bioeth::http
