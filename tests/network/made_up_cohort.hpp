#pragma once

#include "network/network.hpp"

namespace bioeth::test {

/// People with numbers, of whom a fixed rule says who carries which made_up_variant().
struct MadeUpCohort {
    static constexpr std::uint64_t kMarkers = 8;

    /// Those from `first` on.
    MadeUpCohort(std::uint64_t first, std::uint64_t count) { add(first, count); }

    void add(std::uint64_t first, std::uint64_t count) {
        for (auto person = first; person < first + count; ++person) people.insert(person);
    }
    [[nodiscard]] static std::string name_of(std::uint64_t person) { return fmt::format("patient-{}-name", person); }
    [[nodiscard]] static bool carries(std::uint64_t person, std::uint64_t marker) {
        return (person + marker) % (marker + 2) == 0;
    }
    [[nodiscard]] std::uint64_t carriers(std::uint64_t marker) const {
        return static_cast<std::uint64_t>(
            std::ranges::count_if(people, [&](auto person) { return carries(person, marker); }));
    }

    [[nodiscard]] std::string vcf() const {
        std::string text = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT";
        for (const auto person : people) text += "\t" + name_of(person);
        for (std::uint64_t marker = 0; marker < kMarkers; ++marker) {
            text += fmt::format("\n1\t{}\t.\tA\tG\t.\tPASS\t.\tGT:GQ", marker + 1);
            for (const auto person : people) text += carries(person, marker) ? "\t0/1:50" : "\t0/0:50";
        }
        return text + "\n";
    }

    /// `bioeth upload` of them all, with these options.
    [[nodiscard]] Outcome upload(const Cli& cli, const std::string& dataset, const std::string& account,
                                 Arguments options = {}) const {
        const Scratch scratch;
        options.insert(options.begin(),
                       {"upload", dataset, scratch.write("cohort.vcf", vcf()), "--assume-normalized", "--as", account});
        return cli.attempt(options);
    }

    std::set<std::uint64_t> people;
};

}  // namespace bioeth::test
