#include "coprocessor/compute/worker.hpp"

#include <atomic>

#include "coprocessor/compute/evaluator.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "service/background.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::Handle;

constexpr std::size_t kMostLookupsTogether = 8;
constexpr std::uint64_t kLargestPlanOfGuests = 250'000'000;
constexpr unsigned kMostMended = 16;

constexpr std::array kVerbs{"compute", "compute", "sum", "repair", "compute", "search"};
constexpr std::array kPastVerbs{"computed", "computed", "summed", "repaired", "computed", "searched"};

}  // namespace

Worker::Worker(const ChainView& view, Stores& stores, Follower& follower, service::Metrics& metrics, Uploads& uploads,
               Repair& repair, const fhe::PublicKey& public_key, fhe::ServerKey server_key, unsigned jobs)
    : view_{view},
      stores_{stores},
      follower_{follower},
      metrics_{metrics},
      repair_{repair},
      public_key_{public_key},
      server_key_{std::move(server_key)},
      lookups_{view, stores, metrics, uploads, repair, {server_key_, public_key}} {
    const auto start = [this](const JobLane& lane) {
        threads_.emplace_back(std::bind_front(&Worker::take_jobs, this, lane));
    };
    using enum JobLane::Work;
    for (const auto work : {lookups, scans, upkeep, searches, parts}) {
        for (unsigned i = 0; i < jobs; ++i) start({work});
        start({work, true});
    }
}

void Worker::check_roster(const protocol::DatasetId& id, const OnProgress& on_progress) {
    const auto block = view_.deployment.confirmed_block();
    const auto dataset = view_.read_dataset(id, block);
    // A node that lags could still show the roster from before it was swapped.
    if (dataset.stage < protocol::Stage::finalized) fail(Reason::behind);
    if (dataset.version.is_stopped()) fail(Reason::hospital_withdrew);
    require_agreed_roster(repair_.fetch_contributions(dataset, block, on_progress), dataset);
}

Plan Worker::plan_for(const Job& job, const OnProgress& on_progress) {
    const auto recipe = Recipe::decode(job.recipe);
    const auto operation = [&](const Handle& handle) {
        const auto foreseen = recipe.operations.find(handle);
        return foreseen == recipe.operations.end() ? follower_.operation(handle) : foreseen->second;
    };
    std::map<Handle, std::shared_ptr<const fhe::CompactList>> lists;
    const auto input = [&](const Handle& handle) {
        const auto [id, first_digit] = repair_.place_of(handle, on_progress);
        // A pad's digits carry, and only a lookup's selectors drop the carries.
        if (stores_.inputs.difference_of(handle))
            fail(Reason::pad_refused, "only a lookup in tables takes one, and no scan");
        auto& list = lists[id];
        // Senders choose their own encryption randomness, and could steer it towards a decryption failure. The result's
        // handle is a hash of all its inputs and operations, so it seeds new randomness that none of them chose.
        if (!list) {
            list = std::make_shared<const fhe::CompactList>(
                public_key_.rerandomized(stores_.inputs.list(id), rerandomization_context(job.handle)));
        }
        return fhe::InputSlice{list, first_digit, fhe::digits_for(bits_of(type_of(handle)))};
    };
    const auto most_bytes = view_.policy.plan_bytes;
    return {{operation, input},
            job.handle,
            Fusion::on,
            job.comes_last ? std::min(most_bytes, kLargestPlanOfGuests) : most_bytes};
}

void Worker::compute(Batch jobs, const OnProgress& on_progress) {
    const Stopwatch loading;
    const auto& first = jobs.front();
    if (!first.dataset.is_zero()) check_roster(first.dataset, on_progress);
    std::vector<Plan> plans;
    std::vector<Recipe> lookups;
    // For each lookup, the job whose plan has it.
    std::vector<std::size_t> owners;
    for (const auto& job : jobs) {
        for (const auto& [handle, step] : plans.emplace_back(plan_for(job, on_progress)).steps) {
            if (step.operation.name != kLookupEvent) continue;
            lookups.push_back(Recipe::of_lookup(handle, step.operation));
            owners.push_back(plans.size() - 1);
        }
    }

    std::vector<Evaluator::Values> looked_up(jobs.size());
    if (lookups.empty()) {
        metrics_.time_step("load", loading.seconds());
    } else {
        auto answers = lookups_.answer(lookups, first.comes_last, on_progress);
        for (std::size_t i = 0; i < lookups.size(); ++i)
            looked_up[owners[i]][lookups[i].result] = std::move(answers.at(i));
    }
    const auto values = metrics_.timed("operations", jobs.size(), [&] {
        std::vector<fhe::Integer> all(jobs.size());
        fhe::parallel_for(all.size(), [&](std::size_t i) {
            all[i] = Evaluator{server_key_, on_progress}.run(plans[i], std::move(looked_up[i]));
        });
        return all;
    });
    const auto results =
        metrics_.timed("squash", jobs.size(), [&] { return fhe::Squashed::of_each(server_key_, values); });
    for (std::size_t i = 0; i < jobs.size(); ++i) stores_.ciphertexts.put_result(jobs[i].handle, results[i].bytes());
}

void Worker::work_on(Batch jobs, const OnProgress& on_progress) {
    const auto& job = jobs.front();
    // Every request waits for the follower, so it must not run at a guest's priority.
    const auto block = job.kind == JobKind::repair ? follower_.catch_up() : 0;
    const auto work = [&] {
        if (job.kind == JobKind::sum) return lookups_.prepare(job, on_progress);
        if (job.kind == JobKind::part) {
            // Any other comes from a search, which has checked.
            if (job.is_ahead) check_roster(job.dataset, on_progress);
            return stores_.ciphertexts.put_result(job.handle, lookups_.search_part(job, on_progress));
        }
        if (job.kind != JobKind::repair) return compute(jobs, on_progress);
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

bool Worker::settle(Batch jobs, const OnProgress& on_progress, const std::stop_token& stop) {
    const auto kind = static_cast<std::size_t>(jobs.front().kind);
    const Stopwatch stopwatch;
    try {
        work_on(jobs, on_progress);
    } catch (const std::exception& failure) {
        if (stop.stop_requested()) {
            for (const auto& job : jobs) stores_.jobs.abandon(job.handle);
            return true;
        }
        if (jobs.size() > 1) return false;
        log_line(fmt::format("cannot {} {}: {}", kVerbs.at(kind), jobs.front().handle.hex(), failure.what()));
        const auto* error = dynamic_cast<const Error*>(&failure);
        stores_.jobs.report_failure(jobs.front(), error != nullptr ? *error : Error{Errc::internal, failure.what()});
        return true;
    }
    std::vector<Handle> handles;
    for (const auto& job : jobs) handles.push_back(job.handle);
    stores_.jobs.finish_all(handles);
    for (const auto& handle : handles)
        log_line(fmt::format("{} {} in {:.2f} s", kPastVerbs.at(kind), handle.hex(), stopwatch.seconds()));
    return true;
}

void Worker::run(Batch jobs, const std::stop_token& stop) {
    std::atomic<std::uint64_t> steps_done = 0;
    std::atomic<std::uint64_t> steps = 0;
    const std::jthread heartbeat{[&](const std::stop_token& finished) {
        while (service::rest(finished, std::chrono::seconds{2})) {
            for (const auto& job : jobs) service::attempt([&] { stores_.jobs.renew(job.handle, {steps_done, steps}); });
        }
    }};
    const auto on_progress = [&](std::uint64_t done, std::uint64_t total) {
        if (stop.stop_requested()) fail(Errc::unreachable, "it is stopping");
        steps_done = done;
        steps = total;
    };
    if (settle(jobs, on_progress, stop)) return;
    // One job's fault must not fail the others.
    for (const auto& job : jobs) settle({&job, 1}, on_progress, stop);
}

bool Worker::has_work(const JobLane& lane, std::uint64_t news) {
    const std::lock_guard lock{looking_};
    if (!last_look_ || last_look_->news < news || last_look_->age.seconds() > 1)
        last_look_ = Look{news, {}, stores_.jobs.lanes_with_work()};
    return last_look_->lanes.contains(lane);
}

void Worker::take_jobs(const JobLane& lane, const std::stop_token& stop) {
    const std::stop_callback wake_on_stop{stop, [this] { stores_.database->wake(); }};
    while (true) {
        const auto news = stores_.database->news();
        if (stop.stop_requested()) return;
        std::optional<Job> job;
        const bool went_well = service::attempt([&] {
            if (has_work(lane, news)) job = stores_.jobs.claim(lane);
            if (!job) return;
            auto jobs = job->kind == JobKind::lookup ? stores_.jobs.claim_alike(*job, kMostLookupsTogether)
                                                     : std::vector<Job>{};
            jobs.push_back(*job);
            run(jobs, stop);
        });
        // No notification comes when another worker's lease expires, so wake up regularly to look.
        if (!job || !went_well) stores_.database->wait_for_news(news, JobQueue::kLease / 2);
    }
}

}  // namespace bioeth::coprocessor
