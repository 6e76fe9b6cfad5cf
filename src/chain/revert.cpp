#include "chain/revert.hpp"

#include "chain/artifacts.hpp"

namespace bioeth::chain {
namespace {

struct Wording {
    std::string_view error;
    Errc code;
    /// A field's name in braces stands for its value.
    std::string_view text;
};

constexpr auto kRefused = Errc::refused;
constexpr auto kBadInput = Errc::bad_input;

const std::vector<Wording> kWordings{
    {"BeaconNameInvalid", kBadInput,
     "'{name}' cannot name a dataset: use 1 to 64 letters, digits, dots, dashes and underscores, starting with a "
     "letter or digit"},
    {"BeaconNameTaken", kBadInput, "there is already a dataset named '{name}'"},
    {"BeaconDatasetUnknown", kBadInput, "there is no such dataset; see `bioeth dataset list`"},
    {"BeaconBoundsInvalid", kBadInput,
     "--max-people must be at least 1, --max-contributors from 1 to 256, and --min-contributors no greater than that"},
    {"BeaconNoiseBoundInvalid", kBadInput, "--noise must be a power of two from 2 up, not {noiseBound}"},
    {"BeaconLimitsInvalid", kBadInput, "a rate limit needs at least one query and one block"},
    {"BeaconCountCouldOverflow", kBadInput,
     "an answer could reach {largestAnswer}, which overflows this tier's {countBits} bits; lower --max-people, "
     "--max-contributors or --noise"},
    {"BeaconLimitsWeakened", kRefused,
     "limits can only be tightened; they are {queries} queries in {windowBlocks} blocks and {lifetimeQueries} in all, "
     "where 0 is no limit"},
    {"BeaconAlreadySuperseded", kRefused, "that dataset already has a newer version"},
    {"BeaconNotCoordinator", kRefused, "only the dataset's coordinator may do this, and {account} is not"},
    {"BeaconNotPendingCoordinator", kRefused, "the dataset has not been offered to {account}"},
    {"BeaconNotDatasetBeacon", kRefused, "the contract {account} does not serve this dataset"},
    {"BeaconDatasetRetired", kRefused, "the dataset is retired"},
    {"BeaconRosterFull", kRefused, "the roster is full at {maxContributors} contributors"},
    {"BeaconContributorNotApproved", kRefused,
     "{account} is not an approved contributor; the coordinator can run `bioeth dataset approve`"},
    {"BeaconUploadDropped", kRefused, "the upload of {contributor} was withdrawn or replaced while it ran"},
    {"BeaconTooFewContributors", kRefused,
     "too few contributors: the dataset needs {required} complete uploads and has {complete}"},
    {"BeaconGrantMissing", kRefused,
     "{requester} has no grant for this dataset; the coordinator can run `bioeth dataset grant`"},
    {"BeaconExactOpenAccessUnacknowledged", kRefused,
     "the dataset has no noise, so open access would give everyone its exact counts; pass --allow-exact if you mean "
     "that"},
    {"BeaconRateLimitReached", kRefused,
     "the quota of {requester} is spent; the rate limit admits its next query in block {nextFreeBlock}"},
    {"BeaconLifetimeCapReached", kRefused,
     "the quota of {requester} is spent: it has had all {lifetimeQueries} queries of the lifetime cap"},
    {"BeaconAnswerHandleWrong", kRefused, "{answerHandle} is not this dataset's answer to the question"},
    {"BeaconProofMissing", kRefused, "an input came without its proof"},
    {"BeaconSignerUnknown", kRefused, "the table's attestation is not a coprocessor's for this sender and dataset"},
    {"BeaconTooFewSigners", kRefused, "{signers} coprocessors attested the table, and it takes {threshold}"},
    {"BeaconQueryNotStale", kRefused, "query {queryId} is not stale until block {staleBlock}"},
    {"BeaconQueryNotOpen", kRefused, "query {queryId} is not open"},
    {"InvalidSigner", kRefused, "the input's attestation is not a coprocessor's for this sender and contract"},
    {"ACLNotAllowed", kRefused, "{account} may not use the ciphertext {handle}"},
    {"HCUTransactionLimitExceeded", kRefused, "the transaction does more encrypted work than the host contracts allow"},
    {"HCUTransactionDepthLimitExceeded", kRefused,
     "the transaction's encrypted work is deeper than the host contracts allow"},
};

std::string show(const AbiType& type, const AbiValue& value) {
    if (type.kind == AbiType::Kind::address) return checksummed(value.as<Address>());
    if (type.spelling == "string") return printable(value.text());
    const auto significant = std::ranges::find_if(value.bytes(), [](auto byte) { return byte != 0; });
    const bool small = type.kind == AbiType::Kind::number && value.bytes().end() - significant <= 8;
    return small ? std::to_string(value.number()) : to_hex0x(value.bytes());
}

std::string word_stage(const AbiValue& fields) {
    const auto stage = fields["stage"].number();
    const auto needed = fields["earliest"].number();
    const auto name = stage_name(stage);
    if (stage > fields["latest"].number())
        return fmt::format("the dataset is already {}, so it is too late for this", name);
    const std::string_view next = stage_name(needed) == "locked"      ? "lock"
                                  : stage_name(needed) == "finalized" ? "finalize"
                                                                      : "create";
    return fmt::format("the dataset is {}, and not yet {}; the coordinator can run `bioeth dataset {}`", name,
                       stage_name(needed), next);
}

Error word(const AbiEntry& error, const AbiValue& fields) {
    if (error.name == "BeaconStageWrong") return {kRefused, word_stage(fields), error.name};
    const auto wording = std::ranges::find(kWordings, error.name, &Wording::error);
    std::string text{wording != kWordings.end() ? wording->text : ""};
    std::string listed;
    for (std::size_t i = 0; i < fields.items().size(); ++i) {
        const auto& type = error.inputs.parts[i];
        const auto shown = show(type, fields.items()[i]);
        const auto marker = "{" + type.name + "}";
        if (const auto at = text.find(marker); at != std::string::npos) text.replace(at, marker.size(), shown);
        listed += fmt::format("{}{} {}", i == 0 ? "" : ", ", type.name, shown);
    }
    if (wording != kWordings.end()) return {wording->code, text, error.name};
    return {kRefused, fmt::format("the contract refused with {}({})", error.name, listed), error.name};
}

}  // namespace

std::string_view stage_name(std::uint64_t stage) {
    constexpr std::array kNames{"unknown", "registered", "created", "uploading", "locked", "finalized", "retired"};
    return kNames[stage < kNames.size() ? stage : 0];
}

Error contract_error(std::string_view name, std::vector<AbiValue> fields) {
    const auto& errors = artifact("BeaconRegistry").errors;
    const auto error = std::ranges::find(errors, name, &AbiEntry::name);
    ensure(error != errors.end(), "the registry has this error");
    return word(*error, abi_decode(error->inputs, abi_encode(error->inputs, AbiValue::list(std::move(fields)))));
}

Error revert_error(ByteView data) {
    const auto selects = [&](const Digest& hash) {
        return data.size() >= 4 && std::ranges::equal(data.first(4), ByteView{hash}.first(4));
    };
    try {
        if (selects(keccak256(bytes_of("Error(string)")))) {
            const auto text = abi_decode(AbiType::parse("(string)"), data.subspan(4)).items().front().text();
            return {kRefused, "the contract refused: " + printable(text, 200), "Error"};
        }
        for (const auto& [name, contract] : artifacts()) {
            for (const auto& error : contract.errors) {
                if (selects(error.hash)) return word(error, abi_decode(error.inputs, data.subspan(4)));
            }
        }
    } catch (const Error&) {
        // Any contract can revert with a known selector and nonsense behind it.
    }
    return {kRefused, "the contract refused with unknown data " + printable(to_hex0x(data), 74), "Reverted"};
}

}  // namespace bioeth::chain
