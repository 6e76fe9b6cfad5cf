#include "genomics/cohort/look_alikes.hpp"

#include <bit>
#include <cstring>

#include "core/text.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

/// Two runs of one person differ in a few per cent of their genotypes, and siblings in a third or more.
constexpr double kSamePerson = 0.12;
/// About 100 variants fill so many.
constexpr std::size_t kTellingBins = 80;
constexpr std::size_t kOrders = 16;
constexpr std::size_t kPeopleToSample = 32;

/// The finaliser of SplitMix64. Nothing here is secret.
std::uint64_t scatter(std::uint64_t key) {
    key = (key ^ key >> 30) * 0xbf58476d1ce4e5b9;
    key = (key ^ key >> 27) * 0x94d049bb133111eb;
    return key ^ key >> 31;
}

/// Fifteen bits that keep the hashes' order, and a last one for the zygosity. They are those of a floating-point
/// number, so that the least of millions still differ.
std::uint16_t shortened(std::uint64_t hash) {
    const auto bits =
        std::bit_cast<std::uint32_t>(static_cast<float>(hash >> 34 | 1)) - std::bit_cast<std::uint32_t>(1.0F);
    return static_cast<std::uint16_t>(bits >> 13 << 1);
}

std::string sample_of(std::uint32_t person, const std::vector<CohortFile>& files) {
    for (const auto& file : files) {
        const auto found = std::ranges::find(file.people, person);
        if (found != file.people.end())
            return fmt::format("sample {} of {}", found - file.people.begin() + 1, file.path.string());
    }
    return {};
}

}  // namespace

LookAlikes::LookAlikes(std::size_t people) {
    Sketch empty;
    empty.fill(kEmpty);
    if (people > 1) sketches_.assign(people, empty);
}

void LookAlikes::begin_file(const CohortFile& file) {
    file_ = &file;
    ceilings_.fill(kEmpty);
    taken_.fill(0);
}

void LookAlikes::add(VariantFile& file) {
    const auto& record = file.record();
    if (sketches_.empty() || record.ref.size() != 1) return;
    if (!same_text(record.chrom, chrom_)) chromosome_ = parse_digits(chrom_ = record.chrom);
    if (!chromosome_) return;
    for (std::uint32_t number = 1; const auto alt : record.alts) {
        if (alt.size() == 1 && is_letter(alt.front())) {
            // The low bits tell the four bases apart, in either case.
            const auto hash = scatter(*chromosome_ << 40 | std::uint64_t{record.pos} << 8 | (alt.front() & 15U));
            const auto value = shortened(hash);
            if (value <= ceilings_[hash % kBins] && file.can_give_calls())
                add_allele(file.calls(Calls::Detail::alts), number, hash % kBins, value);
        }
        ++number;
    }
}

void LookAlikes::add_allele(const Calls& calls, std::uint32_t number, std::size_t bin, std::uint16_t hash) {
    auto* const sketches = sketches_.data();
    const auto* const people = file_->people.data();
    auto previous = Roster::kLeftOut;
    for (const auto [column, allele] : calls.copies) {
        const auto person = people[column];
        if (allele != number || person == Roster::kLeftOut) continue;
        // A second copy clears the last bit.
        auto& least = sketches[person][bin];
        least = std::min<std::uint16_t>(least, hash | (std::exchange(previous, column) != column ? 1U : 0U));
    }
    if (++taken_[bin] % 16 != 0) return;
    ceilings_[bin] = 0;
    for (const auto person : file_->people) {
        if (person != Roster::kLeftOut) ceilings_[bin] = std::max(ceilings_[bin], sketches[person][bin]);
        if (ceilings_[bin] == kEmpty) return;
    }
}

double LookAlikes::distance(std::uint32_t left, std::uint32_t right) const {
    const auto* const ours = sketches_[left].data();
    const auto* const theirs = sketches_[right].data();
    // As narrow as the bins, so that a vector holds as many.
    std::uint16_t filled = 0;
    std::uint16_t differing = 0;
    for (std::size_t bin = 0; bin < kBins; ++bin) {
        differing += ours[bin] != theirs[bin] ? 1 : 0;
        filled += (ours[bin] & theirs[bin]) != kEmpty ? 1 : 0;
    }
    return static_cast<double>(differing) / filled;
}

std::vector<std::uint32_t> LookAlikes::telling_people() const {
    std::vector<std::uint32_t> people;
    for (std::uint32_t person = 0; person < sketches_.size(); ++person) {
        const auto& sketch = sketches_[person];
        if (sketch.size() - static_cast<std::size_t>(std::ranges::count(sketch, kEmpty)) >= kTellingBins)
            people.push_back(person);
    }
    return people;
}

/// Sketches that are nearly the same lie side by side when sorted from some bin on.
std::set<LookAlikes::Pair> LookAlikes::pairs_within(double most, std::vector<std::uint32_t> people) const {
    std::set<Pair> pairs;
    for (std::size_t start = 0; start < kBins; start += kBins / kOrders) {
        std::ranges::sort(people, [&](std::uint32_t left, std::uint32_t right) {
            return std::memcmp(&sketches_[left][start], &sketches_[right][start], 2 * (kBins - start)) < 0;
        });
        for (std::size_t i = 1; i < people.size(); ++i) {
            if (distance(people[i - 1], people[i]) <= most) pairs.insert(std::minmax(people[i - 1], people[i]));
        }
    }
    return pairs;
}

double LookAlikes::usual_nearest(const std::vector<std::uint32_t>& people) const {
    std::vector<double> found;
    for (std::size_t i = 0; i < people.size(); i += 1 + people.size() / kPeopleToSample) {
        // The nearest is the person themselves, and the next may be their double.
        std::array<double, 4> nearest{1, 1, 1, 1};
        for (const auto other : people) {
            nearest.back() = distance(people[i], other);
            std::ranges::sort(nearest);
        }
        found.push_back(nearest[2]);
    }
    std::ranges::sort(found);
    return found[3 * found.size() / 4];
}

void LookAlikes::report(const std::vector<CohortFile>& files, reading::Findings& findings) const {
    const auto people = telling_people();
    auto pairs = pairs_within(kSamePerson, people);
    if (pairs.empty()) return;
    const auto most = usual_nearest(people) / 3;
    std::erase_if(pairs, [&](const Pair& pair) { return distance(pair.first, pair.second) > most; });
    if (pairs.empty()) return;
    std::vector<std::string> named;
    constexpr std::size_t kMostNamed = 10;
    for (auto pair = pairs.begin(); pair != pairs.end() && named.size() < kMostNamed; ++pair)
        named.push_back(fmt::format("{} and {}", sample_of(pair->first, files), sample_of(pair->second, files)));
    findings.raise(
        reading::Finding::look_alikes,
        fmt::format("{} pairs of samples look like one person, or like identical twins: {}{}. Leave one out with "
                    "--remove, or give both one name in a `patient` column of --people",
                    pairs.size(), join(named, "; "), pairs.size() > kMostNamed ? "; and more" : ""));
}

}  // namespace bioeth::genomics
