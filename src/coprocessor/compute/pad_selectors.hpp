#pragma once

#include <list>
#include <mutex>

#include "coprocessor/follow/table_kind.hpp"

namespace bioeth::coprocessor {

/// The selectors of pads, made ahead of their questions. They only save time: a result is the same without them. Safe
/// to share among threads.
class PadSelectors {
public:
    /// Runs `make` at the lowest priority, unless another pad is being made. The oldest give way to new ones.
    void prepare(const protocol::Handle& pad, const protocol::TableShape& shape,
                 const std::function<fhe::Selectors()>& make);
    /// Each is given out once.
    [[nodiscard]] std::optional<fhe::Selectors> take(const protocol::Handle& pad, const protocol::TableShape& shape);

private:
    struct Entry {
        protocol::Handle pad;
        std::uint64_t cells;
        Digest commitment;
        fhe::Selectors selectors;
    };

    std::mutex making_;
    std::mutex mutex_;
    /// Oldest first.
    std::list<Entry> ready_;
};

}  // namespace bioeth::coprocessor
