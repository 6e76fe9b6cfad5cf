#pragma once

#include <array>
#include <functional>
#include <map>
#include <set>

#include "genomics/cohort/cohort_file.hpp"
#include "genomics/cohort/genotype.hpp"

namespace bioeth::genomics {

/// Takes who carries each marker. A marker may come several times, but never with the same person.
class CarrierSink {
public:
    virtual ~CarrierSink() = default;

    /// `people` are distinct and in rising order.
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
    /// Takes at most one genotype for each person, in their order, as often as a CarrierSink takes a marker.
    using GenotypeSink = std::function<void(std::uint32_t position, std::span<const Genotype>)>;

    /// If there is a `genotype_sink`, it gets the genotypes and `sink` nothing.
    CarrierMerger(std::uint32_t markers, const std::set<std::uint32_t>& held, CarrierSink& sink,
                  GenotypeSink genotype_sink);

    /// From now on, the marker has no carriers.
    void ignore(std::uint32_t position) { states_[position] = State::ignored; }
    /// `people` may have repeats.
    void add(std::uint32_t position, const std::vector<std::uint32_t>& people);
    /// The people of a file who have no Genotype in a list: both alleles were read, and neither is the marker's.
    struct Rest {
        const CohortFile* file;
        bool is_direct;
    };
    void add(std::uint32_t position, std::span<const Genotype> genotypes, std::optional<Rest> rest = {});
    /// Call after each set of files that shares no person with the files to come.
    void end_group();
    [[nodiscard]] const std::set<std::uint32_t>& late() const { return late_; }

private:
    enum class State : std::uint8_t { unseen, waiting, passed_on, held, ignored };
    struct Waiting {
        std::uint32_t position = 0;
        std::vector<std::uint32_t> people;
        std::vector<Genotype> genotypes;
        /// They are listed only if another row comes, since a sink has nothing to add for them.
        std::optional<Rest> rest;
        /// How many there were when last none was repeated.
        std::size_t united = 0;

        void unite_all();
        void unite_if_doubled();
    };

    [[nodiscard]] Waiting& waiting_at(std::size_t index) { return ring_[index % ring_.size()]; }
    /// Null if nothing more can be added to the marker.
    [[nodiscard]] Waiting* waiting_for(std::uint32_t position);
    void pass_on(Waiting& waiting);
    void pass_on_oldest();

    CarrierSink& sink_;
    GenotypeSink genotype_sink_;
    std::vector<State> states_;
    /// Of the current group.
    std::vector<std::uint32_t> passed_on_;
    std::map<std::uint32_t, Waiting> held_;
    std::vector<std::uint32_t> carriers_;
    std::set<std::uint32_t> late_;
    /// The waiting markers are those from `oldest_` up to `next_`. In a sorted file, the spellings of one variant lie
    /// within a few rows of each other.
    std::array<Waiting, 64> ring_;
    std::size_t oldest_ = 0;
    std::size_t next_ = 0;
};

}  // namespace bioeth::genomics
