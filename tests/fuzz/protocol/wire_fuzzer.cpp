// What anyone can send to a service, and what a service can send back.

#include <sys/socket.h>

#include <boost/asio/co_spawn.hpp>

#include "http/exchange.hpp"
#include "mutation.hpp"
#include "protocol/batch_messages.hpp"
#include "protocol/holding_messages.hpp"
#include "protocol/pads.hpp"
#include "protocol/seen_roster.hpp"

using namespace bioeth;
using namespace bioeth::protocol;

namespace {

template <typename Message>
void decode(const Message& valid, ByteView edits) {
    fuzz::may_refuse([&] {
        const auto again = Message::decode(fuzz::edited(valid.encode(), edits)).encode();
        ensure(again == Message::decode(again).encode(), "decoding undoes encoding");
    });
}

void serve(ByteView edits) {
    const auto requests =
        fuzz::edited(to_bytes(bytes_of("POST /a?b HTTP/1.1\r\nHost: h\r\nContent-Length: 3\r\n\r\nabc"
                                       "PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n")),
                     edits);
    std::array<int, 2> ends{};
    ensure(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) == 0, "there is a socket pair");
    const Descriptor client{ends[0]};
    client.write_all(requests, "the socket");
    shutdown(client.get(), SHUT_WR);
    boost::asio::io_context io;
    http::Connection connection{{io, http::tcp::v4(), ends[1]}, {}};
    http::Site site{.options = {.header_limit = 64},
                    .application = {.handle = [](const http::Request&) { return http::Response{}; },
                                    .render_error =
                                        [](int status, const Error& error) {
                                            ensure(status != 500, error.what());
                                            return http::Response{status};
                                        },
                                    .spools = [](const http::Request& request) { return request.query == "c"; }}};
    co_spawn(io, converse(connection, site), [](const std::exception_ptr& failure) {
        if (failure) std::rethrow_exception(failure);
    });
    io.run();
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const ByteView edits{data, size};
    decode(InputRequest{{.types = {ValueType::u32, ValueType::u8}}, {fhe::CompactList{20}, Bytes(40)}}, edits);
    decode(ProvenQuestions{{{.lookup = true, .types = {ValueType::u32}}, {fhe::CompactList{16}, Bytes(40)}}, Bytes(4)},
           edits);
    const Bytes sealing_key(40);
    const PadTerms terms{.epoch = 1, .digits = 32, .sealed_to = sha256(sealing_key)};
    decode(PadRequest{terms, sealing_key}, edits);
    decode(PadReply{Bytes(40), std::vector<Digest>(3)}, edits);
    decode(QuestionRequest{{terms, {fhe::CompactList{32}}, std::vector<chain::Signature>(2)},
                           {{0, Bytes(4)}, {1, Bytes(4)}}},
           edits);
    decode(RowRequest{{}, 0, {fhe::CompactList{fhe::kRingSize}, Bytes(40)}}, edits);
    decode(TableRequest{.rows = std::vector<Digest>(3)}, edits);
    decode(UploadStart{}, edits);
    decode(UploadPart{.pieces = {{PieceKind::heads, 1, Bytes(40)}, {PieceKind::proof, 2, Bytes(8)}}}, edits);
    decode(BatchRequest{}, edits);
    decode(HoldingsRequest{}, edits);
    decode(Holdings{.held = std::vector<chain::Address>(2), .kernel = "kernel"}, edits);
    decode(CopyRequest{}, edits);
    decode(SeenRoster{.accounts = std::vector<chain::Address>(2)}, edits);
    decode(TableIndex{std::vector<Digest>(2)}, edits);
    decode(SumRequest{}, edits);
    decode(SumReply{}, edits);
    decode(ResultRequest{}, edits);
    decode(ResultReply{.ciphertext = Bytes(40)}, edits);
    decode(DecryptRequest{.permit = {Bytes(32), std::vector<chain::Address>(2)},
                          .coprocessor_signatures = std::vector<chain::Signature>(2)},
           edits);
    decode(DecryptReply{Bytes(40)}, edits);
    serve(edits);
    return 0;
}
