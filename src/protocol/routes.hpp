#pragma once

#include <cstddef>
#include <string_view>

namespace bioeth::protocol {

constexpr std::string_view kHealthRoute = "/healthz";
constexpr std::string_view kStatusRoute = "/v1/status";
/// The query is the sender's signature of input_request().
constexpr std::string_view kInputsRoute = "/v1/inputs";
/// The query is the sender's signature of question_request().
constexpr std::string_view kQuestionsRoute = "/v1/questions";

constexpr std::string_view kUploadsRoute = "/v1/uploads";
constexpr std::string_view kPartsRoute = "/v1/parts";
constexpr std::string_view kBatchesRoute = "/v1/batches";
constexpr std::string_view kRowsRoute = "/v1/rows";
constexpr std::string_view kTablesRoute = "/v1/tables";
constexpr std::string_view kRostersRoute = "/v1/rosters";
constexpr std::string_view kSumsRoute = "/v1/sums";
/// The query is the requester's signature of result_request().
constexpr std::string_view kResultsRoute = "/v1/results";
constexpr std::string_view kHoldingsRoute = "/v1/holdings";
/// Its query, from a client that knows that a number of genotypes may stand for a range.
constexpr std::string_view kReadsRanges = "ranges";
constexpr std::string_view kErasuresRoute = "/v1/erasures";
constexpr std::string_view kCopiesRoute = "/v1/copies";
/// A SHA-256 in hexadecimal follows. To store a file, the query is the id of a dataset that names it.
constexpr std::string_view kFilesRoute = "/v1/files/";
/// The query is the number of the epoch whose shares are to answer, and the first if there is none.
constexpr std::string_view kDecryptRoute = "/v1/decrypt";
constexpr std::string_view kPadsRoute = "/v1/pads";
/// The name of a step follows, and the query is the plan's id.
constexpr std::string_view kChangeRoute = "/v1/change/";

/// The largest dictionary or key file. Ten million variants take about a fifth of this.
constexpr std::size_t kLargestFile = 900'000'000;

/// A request's header: the newest block that the client has had a transaction in, a moment ago.
constexpr std::string_view kBlockHeader = "bioeth-block";

}  // namespace bioeth::protocol
