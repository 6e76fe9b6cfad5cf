#include "core/seeded_random.hpp"
#include "core/text.hpp"
#include "fixtures.hpp"

namespace bioeth::genomics {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Doubles : public FilesTest {
protected:
    /// By site: copies of ALT.
    using Genome = std::vector<std::uint32_t>;

    Genome stranger() {
        Genome genome(2000);
        for (auto& copies : genome) copies = (draw_below(generator, 4) + 1) / 4 + (draw_below(generator, 4) + 1) / 4;
        return genome;
    }

    /// With so many of each hundred sites taken from a stranger.
    Genome partly(Genome genome, std::uint32_t percent) {
        const auto other = stranger();
        for (std::size_t site = 0; site < genome.size(); ++site) {
            if (draw_below(generator, 100) < percent) genome[site] = other[site];
        }
        return genome;
    }

    std::string file_of(const std::vector<Genome>& genomes) {
        Strings names(genomes.size());
        for (auto& name : names) name = fmt::format("name{}", ++samples);
        Strings rows;
        for (std::size_t site = 0; site < genomes[0].size(); ++site) {
            auto& row = rows.emplace_back(fmt::format("1 {} A G", 100 + site));
            for (const auto& genome : genomes) row += std::array{" 0/0", " 0/1", " 1/1"}[genome[site]];
        }
        return file(vcf(join(names, " "), rows));
    }

    Strings stops_for(const Strings& paths) {
        count_paths(paths, dictionary_of({kAToG}));
        return stops();
    }

    decltype(seeded(0, 0)) generator = seeded(5, 0);
    int samples = 0;
};

TEST_F(Doubles, AreFoundAmongManyWithErrorsAndAcrossFiles) {
    std::vector<Genome> genomes(300);
    for (auto& genome : genomes) genome = stranger();
    // Siblings have the same genotype on a quarter of the genome, and half of it on another half.
    genomes[9] = partly(genomes[8], 50);
    const auto cohort = file_of(genomes);
    EXPECT_THAT(stops_for({cohort}), IsEmpty());
    const auto again = file_of({partly(genomes[41], 4)});
    EXPECT_THAT(stops_for({cohort, again}),
                ElementsAre(HasSubstr(fmt::format("sample 42 of {} and sample 1 of {}.", cohort, again))));
    EXPECT_THAT(found(), testing::Not(HasSubstr("name42")));
    request.people = file("sample,patient\nname42,one\nname301,one\n");
    EXPECT_THAT(stops_for({cohort, again}), testing::Not(testing::Contains(HasSubstr("look like"))));
    request.people.reset();
    request.remove = file("name42\n");
    EXPECT_THAT(stops_for({cohort, again}), IsEmpty());
}

TEST_F(Doubles, AreNotMadeOfFewVariantsOrOfARegionWhereAllAreAlike) {
    const auto genome = stranger();
    EXPECT_THAT(stops_for({file_of({genome, genome})}), ElementsAre(HasSubstr("1 pairs of samples look like")));
    const Genome few{genome.begin(), genome.begin() + 100};
    EXPECT_THAT(stops_for({file_of({few, few})}), IsEmpty());
    std::vector<Genome> alike(20);
    for (auto& each : alike) each = partly(genome, 5);
    EXPECT_THAT(stops_for({file_of(alike)}), IsEmpty());
}

}  // namespace
}  // namespace bioeth::genomics
