#include "gateway/counting/pad_pool.hpp"

#include "core/text.hpp"

namespace bioeth::gateway {
namespace {

constexpr std::size_t kMostDatasets = 8;
/// A question that follows at once would have to share the processor with a proof.
constexpr std::chrono::milliseconds kQuiet{250};

}  // namespace

PadPool::Asking::Asking(PadPool& pool, const client::Dataset& dataset) : pool_{pool}, dataset_{dataset} {
    const std::lock_guard lock{pool_.mutex_};
    ++pool_.askings_;
    pool_.changed_.notify_all();
}

PadPool::Asking::~Asking() {
    pool_.want(dataset_);
    const std::lock_guard lock{pool_.mutex_};
    --pool_.askings_;
    pool_.changed_.notify_all();
}

std::optional<client::Pad> PadPool::Asking::take() {
    const std::lock_guard lock{pool_.mutex_};
    const auto shelf = pool_.shelf_of(dataset_);
    if (shelf == pool_.shelves_.end() || shelf->pads.empty()) return std::nullopt;
    auto pad = std::move(shelf->pads.front());
    shelf->pads.pop_front();
    return pad;
}

PadPool::PadPool(std::size_t pads_per_dataset, Make make, Notify log)
    : pads_per_dataset_{pads_per_dataset},
      make_{std::move(make)},
      log_{std::move(log)},
      filler_{std::bind_front(&PadPool::fill, this)} {}

std::list<PadPool::Shelf>::iterator PadPool::shelf_of(const client::Dataset& dataset) {
    // A pad is proven for both, and a reorganisation could give a name to another contract.
    return std::ranges::find_if(shelves_, [&](const Shelf& shelf) {
        return shelf.dataset.id == dataset.id && shelf.dataset.beacon == dataset.beacon;
    });
}

void PadPool::want(const client::Dataset& dataset) {
    const std::lock_guard lock{mutex_};
    auto shelf = shelf_of(dataset);
    if (shelf == shelves_.end()) shelf = shelves_.insert(shelf, {dataset});
    shelf->is_wanted = true;
    shelves_.splice(shelves_.begin(), shelves_, shelf);
    if (shelves_.size() > kMostDatasets) shelves_.pop_back();
    changed_.notify_all();
}

std::size_t PadPool::ready() const {
    const std::lock_guard lock{mutex_};
    std::size_t pads = 0;
    for (const auto& shelf : shelves_) pads += shelf.pads.size();
    return pads;
}

const PadPool::Shelf* PadPool::next_to_fill() const {
    const auto shelf = std::ranges::find_if(
        shelves_, [this](const Shelf& each) { return each.is_wanted && each.pads.size() < pads_per_dataset_; });
    return askings_ == 0 && shelf != shelves_.end() ? &*shelf : nullptr;
}

std::optional<client::Pad> PadPool::try_to_make(const client::Dataset& dataset) const try {
    return make_(dataset);
} catch (const std::exception& failure) {
    log_(fmt::format("a pad could not be made, so a question will take longer: {}", printable(failure.what(), 400)));
    return std::nullopt;
}

void PadPool::fill(const std::stop_token& stop) {
    std::unique_lock lock{mutex_};
    while (changed_.wait(lock, stop, [this] { return next_to_fill() != nullptr; }) && !stop.stop_requested()) {
        if (changed_.wait_for(lock, stop, kQuiet, [this] { return next_to_fill() == nullptr; }) ||
            stop.stop_requested())
            continue;
        const auto dataset = next_to_fill()->dataset;
        lock.unlock();
        auto pad = try_to_make(dataset);
        lock.lock();
        const auto shelf = shelf_of(dataset);
        if (shelf == shelves_.end()) continue;
        shelf->is_wanted = pad.has_value();
        if (pad) shelf->pads.push_back(std::move(*pad));
    }
}

}  // namespace bioeth::gateway
