#pragma once

#include <condition_variable>
#include <list>
#include <thread>

#include "client/dataset/dataset.hpp"
#include "client/dataset/pad.hpp"

namespace bioeth::gateway {

/// Keeps pads ready for the datasets that were asked last, and makes them only while no question is under way. Safe to
/// share among threads.
class PadPool {
public:
    /// Nothing for a dataset that takes no pads. After that or an Error, it is not tried again until it is next wanted.
    using Make = std::function<std::optional<client::Pad>(const client::Dataset&)>;

    /// A question that is under way, from its construction to its destruction.
    class Asking {
    public:
        Asking(PadPool& pool, const client::Dataset& dataset);
        Asking(const Asking&) = delete;
        Asking& operator=(const Asking&) = delete;
        ~Asking();

        /// Nothing if none is ready. No pad is given out twice.
        [[nodiscard]] std::optional<client::Pad> take();

    private:
        PadPool& pool_;
        const client::Dataset& dataset_;
    };

    PadPool(std::size_t pads_per_dataset, Make make, Notify log);

    void want(const client::Dataset& dataset);
    [[nodiscard]] std::size_t ready() const;

private:
    struct Shelf {
        client::Dataset dataset;
        std::list<client::Pad> pads = {};
        bool is_wanted = true;
    };

    /// The caller holds the mutex for both.
    [[nodiscard]] std::list<Shelf>::iterator shelf_of(const client::Dataset& dataset);
    [[nodiscard]] const Shelf* next_to_fill() const;
    [[nodiscard]] std::optional<client::Pad> try_to_make(const client::Dataset& dataset) const;
    void fill(const std::stop_token& stop);

    std::size_t pads_per_dataset_;
    Make make_;
    Notify log_;
    mutable std::mutex mutex_;
    std::condition_variable_any changed_;
    /// The one that was wanted last comes first.
    std::list<Shelf> shelves_;
    std::size_t askings_ = 0;
    std::jthread filler_;
};

}  // namespace bioeth::gateway
