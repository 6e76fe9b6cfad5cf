#pragma once

#include <cstdint>
#include <deque>
#include <set>
#include <span>
#include <unordered_map>
#include <vector>

namespace bioeth::genomics {

/// Takes who carries each marker. A marker may come several times, but never with the same person.
class CarrierSink {
public:
    virtual ~CarrierSink() = default;

    /// `people` are distinct.
    virtual void add(std::uint32_t position, std::span<const std::uint32_t> people) = 0;
    /// Forgets these markers, which are in rising order.
    virtual void drop(std::span<const std::uint32_t> positions) = 0;
    /// Forgets everything.
    virtual void clear() = 0;
};

/// Joins the rows that name one marker, so that a person on two of them counts once. Memory stays flat because only the
/// latest markers wait for further rows. One that returns after it was passed on is "late": the result is then void,
/// and the caller must start again with that marker among those to hold.
class CarrierMerger {
public:
    CarrierMerger(std::uint32_t markers, std::set<std::uint32_t> held, CarrierSink& sink);

    /// `people` may have repeats.
    void add(std::uint32_t position, const std::vector<std::uint32_t>& people);
    /// Call after each set of files that shares no person with the files to come.
    void end_batch();
    [[nodiscard]] const std::set<std::uint32_t>& late() const { return late_; }

private:
    void pass_on_oldest();

    CarrierSink& sink_;
    std::set<std::uint32_t> held_;
    std::set<std::uint32_t> late_;
    std::vector<bool> passed_on_;
    std::unordered_map<std::uint32_t, std::vector<std::uint32_t>> waiting_;
    /// The waiting markers that are not held, oldest first, and the number of their carriers.
    std::deque<std::uint32_t> queue_;
    std::size_t queued_people_ = 0;
};

}  // namespace bioeth::genomics
