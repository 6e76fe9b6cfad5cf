#include "client/network/session.hpp"

#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"

namespace bioeth::client {
namespace {

using namespace protocol;

std::string stamp_of(const fs::path& path) {
    return fmt::format("{} {}", fs::file_size(path), fs::last_write_time(path).time_since_epoch().count());
}

/// A damaged dictionary could give a wrong count, so files are hashed at each use. For a large one that would cost
/// more than the query, and it is enough that nothing has written to it since it was checked.
bool is_whole(const fs::path& path, const fs::path& stamp, const Digest& digest) {
    constexpr std::uintmax_t kLargestHashed = 32 << 20;
    if (!fs::exists(path)) return false;
    if (fs::file_size(path) <= kLargestHashed) return sha256(read_file(path)) == digest;
    return fs::exists(stamp) && text_of(read_file(stamp)) == stamp_of(path);
}

}  // namespace

Session::Session(Home home, std::string account, Tiers tiers, Notify notify)
    : home_{std::move(home)},
      account_{std::move(account)},
      tiers_{tiers},
      notify_{std::move(notify)},
      deployment_{home_.network()},
      coprocessors_{deployment_, authority(), notify_} {
    home_.expect_own_blocks(deployment_.rpc, network().chain_id);
}

const chain::Sender& Session::sender() const {
    const std::lock_guard lock{loading_};
    if (!sender_) sender_.emplace(home_.sender(account_, deployment_.rpc, network().chain_id, network().confirmations));
    return *sender_;
}

const PublicKeys& Session::keys() const {
    const std::lock_guard lock{loading_};
    if (!keys_)
        keys_.emplace(deployment_.key_manifest_digest(),
                      [this](const Digest& digest) { return read_file(cached_file(digest)); });
    return *keys_;
}

KeyParties Session::key_parties() const {
    return {deployment_, {keys().manifest().parties, keys().manifest().tolerated}, authority(), notify_};
}

fs::path Session::cached_file(const Digest& digest, const std::function<void(const Bytes&)>& validate) const {
    // A stranger may name any file as a dictionary, so files that were validated are kept apart from the rest.
    auto path = home_.folder("cache") / (to_hex(digest) + (validate ? ".valid" : ""));
    const auto stamp = fs::path{path} += ".stamp";
    if (is_whole(path, stamp, digest)) return path;
    const auto file = coprocessors_.file(digest);
    if (validate) validate(file);
    write_file(path, file);
    write_file(stamp, bytes_of(stamp_of(path)));
    return path;
}

InputRequest Session::prove_inputs(const chain::Address& contract, const DatasetId& dataset,
                                   const std::vector<Bytes>& values, bool lookup) const {
    InputContext context{contract, address(), dataset, lookup};
    std::vector<fhe::Word> digits;
    for (const auto& value : values) {
        context.types.push_back(type_with_bits(8 * value.size()));
        for (auto byte = value.rbegin(); byte != value.rend(); ++byte) {
            for (unsigned shift = 0; shift < 8; shift += fhe::kDigitBits) digits.push_back(*byte >> shift & 3U);
        }
    }
    return {context,
            keys().crs(context.proof_shape()).encrypt(keys().key(), digits, input_binding(network(), context))};
}

AttestedInputs Session::attest_inputs(const InputRequest& request) const {
    const auto& context = request.context;
    auto handles = input_handles(network(), context, request.proven.list);
    if (context.lookup) {
        const auto commitment = deployment_.table_shape(context.contract, context.dataset).commitment;
        handles.push_back(answer_handle(network(), context.contract, context.dataset, commitment, handles.front()));
    }
    const auto signatures = coprocessors_.attest(signed_path(kInputsRoute, handles.front()), request.encode(),
                                                 input_attestation(network(), context, handles));
    return {handles, input_proof(handles, signatures)};
}

std::vector<AttestedInputs> Session::attest_questions(const QuestionRequest& request) const {
    const auto& context = request.input.context;
    const auto commitment = deployment_.table_shape(context.contract, context.dataset).commitment;
    std::vector<AttestedInputs> questions;
    std::vector<Digest> digests;
    const auto inputs = input_handles(network(), context, request.input.proven.list);
    for (const auto& index : question_handles(network(), inputs, request.difference)) {
        questions.push_back({{index, answer_handle(network(), context.contract, context.dataset, commitment, index)}});
        digests.push_back(input_attestation(network(), context, questions.back().handles));
    }
    const auto signatures =
        coprocessors_.attest_each(signed_path(kQuestionsRoute, questions[0].handles[0]), request.encode(), digests);
    for (std::size_t i = 0; i < questions.size(); ++i)
        questions[i].proof = input_proof(questions[i].handles, signatures[i]);
    return questions;
}

void Session::announce_pad(const InputRequest& pad) const {
    const auto handle = input_handles(network(), pad.context, pad.proven.list).front();
    coprocessors_.deliver("POST", signed_path(kPadsRoute, handle), pad.encode());
}

std::string Session::signed_path(std::string_view route, const Handle& first) const {
    return fmt::format("{}?{}", route, sender().key().sign(input_request(network(), first)).hex());
}

}  // namespace bioeth::client
