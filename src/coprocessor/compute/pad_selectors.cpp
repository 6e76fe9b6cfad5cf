#include "coprocessor/compute/pad_selectors.hpp"

#include "fhe/arithmetic/parallel.hpp"

namespace bioeth::coprocessor {

void PadSelectors::prepare(const protocol::Handle& pad, const protocol::TableShape& shape,
                           const std::function<fhe::Selectors()>& make) {
    // One takes up to 7 MB.
    constexpr std::size_t kMostPads = 32;
    const std::unique_lock alone{making_, std::try_to_lock};
    if (!alone) return;
    Entry entry{pad, shape.cells, shape.commitment};
    fhe::run_in_background([&] { entry.selectors = make(); });
    const std::lock_guard lock{mutex_};
    ready_.push_back(std::move(entry));
    if (ready_.size() > kMostPads) ready_.pop_front();
}

std::optional<fhe::Selectors> PadSelectors::take(const protocol::Handle& pad, const protocol::TableShape& shape) {
    const std::lock_guard lock{mutex_};
    // A reorganisation could have given the dataset another size, or other tables.
    const auto found = std::ranges::find_if(ready_, [&](const Entry& each) {
        return each.pad == pad && each.cells == shape.cells && each.commitment == shape.commitment;
    });
    if (found == ready_.end()) return std::nullopt;
    auto selectors = std::move(found->selectors);
    ready_.erase(found);
    return selectors;
}

}  // namespace bioeth::coprocessor
