#include "attack/population.hpp"

#include <set>

#include "genomics/cohort/cohort.hpp"

namespace bioeth::attack {
namespace {

class Collector final : public genomics::CarrierSink {
public:
    explicit Collector(std::vector<std::vector<std::uint32_t>>& carriers) : carriers_{carriers} {}

    void add(std::uint32_t position, std::span<const std::uint32_t> people) override {
        carriers_[position].insert(carriers_[position].end(), people.begin(), people.end());
    }

    void drop(std::span<const std::uint32_t> positions) override {
        for (const auto position : positions) carriers_[position].clear();
    }

    void clear() override {
        for (auto& people : carriers_) people.clear();
    }

private:
    std::vector<std::vector<std::uint32_t>>& carriers_;
};

std::vector<std::vector<std::uint32_t>> partitions_of(const genomics::CellLayout& layout) {
    std::vector<std::vector<std::uint32_t>> partitions(2);
    for (std::uint32_t offset = 1; offset < layout.cells_per_marker(); ++offset) {
        const auto [sex, age, phenotype] = layout.selection(offset);
        if (!phenotype && sex.has_value() != age.has_value()) partitions[sex ? 0 : 1].push_back(offset);
    }
    std::erase(partitions, std::vector<std::uint32_t>{});
    return partitions;
}

}  // namespace

void Population::add_genes(const std::vector<std::vector<std::uint32_t>>& genes) {
    std::vector<std::vector<std::uint32_t>> remainders;
    for (const auto& markers : genes) {
        std::set<std::uint32_t> people;
        for (const auto marker : markers) people.insert(carriers[marker].begin(), carriers[marker].end());
        const auto commonest =
            std::ranges::max(markers, {}, [&](std::uint32_t marker) { return carriers[marker].size(); });
        differences.push_back({static_cast<std::uint32_t>(carriers.size()), commonest});
        carriers.emplace_back(people.begin(), people.end());
        for (const auto person : carriers[commonest]) people.erase(person);
        remainders.emplace_back(people.begin(), people.end());
    }
    std::ranges::move(remainders, std::back_inserter(carriers));
}

Population read_population(const genomics::CountRequest& request, const genomics::Dictionary& dictionary,
                           const genomics::CellLayout& layout, reading::Findings& findings) {
    if (request.files.empty()) fail(Errc::bad_input, "there is no file to read");
    genomics::Cohort cohort{request, reading::InputFile{request.files.front()}, dictionary, layout, findings};
    Population population{cohort.profiles()};
    population.carriers.resize(dictionary.size());
    Collector collector{population.carriers};
    cohort.scan(collector, findings);
    std::vector<std::vector<std::uint32_t>> genes;
    for (const auto& gene : dictionary.genes()) {
        auto& markers = genes.emplace_back();
        for (const auto [first, last] : gene.markers) {
            for (auto marker = first; marker < last; ++marker) markers.push_back(marker);
        }
    }
    population.add_genes(genes);
    population.partitions = partitions_of(layout);
    return population;
}

}  // namespace bioeth::attack
