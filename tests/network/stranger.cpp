#include "network/stranger.hpp"

#include "protocol/attestations.hpp"
#include "service/service_call.hpp"

namespace bioeth::test {

using chain::AbiValue;
using namespace protocol;

OutsiderContract::OutsiderContract(const client::Session& deployer) {
    auto code = from_hex(text_of(read_file(BIOETH_OUTSIDER)));
    const auto& hosts = deployer.network().contracts;
    append(code, chain::abi_encode("(address,address)", {hosts.executor, hosts.acl}));
    address_ = deployer.sender().send({{}, code}).created.value();
}

ResultRequest OutsiderContract::call(const client::Session& caller, const std::string& function,
                                     const std::string& types, std::vector<AbiValue> arguments) const {
    auto data = to_bytes(ByteView{keccak256(bytes_of(function + types))}.first(4));
    append(data, chain::abi_encode(types, std::move(arguments)));
    const auto receipt = caller.sender().send({address_, data});
    return {caller.chain().acl.emitted(receipt, "Allowed").fields["handle"].as<Handle>(), receipt.block};
}

ResultRequest OutsiderContract::sprawl(const client::Session& caller, std::uint64_t seed) const {
    constexpr std::uint64_t kSelects = 45;
    return call(caller, "sprawl", "(uint256,uint256)", {seed, kSelects});
}

ResultRequest OutsiderContract::add(const client::Session& caller, const Handle& handle, std::uint64_t addend) const {
    return call(caller, "add", "(bytes32,uint256)", {handle, addend});
}

ResultRequest OutsiderContract::add_to_input(const client::Session& caller, const client::AttestedInputs& input,
                                             std::uint64_t addend) const {
    return call(caller, "addToInput", "(bytes32,bytes,uint256)", {input.handles.at(0), input.proof, addend});
}

std::string loopback_peer(int number) {
    return fmt::format("127.0.0.{}", number);
}

Stranger::Stranger(const Consortium& consortium)
    : cli{consortium.people()}, session{cli.session("outsider")}, coprocessor{consortium.endpoint("coprocessor-1")} {}

Bytes Stranger::send(int peer, const std::string& method, std::string_view path, ByteView body) const {
    return service::call_service(
        coprocessor, {.method = method, .path = std::string{path}, .body = body, .from = loopback_peer(peer)});
}

Bytes Stranger::send_input(int peer, const InputRequest& input) const {
    const auto first = input_handles(session.network(), input.context, input.proven.list).front();
    const auto signature = session.sender().key().sign(input_request(session.network(), first));
    return send(peer, "POST", fmt::format("{}?{}", kInputsRoute, signature.hex()), input.encode());
}

Bytes Stranger::send_questions(int peer, const QuestionRequest& request) const {
    return send(peer, "POST", questions_path(session, request), request.encode());
}

void Stranger::ask_for_result(int peer, const ResultRequest& request) const {
    send(peer, "POST", client::result_path(session.network(), session.sender().key(), request.handle),
         request.encode());
}

DatasetId Stranger::register_dataset(const Digest& dictionary) const {
    const auto name = "stranger-" + to_hex(random_bytes(4));
    session.sender().send(session.chain().registries.newest().call(
        "createDatasetShell",
        {name, session.chain().beacon("PackedBeacon").address(), AbiValue::list({dictionary, std::string{}, Digest{}}),
         AbiValue::list({1, 1, 1, 0, 0}), client::Limits{}.abi(), DatasetId{}, DatasetId{}}));
    return dataset_id(name);
}

void Stranger::put_file(int peer, const DatasetId& dataset, ByteView file) const {
    send(peer, "PUT", fmt::format("{}{}?{}", kFilesRoute, to_hex(sha256(file)), dataset.hex()), file);
}

std::string Stranger::publish(const Arguments& options) const {
    auto name = "stranger-" + to_hex(random_bytes(4));
    const auto as_outsider = [&](Arguments arguments) {
        arguments.insert(arguments.end(), {"--as", "outsider"});
        cli.must(arguments);
    };
    Arguments create{"dataset",
                     "create",
                     name,
                     "--dict",
                     cli.made_up_dictionary(2),
                     "--max-people",
                     "15",
                     "--max-contributors",
                     "1",
                     "--min-contributors",
                     "1",
                     "--allow-exact"};
    create.insert(create.end(), options.begin(), options.end());
    as_outsider(create);
    for (const auto* verb : {"approve", "grant"}) as_outsider({"dataset", verb, name, "outsider"});
    as_outsider({"upload", name, Scratch{}.write("counts.tsv", "variant\tcount\n" + kStrangersVariant + "\t7\n")});
    for (const auto* verb : {"lock", "finalize"}) as_outsider({"dataset", verb, name});
    return name;
}

ResultRequest Stranger::pay_for_query(const std::string& dataset) const {
    const auto found = find_dataset(session, dataset);
    return pay_for(session, found).result;
}

}  // namespace bioeth::test
