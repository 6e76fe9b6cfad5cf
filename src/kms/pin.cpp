#include "kms/pin.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"

namespace bioeth::kms {
namespace {

constexpr std::string_view kPinFormat = "bioeth-coprocessors-v1";
constexpr std::string_view kPinFile = "coprocessors.json";

}  // namespace

std::optional<protocol::Quorum> pinned_coprocessors(const fs::path& home) {
    const auto path = home / kPinFile;
    if (!fs::exists(path)) return std::nullopt;
    try {
        const auto document = Json::parse(read_file(path));
        protocol::Quorum quorum{{}, document.at("quorum")};
        for (const auto& signer : document.at("signers"))
            quorum.signers.push_back(chain::parse_address(signer.get<std::string>()));
        if (document.at("format") == kPinFormat) return quorum;
    } catch (const Json::exception&) {
        // The message below covers it.
    }
    fail(Errc::bad_input, "{} is damaged, or of a newer version", path.string());
}

void pin_coprocessors(const fs::path& home, const protocol::Quorum& quorum) {
    Json document{{"format", kPinFormat}, {"quorum", quorum.threshold}, {"signers", Json::array()}};
    for (const auto& signer : quorum.signers) document["signers"].push_back(checksummed(signer));
    write_file(home / kPinFile, bytes_of(document.dump(2) + "\n"), Visibility::owner);
}

}  // namespace bioeth::kms
