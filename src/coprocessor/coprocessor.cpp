#include "coprocessor/coprocessor.hpp"

#include <nlohmann/json.hpp>

#include "coprocessor/compute/head_start.hpp"
#include "coprocessor/intake/batch_uploads.hpp"
#include "coprocessor/intake/row_uploads.hpp"
#include "core/reason.hpp"
#include "fhe/bootstrap/kernel_check.hpp"
#include "service/background.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

constexpr unsigned kInputBurstSeconds = 5;
constexpr unsigned kReportedUploadsPerInput = 10;
constexpr std::size_t kLargestProvenList = 100'000;
constexpr std::size_t kLargestRequest = 1 << 20;
constexpr std::size_t kLargestRoster = 10'000;
constexpr std::size_t kLargestShortRequest = 4096;

/// A route for one `Message`, which `answer` also gets the whole request of.
template <typename Message, typename Answer>
service::Route route(std::string_view path, std::size_t limit, Answer answer) {
    return {"POST", path,
            [answer](const http::Request& request) { return answer(Message::decode(bytes_of(request.body)), request); },
            [limit](const http::Request&) { return limit; }};
}

/// A route that hands a `Message` to a `step` of the uploads, if the network's are of that kind.
template <typename Kind, typename Message>
service::Route upload_route(std::string_view path, Uploads& uploads,
                            void (Kind::*step)(const Message&, const std::string&), std::size_t limit) {
    return route<Message>(
        path, limit, [kind = dynamic_cast<Kind*>(&uploads), step](const Message& message, const auto& request) {
            if (kind == nullptr)
                fail(Reason::wrong_upload_kind,
                     std::is_same_v<Kind, RowUploads> ? "batch proofs; upgrade bioeth" : "row proofs");
            (kind->*step)(message, request.peer);
            return Bytes{};
        });
}

chain::Signature signature_in(const http::Request& request) {
    if (request.query.empty()) fail(Errc::bad_input, "the request is not signed; upgrade bioeth");
    return chain::Signature::parse(request.query);
}

Caller caller_of(const http::Request& request) {
    return {request.peer, signature_in(request)};
}

bool is_seated(const Epoch& epoch, const chain::Address& account) {
    return std::ranges::count(epoch.committee.coprocessors, account, &CoprocessorSeat::account) > 0;
}

chain::SigningKey checked_signer(const Deployment& deployment, chain::SigningKey signer, bool is_joining) {
    if (!is_seated(deployment.newest_epoch(), signer.address()) && !is_joining) {
        fail(Errc::bad_input, "{} is not a coprocessor of this network; if a plan is to make it one, pass --joining",
             checksummed(signer.address()));
    }
    return signer;
}

service::Route in_bulk(service::Route route) {
    route.is_bulk = true;
    return route;
}

}  // namespace

Coprocessor::Coprocessor(Network network, chain::SigningKey signer, KeyFolder keys, const TableKinds& kinds,
                         DictionaryCheck check_dictionary, const CoprocessorOptions& options)
    : view_{std::move(network), keys, kinds, options.policy},
      stores_{options.database, view_.identity(), options.policy.guest_bytes,
              std::bind_front(&ChainView::is_kept_on_chain, &view_)},
      follower_{view_.deployment, *stores_.database, view_.contracts.all()},
      gate_{options.bad_proofs_per_minute},
      signer_{checked_signer(view_.deployment, std::move(signer), options.is_joining)},
      key_folder_{std::move(keys)},
      keys_{view_.manifest.keys, std::bind_front(&KeyFolder::read, &key_folder_)},
      uploads_{uploads_for_keys()},
      pads_{view_, *stores_.database},
      attester_{view_, stores_, *uploads_, signer_},
      results_{view_, stores_, follower_, signer_},
      inputs_{view_, stores_, gate_, keys_, signer_},
      questions_{view_, stores_, pads_, signer_},
      files_{view_, stores_.files, stores_.ledger, gate_, key_folder_, std::move(check_dictionary)},
      peers_{view_.deployment, signer_},
      repair_{view_, stores_, keys_, pads_, *uploads_, files_, peers_, options.spool_folder},
      input_rate_{
          service::RateLimiter::per_second(options.inputs_per_second, kInputBurstSeconds * options.inputs_per_second)},
      reported_uploads_{
          service::RateLimiter::per_second(kReportedUploadsPerInput * options.inputs_per_second,
                                           kReportedUploadsPerInput * kInputBurstSeconds * options.inputs_per_second)},
      worker_{view_,       stores_, follower_,   *metrics_,
              *uploads_,   repair_, keys_.key(), fhe::ServerKey{key_folder_.read(keys_.set().server_key)},
              options.jobs},
      keeper_{view_, stores_, follower_, *uploads_, repair_} {
    if (options.is_joining) backfill_.emplace(stores_.inputs, follower_, repair_);
}

std::unique_ptr<Uploads> Coprocessor::uploads_for_keys() {
    const auto& batch = keys_.set().batch;
    if (!batch) return std::make_unique<RowUploads>(view_, stores_, gate_, keys_);
    return std::make_unique<BatchUploads>(view_, stores_, gate_, keys_,
                                          fhe::SwitchingKey{key_folder_.read(batch->switching_key)});
}

std::vector<service::Route> Coprocessor::routes() {
    using http::Request;
    const auto within_input_rate = [this](service::Route route) {
        route.body_limit = [this, limit = route.body_limit](const Request& request) {
            if (!input_rate_.admit(request.peer)) service::refuse_for_rate("inputs");
            return limit(request);
        };
        return route;
    };
    const auto attest_inputs = [this](const auto& message, const Request& request) {
        return to_bytes(inputs_.attest_inputs(message, caller_of(request)));
    };
    const auto attest_questions = [this](const QuestionRequest& message, const Request& request) {
        auto taken = metrics_->timed("verify", message.questions.size(),
                                     [&] { return questions_.take(message, caller_of(request)); });
        // It only saves time, so its failure is not the asker's.
        service::attempt([&] { give_head_start(view_, stores_, message.pad.terms.account, taken); });
        return std::move(taken.signatures);
    };
    const auto report_holdings = [this](const auto& message, const Request& request) {
        if (reported_uploads_.is_spent(request.peer)) service::refuse_for_rate("reports on uploads");
        const auto holdings = keeper_.report(message, request.query == kReadsRanges);
        for (auto left = holdings.held.size() + holdings.lacking.size(); holdings.is_guest && left > 0; --left)
            reported_uploads_.charge(request.peer);
        return holdings.encode();
    };
    const auto put_file = [this](const Request& request) {
        files_.put(request);
        return Bytes{};
    };
    return {within_input_rate(route<InputRequest>(kInputsRoute, kLargestProvenList, attest_inputs)),
            within_input_rate(route<QuestionRequest>(kQuestionsRoute, kLargestQuestionRequest, attest_questions)),

            upload_route(kUploadsRoute, *uploads_, &BatchUploads::begin, kLargestShortRequest),
            in_bulk(upload_route(kPartsRoute, *uploads_, &BatchUploads::accept, kLargestUploadPart)),
            upload_route(kBatchesRoute, *uploads_, &BatchUploads::verify, kLargestShortRequest),
            upload_route(kRowsRoute, *uploads_, &RowUploads::accept, kLargestProvenList),
            route<TableRequest>(
                kTablesRoute, kLargestRequest,
                [this](const auto& message, const Request&) { return to_bytes(attester_.attest_table(message)); }),
            route<SeenRoster>(kRostersRoute, kLargestRoster,
                              [this](const auto& message, const Request&) { return attester_.attest_roster(message); }),
            route<SumRequest>(
                kSumsRoute, kLargestShortRequest,
                [this](const auto& message, const Request&) { return results_.report_sum(message).encode(); }),
            route<ResultRequest>(kResultsRoute, kLargestRequest,
                                 [this](const auto& message, const Request& request) {
                                     return results_.attest_result(message, signature_in(request)).encode();
                                 }),
            route<HoldingsRequest>(kHoldingsRoute, kLargestShortRequest, report_holdings),
            route<HoldingsRequest>(
                kErasuresRoute, kLargestShortRequest,
                [this](const auto& message, const Request&) { return keeper_.report_erasures(message).encode(); }),
            in_bulk(route<CopyRequest>(kCopiesRoute, kLargestShortRequest,
                                       [this](const auto& message, const Request&) { return repair_.copy(message); })),
            {.method = "GET", .path = kFilesRoute, .stream = std::bind_front(&FileDesk::get, &files_)},
            {.method = "PUT",
             .path = kFilesRoute,
             .serve = put_file,
             .body_limit = std::bind_front(&FileDesk::admit, &files_),
             .spools = true}};
}

Json Coprocessor::status() {
    return {{"signer", checksummed(signer_.address())},
            {"kernel", fhe::kKernelVersion},
            {"block", follower_.read_on().block},
            {"queued_jobs", stores_.jobs.length()},
            {"tables", stores_.ciphertexts.count_tables()},
            {"store_bytes", stores_.database->size()},
            {"guest_bytes", stores_.ledger.used_by_guests()},
            {"guest_limit", view_.policy.guest_bytes}};
}

Json Coprocessor::check_health() {
    const auto epoch = view_.deployment.newest_epoch();
    if (!is_seated(epoch, signer_.address()))
        fail(Reason::not_a_member, fmt::format("it is not a coprocessor in epoch {}", epoch.number));
    (void)stores_.jobs.length();
    return {{"signer", checksummed(signer_.address())}, {"epoch", epoch.number}};
}

service::Gauges Coprocessor::gauges() {
    auto all = service::chain_gauges(view_.deployment,
                                     [this](const Epoch& epoch) { return is_seated(epoch, signer_.address()); });
    all.insert({{"bioeth_queued_jobs", stores_.jobs.length()},
                {"bioeth_store_bytes", stores_.database->size()},
                {"bioeth_guest_bytes", stores_.ledger.used_by_guests()}});
    if (all.at("bioeth_node_up") == 0) return all;
    const auto confirmed = view_.deployment.confirmed_block();
    all["bioeth_unread_blocks"] = static_cast<double>(confirmed - std::min(confirmed, follower_.last_block()));
    return all;
}

service::Service Coprocessor::service() {
    return {.routes = routes(),
            .check_health = std::bind_front(&Coprocessor::check_health, this),
            .contracts = view_.contracts,
            .status = std::bind_front(&Coprocessor::status, this),
            .gauges = std::bind_front(&Coprocessor::gauges, this),
            .require_block = [this](std::uint64_t block) { view_.deployment.rpc.require_block(block); },
            .metrics = metrics_};
}

}  // namespace bioeth::coprocessor
