#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <vector>

namespace bioeth::genomics {

/// Takes who carries each marker. A marker may come several times, but never with the same person.
class CarrierSink {
public:
    virtual ~CarrierSink() = default;

    /// `people` are distinct and in rising order. With genotypes, they are packed Sightings.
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
    CarrierMerger(std::uint32_t markers, const std::set<std::uint32_t>& held, CarrierSink& sink);

    /// From now on, the marker has no carriers.
    void ignore(std::uint32_t position) { states_[position] = State::ignored; }
    /// `people` may have repeats.
    void add(std::uint32_t position, const std::vector<std::uint32_t>& people);
    /// Call after each set of files that shares no person with the files to come.
    void end_group();
    [[nodiscard]] const std::set<std::uint32_t>& late() const { return late_; }

private:
    enum class State : std::uint8_t { unseen, waiting, passed_on, held, ignored };
    struct Waiting {
        std::uint32_t position = 0;
        std::vector<std::uint32_t> people;
    };

    [[nodiscard]] Waiting& waiting_at(std::size_t index) { return ring_[index % ring_.size()]; }
    void pass_on_oldest();
    void reset_states();

    CarrierSink& sink_;
    std::vector<State> states_;
    std::map<std::uint32_t, std::vector<std::uint32_t>> held_;
    std::set<std::uint32_t> late_;
    /// The waiting markers are those from `oldest_` up to `next_`. In a sorted file, the spellings of one variant lie
    /// within a few rows of each other.
    std::array<Waiting, 64> ring_;
    std::size_t oldest_ = 0;
    std::size_t next_ = 0;
};

}  // namespace bioeth::genomics
