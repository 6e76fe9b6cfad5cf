#include "client/operate/installer.hpp"

#include "chain/contract.hpp"

namespace bioeth::client {
namespace {

/// EIP-1014.
chain::Address create2_address(const chain::Address& creator, std::uint64_t salt, ByteView code) {
    Bytes hashed{0xff};
    append(hashed, creator);
    append(hashed, big_endian(salt, sizeof(Digest)));
    append(hashed, keccak256(code));
    return chain::Address::from(ByteView{keccak256(hashed)}.last(sizeof(chain::Address)));
}

}  // namespace

Transact sending_by(const chain::Sender& sender) {
    return [&sender](const chain::Call& call) { return sender.send(call).created; };
}

Bytes creation_code(const std::string& name, std::vector<chain::AbiValue> arguments, const Links& links) {
    auto code = chain::artifact(name).bytecode;
    for (const auto& [stand_in, real] : links) {
        for (auto at = code.begin();
             (at = std::search(at, code.end(), stand_in.bytes.begin(), stand_in.bytes.end())) != code.end();) {
            at = std::ranges::copy(real.bytes, at).out;
        }
    }
    append(code, abi_encode(chain::artifact(name).constructor, chain::AbiValue::list(std::move(arguments))));
    return code;
}

Installer Installer::launch(const Transact& transact, const chain::Address& deployer) {
    const auto code = creation_code("Installer", {deployer});
    const auto launcher = transact({std::nullopt, creation_code("Launcher", {code})}).value();
    return Installer{create2_address(launcher, 0, code), transact};
}

chain::Address Installer::create(const Bytes& code, std::uint64_t salt) const {
    if (transact_)
        transact_({address_, chain::artifact("Installer").encode("create", {big_endian(salt, sizeof(Digest)), code})});
    return create2_address(address_, salt, code);
}

Digest Installer::install(const std::vector<chain::Call>& calls) const {
    std::vector<chain::AbiValue> listed;
    listed.reserve(calls.size());
    for (const auto& call : calls) listed.push_back(chain::AbiValue::list({call.to.value(), call.data}));
    const auto data = chain::artifact("Installer").encode("install", {chain::AbiValue::list(listed)});
    if (transact_) transact_({address_, data});
    return keccak256(ByteView{data}.subspan(4));
}

std::optional<Digest> Installer::installed(const chain::Rpc& rpc) const try {
    if (!rpc.has_code(address_)) return std::nullopt;
    const auto record = chain::Contract{rpc, "Installer", address_}.read("getRecord");
    const auto code = creation_code("Installer", {record["deployer"].as<chain::Address>()});
    if (create2_address(record["launcher"].as<chain::Address>(), 0, code) != address_) return std::nullopt;
    return record["installed"].as<Digest>();
} catch (const Error& error) {
    // Any other contract reverts, or gives nonsense.
    if (error.code() == Errc::unreachable) throw;
    return std::nullopt;
}

}  // namespace bioeth::client
