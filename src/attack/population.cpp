#include "attack/population.hpp"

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

}  // namespace

Population read_population(const genomics::CountRequest& request, const genomics::Dictionary& dictionary,
                           const genomics::CellLayout& layout, reading::Findings& findings) {
    if (request.files.empty()) fail(Errc::bad_input, "there is no file to read");
    genomics::Cohort cohort{request, reading::InputFile{request.files.front()}, dictionary, layout, findings};
    Population population{cohort.profiles()};
    population.carriers.resize(dictionary.size());
    Collector collector{population.carriers};
    cohort.scan(collector, findings);
    return population;
}

}  // namespace bioeth::attack
