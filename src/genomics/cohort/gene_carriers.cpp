#include "genomics/cohort/gene_carriers.hpp"

namespace bioeth::genomics {

GeneIndex::GeneIndex(const Dictionary& dictionary) {
    std::vector<std::pair<Span, std::uint32_t>> runs;
    auto position = dictionary.size();
    for (const auto& gene : dictionary.genes()) {
        for (const auto [first, last] : gene.markers) runs.emplace_back(Span{first, last - 1}, position);
        ++position;
    }
    std::ranges::sort(runs);
    for (const auto& [run, gene] : runs) runs_.add("", run, gene);
}

const std::vector<std::uint32_t>& GeneIndex::genes_of(std::uint32_t marker) {
    runs_.find("", {marker, marker}, found_);
    return found_;
}

void GeneCarriers::add(std::uint32_t marker, std::span<const std::uint32_t> people) {
    if (people.empty() || index_.empty()) return;
    for (const auto gene : index_.genes_of(marker)) {
        auto& carries = carriers_.try_emplace(gene, people_).first->second;
        for (const auto person : people) carries[person] = true;
    }
}

void GeneCarriers::for_each(
    const std::function<void(std::uint32_t position, std::span<const std::uint32_t> people)>& visit) const {
    std::vector<std::uint32_t> people;
    for (const auto& [gene, carries] : carriers_) {
        people.clear();
        for (std::uint32_t person = 0; person < carries.size(); ++person) {
            if (carries[person]) people.push_back(person);
        }
        if (!people.empty()) visit(gene, people);
    }
}

}  // namespace bioeth::genomics
