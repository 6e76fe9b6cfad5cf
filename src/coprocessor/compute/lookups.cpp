#include "coprocessor/compute/lookups.hpp"

#include "fhe/bootstrap/kernel_check.hpp"

namespace bioeth::coprocessor {
namespace {

/// 1.07 GB, which is one table of the largest size, and 134 MB.
constexpr std::size_t kMostCachedRows = 32'768;
constexpr std::size_t kMostCachedRowsOfGuests = 4096;
/// Of up to 19 MB each.
constexpr std::size_t kMostKeptSelectors = 4;
constexpr std::size_t kWordsOfBlock = fhe::kRingSize + 1;

Bytes store_integer(const fhe::Integer& value) {
    Bytes stored;
    for (const auto& block : value) append(stored, fhe::bytes_of_words(block.words));
    return stored;
}

fhe::Integer parse_integer(ByteView stored) {
    constexpr auto kBlockBytes = kWordsOfBlock * sizeof(fhe::Word);
    ensure(stored.size() % kBlockBytes == 0, "a part's sum has whole digits");
    fhe::Integer value;
    for (; !stored.empty(); stored = stored.subspan(kBlockBytes))
        value.push_back({fhe::words_of_bytes(stored.first(kBlockBytes), kWordsOfBlock)});
    return value;
}

}  // namespace

Bytes rerandomization_context(const protocol::Handle& handle) {
    auto context = to_bytes(bytes_of(fhe::kKernelVersion));
    append(context, handle);
    return context;
}

Lookups::Lookups(const ChainView& view, Stores& stores, service::Metrics& metrics, Uploads& uploads, Repair& repair,
                 fhe::SelectorKeys keys)
    : view_{view},
      stores_{stores},
      metrics_{metrics},
      repair_{repair},
      keys_{keys},
      tables_{view, stores, uploads, repair, kMostCachedRows},
      guests_tables_{view, stores, uploads, repair, kMostCachedRowsOfGuests} {}

void Lookups::prepare(const Job& job, const OnProgress& on_progress) {
    cache_for(job.comes_last).prepare(Digest::from(job.handle), job.dataset, on_progress);
}

Lookups::Loaded Lookups::load(std::span<const Recipe> lookups, bool comes_last, const OnProgress& on_progress) {
    const auto operation_of = [](const Recipe& lookup) -> const Operation& {
        return lookup.operations.at(lookup.result);
    };
    const auto finalized = read_finalized(view_, protocol::DatasetId::from(operation_of(lookups.front()).constant));
    std::vector<std::vector<fhe::InputLwe>> questions;
    for (const auto& lookup : lookups) {
        const auto& question = operation_of(lookup).operands.at(0);
        check_answer_is_of(view_, finalized, lookup.result, question);
        const auto [list, first_digit] = repair_.place_of(question, on_progress);
        // The commitment keeps a question's randomness unknown until the last hospital has uploaded.
        auto context = rerandomization_context(list);
        append(context, finalized.shape.commitment);
        auto digits = keys_.public_key.rerandomized(stores_.inputs.list(list), context)
                          .expand(first_digit, fhe::digits_for(bits_of(type_of(question))));
        questions.push_back(
            plus_difference(std::move(digits), stores_.inputs.difference_of(question).value_or(Bytes{})));
    }
    return {view_.table_kind_of(finalized.contract), cache_for(comes_last).tables_of(finalized, on_progress),
            std::move(questions)};
}

std::vector<fhe::Selectors> Lookups::selectors_for(const Loaded& loaded) {
    return metrics_.timed("selectors", loaded.questions.size(),
                          [&] { return loaded.kind.selectors_for(keys_, loaded.tables.shape, loaded.questions); });
}

fhe::Selectors Lookups::kept_selectors(const protocol::Handle& answer, const Loaded& loaded) {
    // A reorganisation could have given the same tables another size.
    const std::pair name{answer, loaded.tables.shape.cells};
    std::unique_lock lock{mutex_};
    for (const auto& [kept, selectors] : kept_) {
        if (kept == name) return selectors;
    }
    lock.unlock();
    auto selectors = selectors_for(loaded).front();
    lock.lock();
    kept_.emplace_front(name, selectors);
    kept_.resize(std::min(kept_.size(), kMostKeptSelectors));
    return selectors;
}

Bytes Lookups::search_part(const Job& job, const OnProgress& on_progress) {
    const auto lookup = Recipe::decode(job.recipe);
    const auto loaded = load({&lookup, 1}, job.comes_last, on_progress);
    const auto selectors = kept_selectors(lookup.result, loaded);

    const auto& all = loaded.tables;
    const auto first = job.part * loaded.kind.hospitals_per_part;
    ensure(first < all.count, "a part has hospitals");
    auto some = all;
    some.count = std::min(all.count - first, loaded.kind.hospitals_per_part);
    some.at = [&](std::size_t hospital) {
        on_progress(hospital, some.count);
        return all.at(first + hospital);
    };
    return store_integer(
        metrics_.timed("part", 1,
                       [&] {
                           return loaded.kind.look_up(keys_.server, some, {&selectors, 1});
                       })
            .front());
}

std::vector<fhe::Integer> Lookups::await_parts(const std::vector<Job>& parts, const OnProgress& on_progress) {
    // An earlier try has ended at one part's failure, and left those of the others.
    for (const auto& part : parts) stores_.jobs.forget_failure(part.handle);
    std::map<std::size_t, fhe::Integer> done;
    while (true) {
        const auto news = stores_.database->news();
        for (const auto& part : parts) {
            if (done.contains(part.part)) continue;
            if (const auto stored = stores_.ciphertexts.result(part.handle)) {
                done[part.part] = parse_integer(*stored);
            } else {
                (void)stores_.jobs.request(part);
            }
        }
        on_progress(done.size(), parts.size());
        if (done.size() == parts.size()) break;
        stores_.database->wait_for_news(news, JobQueue::kLease / 2);
    }
    std::vector<fhe::Integer> sums;
    for (auto& [place, sum] : done) {
        sums.push_back(std::move(sum));
        // The store keeps only so many results, and these have served.
        stores_.ciphertexts.drop_result(parts[place].handle);
    }
    return sums;
}

std::vector<fhe::Integer> Lookups::answer(std::span<const Recipe> lookups, bool comes_last,
                                          const OnProgress& on_progress) {
    const auto loaded = metrics_.timed("load", lookups.size(), [&] { return load(lookups, comes_last, on_progress); });
    const auto& kind = loaded.kind;
    const auto selectors = kind.is_summed() ? selectors_for(loaded) : std::vector<fhe::Selectors>{};
    return metrics_.timed("lookup", lookups.size(), [&] {
        if (kind.is_summed()) return kind.look_up(keys_.server, loaded.tables, selectors);
        std::vector<fhe::Integer> answers;
        for (const auto& lookup : lookups) {
            const auto parts = parts_of_search(lookup, kind.parts_for(loaded.tables.count), comes_last);
            answers.push_back(kind.add_up(keys_.server, loaded.tables, await_parts(parts, on_progress)));
        }
        return answers;
    });
}

}  // namespace bioeth::coprocessor
