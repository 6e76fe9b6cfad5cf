#include "protocol/key_manifest.hpp"

#include <nlohmann/json.hpp>
#include <set>

#include "chain/signing.hpp"
#include "core/json.hpp"

namespace bioeth::protocol {
namespace {

constexpr std::string_view kRowProofFormat = "bioeth-keys-v1";
constexpr std::string_view kDealtFormat = "bioeth-keys-v2";
constexpr std::string_view kFormat = "bioeth-keys-v3";

Digest digest_of(const Json& value) {
    return Digest::parse(value.get<std::string>());
}

std::optional<CeremonyRecord> ceremony_in(const Json& document) {
    if (document.at("made_by") == "dealer") return std::nullopt;
    CeremonyRecord ceremony{digest_of(document.at("plan"))};
    for (const auto& founder : document.at("founders")) {
        ceremony.founders.push_back(chain::Address::parse(founder.at("account").get<std::string>()));
        ceremony.signatures.push_back(chain::Signature::parse(founder.at("signature").get<std::string>()));
    }
    return ceremony;
}

void check_founders(const KeyManifest& manifest) {
    const auto& [plan, founders, signatures] = manifest.ceremony.value();
    if (std::set(founders.begin(), founders.end()).size() != founders.size() ||
        founders.size() != manifest.committee.parties())
        fail(Errc::bad_input, "the key manifest does not name one founder for each share");
    for (std::size_t i = 0; i < founders.size(); ++i) {
        if (chain::recover_signer(manifest.signed_digest(), signatures[i]) != founders[i])
            fail(Errc::bad_input, "the key manifest lacks the signature of founder {}, {}", i + 1,
                 checksummed(founders[i]));
    }
}

}  // namespace

KeyManifest KeyManifest::parse(ByteView stored) try {
    const auto document = Json::parse(stored.begin(), stored.end());
    const bool has_origin = document.at("format") == kFormat;
    const bool has_batch_keys = has_origin || document.at("format") == kDealtFormat;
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
    if (!has_origin) return {std::move(keys), std::move(committee)};
    for (const auto& key : document.at("signing_keys"))
        committee.signing_keys.push_back(chain::Address::parse(key.get<std::string>()));
    if (committee.signing_keys.size() != committee.parties()) fail(Errc::bad_input, "the key manifest is damaged");
    KeyManifest manifest{std::move(keys), std::move(committee), ceremony_in(document)};
    if (manifest.ceremony) check_founders(manifest);
    return manifest;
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
    for (const auto& key : committee.signing_keys) document["signing_keys"].push_back(key.hex());
    document["made_by"] = ceremony ? "ceremony" : "dealer";
    if (ceremony) {
        document["plan"] = to_hex(ceremony->plan);
        for (const auto& founder : ceremony->founders) document["founders"].push_back({{"account", founder.hex()}});
        for (std::size_t i = 0; i < ceremony->signatures.size(); ++i)
            document["founders"][i]["signature"] = ceremony->signatures[i].hex();
    }
    return to_bytes(bytes_of(document.dump(2) + "\n"));
}

Digest KeyManifest::signed_digest() const {
    auto without_signatures = *this;
    without_signatures.ceremony.value().signatures.clear();
    return Sha256{}.add_framed(bytes_of("bioeth-key-set-v1")).add(without_signatures.serialize()).finish();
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

}  // namespace bioeth::protocol
