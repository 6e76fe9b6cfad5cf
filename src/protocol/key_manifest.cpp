#include "protocol/key_manifest.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"

namespace bioeth::protocol {
namespace {

constexpr std::string_view kRowProofFormat = "bioeth-keys-v1";
constexpr std::string_view kFormat = "bioeth-keys-v2";

Digest digest_of(const Json& value) {
    return Digest::parse(value.get<std::string>());
}

}  // namespace

KeyManifest KeyManifest::parse(ByteView stored) try {
    const auto document = Json::parse(stored.begin(), stored.end());
    const bool has_batch_keys = document.at("format") == kFormat;
    if (!has_batch_keys && document.at("format") != kRowProofFormat)
        fail(Errc::bad_input, "the key manifest's format is unknown; upgrade bioeth");
    KeySet keys{digest_of(document.at("public_key")), digest_of(document.at("server_key"))};
    for (const auto& entry : document.at("crs"))
        keys.crs[{entry.at("capacity"), entry.at("value_bits"), entry.at("proven_bits")}] =
            digest_of(entry.at("sha256"));
    if (has_batch_keys) keys.batch = {digest_of(document.at("upload_key")), digest_of(document.at("switching_key"))};
    CommitteeRecord committee{document.at("tolerated")};
    for (const auto& share : document.at("shares")) committee.shares.push_back(digest_of(share));
    if (document.at("parties") != committee.parties()) fail(Errc::bad_input, "the key manifest is damaged");
    return {std::move(keys), std::move(committee)};
} catch (const Json::exception&) {
    fail(Errc::bad_input, "the key manifest is damaged");
}

Bytes KeyManifest::serialize() const {
    Json document{{"format", kFormat},
                  {"parties", committee.parties()},
                  {"tolerated", committee.tolerated},
                  {"public_key", to_hex(keys.public_key)},
                  {"server_key", to_hex(keys.server_key)},
                  {"upload_key", to_hex(keys.batch.value().upload_key)},
                  {"switching_key", to_hex(keys.batch.value().switching_key)}};
    for (const auto& [shape, digest] : keys.crs) {
        document["crs"].push_back({{"capacity", shape.capacity},
                                   {"value_bits", shape.value_bits},
                                   {"proven_bits", shape.proven_bits},
                                   {"sha256", to_hex(digest)}});
    }
    for (const auto& share : committee.shares) document["shares"].push_back(to_hex(share));
    return to_bytes(bytes_of(document.dump(2) + "\n"));
}

const Digest& KeySet::crs_for(const fhe::ProofShape& shape) const {
    const auto found = crs.find(shape);
    if (found == crs.end()) {
        fail(Errc::bad_input, "this network has no CRS to prove {} values of {} bits in cells of {}", shape.capacity,
             shape.proven_bits, shape.value_bits);
    }
    return found->second;
}

Bytes KeyFolder::read(const Digest& digest) const {
    auto file = read_file(path_of(digest));
    if (sha256(file) != digest) fail(Errc::bad_input, "the key file {} is damaged", path_of(digest).string());
    return file;
}

KeyManifest KeyFolder::manifest_of(const Digest& key_set) const {
    const auto stored = read_file(manifest_path());
    if (sha256(stored) != key_set)
        fail(Errc::bad_input, "{} is not the manifest that this network was deployed with", manifest_path().string());
    return KeyManifest::parse(stored);
}

Digest KeyFolder::add(ByteView file) const {
    const auto digest = sha256(file);
    write_file(path_of(digest), file);
    return digest;
}

}  // namespace bioeth::protocol
