#include "coprocessor/compute/worker.hpp"

#include <atomic>

#include "coprocessor/compute/evaluator.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/bootstrap/kernel_check.hpp"
#include "protocol/attestations.hpp"
#include "service/background.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::Handle;

/// 1.07 GB, which is one table of the largest size, and 134 MB.
constexpr std::size_t kMostCachedRows = 32'768;
constexpr std::size_t kMostCachedRowsOfGuests = 4096;
constexpr std::uint64_t kLargestPlanOfGuests = 250'000'000;
constexpr unsigned kMostMended = 16;

constexpr std::array<std::string_view, 5> kVerbs{"compute", "compute", "sum", "repair", "compute"};
constexpr std::array<std::string_view, 5> kPastVerbs{"computed", "computed", "summed", "repaired", "computed"};

}  // namespace

Bytes rerandomization_context(const Handle& result) {
    auto context = to_bytes(bytes_of(fhe::kKernelVersion));
    append(context, result);
    return context;
}

Worker::Worker(const ChainView& view, Stores& stores, Follower& follower, service::Metrics& metrics, Uploads& uploads,
               Repair& repair, const fhe::PublicKey& public_key, fhe::ServerKey server_key, unsigned jobs)
    : view_{view},
      stores_{stores},
      follower_{follower},
      metrics_{metrics},
      repair_{repair},
      public_key_{public_key},
      server_key_{std::move(server_key)},
      tables_{view, stores, uploads, repair, kMostCachedRows},
      guests_tables_{view, stores, uploads, repair, kMostCachedRowsOfGuests} {
    const auto start = [this](const JobLane& lane) {
        threads_.emplace_back(std::bind_front(&Worker::take_jobs, this, lane));
    };
    using enum JobLane::Work;
    for (const auto work : {lookups, scans, upkeep, searches}) {
        for (unsigned i = 0; i < jobs; ++i) start({work});
        start({work, true});
    }
}

fhe::Selectors Worker::selectors_of_pad(const Handle& pad, const TableKind& kind, const protocol::TableShape& shape) {
    // It has no result yet. The commitment keeps its randomness unknown until the last hospital has uploaded.
    auto context = rerandomization_context(pad);
    append(context, shape.commitment);
    return timed("pad", [&] {
        const auto list = public_key_.rerandomized(stores_.inputs.list(pad), context);
        return kind.selectors_for({server_key_, public_key_}, shape, list.expand(0, list.count()));
    });
}

void Worker::prepare_pad(const protocol::InputRequest& pad) {
    const auto& context = pad.context;
    const auto handle = input_handles(view_.deployment.network, context, pad.proven.list).front();
    const auto shape = view_.deployment.table_shape(context.contract, context.dataset);
    pads_.prepare(handle, shape,
                  [&] { return selectors_of_pad(handle, view_.table_kind_of(context.contract), shape); });
}

InputPlace Worker::place_of(const Handle& input, const OnProgress& on_progress) {
    if (const auto place = stores_.inputs.find(input)) return *place;
    on_progress(0, 0);
    repair_.fetch_input(input);
    return stores_.inputs.find(input).value();
}

fhe::CompactList Worker::list_for(const Job& job, const Handle& list) const {
    // Senders choose their own encryption randomness, and could steer it towards a decryption failure. The result's
    // handle is a hash of all its inputs and operations, so it seeds new randomness that none of them chose.
    return public_key_.rerandomized(stores_.inputs.list(list), rerandomization_context(job.handle));
}

std::function<fhe::Integer()> Worker::load_lookup(const Job& job, const Handle& answer, const Operation& query,
                                                  const OnProgress& on_progress) {
    const auto& index = query.operands[0];
    const auto place = place_of(index, on_progress);
    const auto digits = fhe::digits_for(bits_of(type_of(index)));
    const auto difference = stores_.inputs.difference_of(index).value_or(Bytes{});
    const auto found = cache_for(job).tables_for(answer, query, on_progress);
    return [this, &job, place, digits, difference, &kind = found.first, tables = found.second] {
        ensure(difference.empty() || kind.takes_pads, "only a packed lookup has a difference");
        const auto selectors = timed("selectors", [&] {
            if (difference.empty()) {
                return kind.selectors_for({server_key_, public_key_}, tables.shape,
                                          list_for(job, place.list).expand(place.first_digit, digits));
            }
            auto ready = pads_.take(place.list, tables.shape);
            return plus_digits(ready ? std::move(*ready) : selectors_of_pad(place.list, kind, tables.shape),
                               from_big_endian(difference));
        });
        return timed("lookup", [&] { return kind.look_up(server_key_, tables, selectors); });
    };
}

void Worker::check_roster(const protocol::DatasetId& id, const OnProgress& on_progress) {
    const auto block = view_.deployment.confirmed_block();
    const auto dataset = view_.read_dataset(id, block);
    // A node that lags could still show the roster from before it was swapped.
    if (dataset.stage < protocol::Stage::finalized) fail(Reason::behind);
    require_agreed_roster(repair_.fetch_contributions(dataset, block, on_progress), dataset);
}

Bytes Worker::compute(const Job& job, const OnProgress& on_progress) {
    const Stopwatch loading;
    if (!job.dataset.is_zero()) check_roster(job.dataset, on_progress);
    std::map<Handle, std::shared_ptr<const fhe::CompactList>> lists;
    const auto input = [&](const Handle& handle) {
        const auto [id, first_digit] = place_of(handle, on_progress);
        auto& list = lists[id];
        if (!list) list = std::make_shared<const fhe::CompactList>(list_for(job, id));
        return fhe::InputSlice{list, first_digit, fhe::digits_for(bits_of(type_of(handle)))};
    };
    const auto most_bytes = view_.policy.plan_bytes;
    const Plan plan{{std::bind_front(&Follower::operation, &follower_), input},
                    job.handle,
                    Fusion::on,
                    job.comes_last ? std::min(most_bytes, kLargestPlanOfGuests) : most_bytes};
    std::map<Handle, std::function<fhe::Integer()>> lookups;
    for (const auto& [handle, step] : plan.steps) {
        if (step.operation.name == kLookupEvent)
            lookups[handle] = load_lookup(job, handle, step.operation, on_progress);
    }
    metrics_.time_step("load", loading.seconds());
    Evaluator::Values looked_up;
    for (const auto& [handle, look_up] : lookups) looked_up[handle] = look_up();
    const auto value = timed("operations", [&] {
        return Evaluator{server_key_, on_progress}.run(plan, std::move(looked_up));
    });
    return timed("squash", [&] { return to_bytes(fhe::Squashed::of(server_key_, value).bytes()); });
}

void Worker::work_on(const Job& job, const OnProgress& on_progress) {
    // Every request waits for the follower, so it must not run at a guest's priority.
    const auto block = job.kind == JobKind::repair ? follower_.catch_up() : 0;
    const auto work = [&] {
        if (job.kind == JobKind::sum) return cache_for(job).prepare(Digest::from(job.handle), job.dataset, on_progress);
        if (job.kind != JobKind::repair) return stores_.ciphertexts.put_result(job.handle, compute(job, on_progress));
        repair_.fetch_dataset(job.dataset, block, on_progress);
        stores_.ledger.review_soon(job.dataset);
    };
    // What was found damaged now counts as lacking, so the next try fetches it from a peer.
    for (unsigned mended = 0;; ++mended) {
        try {
            return job.comes_last ? fhe::run_in_background(work) : work();
        } catch (const Error& error) {
            if (error.reason() != Reason::damaged || mended == kMostMended || !repair_.has_peers()) throw;
            log_line(error.what());
        }
    }
}

void Worker::run_job(const Job& job, const std::stop_token& stop) {
    const auto& handle = job.handle;
    const auto kind = static_cast<std::size_t>(job.kind);
    std::atomic<std::uint64_t> steps_done = 0;
    std::atomic<std::uint64_t> steps = 0;
    const Stopwatch stopwatch;
    try {
        const std::jthread heartbeat{[&](const std::stop_token& finished) {
            while (service::rest(finished, std::chrono::seconds{2}))
                service::attempt([&] { stores_.jobs.renew(handle, {steps_done, steps}); });
        }};
        work_on(job, [&](std::uint64_t done, std::uint64_t total) {
            if (stop.stop_requested()) fail(Errc::unreachable, "it is stopping");
            steps_done = done;
            steps = total;
        });
    } catch (const std::exception& failure) {
        if (stop.stop_requested()) return stores_.jobs.abandon(handle);
        log_line(fmt::format("cannot {} {}: {}", kVerbs.at(kind), handle.hex(), failure.what()));
        const auto* error = dynamic_cast<const Error*>(&failure);
        return stores_.jobs.report_failure(job, error != nullptr ? *error : Error{Errc::internal, failure.what()});
    }
    stores_.jobs.finish(handle);
    log_line(fmt::format("{} {} in {:.2f} s", kPastVerbs.at(kind), handle.hex(), stopwatch.seconds()));
}

void Worker::take_jobs(const JobLane& lane, const std::stop_token& stop) {
    const std::stop_callback wake_on_stop{stop, [this] { stores_.database->wake(); }};
    while (true) {
        const auto news = stores_.database->news();
        if (stop.stop_requested()) return;
        std::optional<Job> job;
        const bool went_well = service::attempt([&] {
            job = stores_.jobs.claim(lane);
            if (job) run_job(*job, stop);
        });
        // No notification comes when another worker's lease expires, so wake up regularly to look.
        if (!job || !went_well) stores_.database->wait_for_news(news, JobQueue::kLease / 2);
    }
}

}  // namespace bioeth::coprocessor
