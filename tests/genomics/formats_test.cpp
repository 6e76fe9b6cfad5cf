// The same people give the same four numbers, in whichever form their calls are written.

#include "core/seeded_random.hpp"
#include "four_numbers.hpp"
#include "genomics/variants/variant_file.hpp"
#include "rows.hpp"

namespace bioeth::genomics {
namespace {

struct MadeUpSite {
    std::string chrom;
    std::uint32_t pos;
    Strings alts;
    /// By person: the alleles that they have, or none if they were not read.
    std::vector<std::vector<std::size_t>> alleles = {};
};

class Formats : public FourNumbersTest {
protected:
    static constexpr std::size_t kPeople = 7;
    /// Gives what GT writes for an allele.
    using Spell = std::function<std::string(std::size_t)>;

    static bool is_male(std::size_t person) { return person % 2 == 0; }

    static std::size_t ploidy(std::size_t person, const MadeUpSite& site) {
        if (site.chrom == "Y") return is_male(person) ? 1 : 0;
        return site.chrom == "MT" || (site.chrom == "X" && site.pos > 3'000'000 && is_male(person)) ? 1 : 2;
    }

    void make_up(std::uint64_t seed) {
        auto generator = seeded(seed, 0);
        const auto draw = [&generator](std::size_t bound) {
            return draw_below(generator, static_cast<std::uint32_t>(bound));
        };
        sites.clear();
        for (const auto& [chrom, start] :
             {std::pair{"1", 100U}, {"2", 100U}, {"X", 20'000U}, {"X", 5'000'000U}, {"Y", 5'000'000U}, {"MT", 100U}}) {
            for (auto pos = start; pos < start + 30; pos += 10) {
                auto& site = sites.emplace_back(MadeUpSite{chrom, pos, {"G", "AT", "C"}});
                site.alts.resize(1 + draw(3));
                for (std::size_t person = 0; person < kPeople; ++person) {
                    auto& alleles = site.alleles.emplace_back(draw(6) == 0 ? 0 : ploidy(person, site));
                    for (auto& allele : alleles) allele = draw(2) * draw(site.alts.size() + 1);
                }
                // Files of one person each show a chromosome only if somebody has a variant on it.
                if (pos == start) site.alleles[0].assign(ploidy(0, site), 1);
            }
        }
    }

    Numbers expected() const {
        Numbers numbers;
        for (const auto& site : sites) {
            for (std::size_t alt = 1; alt <= site.alts.size(); ++alt) {
                auto& four = numbers[fmt::format("{}:{}:A>{}", site.chrom, site.pos, site.alts[alt - 1])];
                for (const auto& alleles : site.alleles) {
                    const auto copies = std::ranges::count(alleles, alt);
                    four[kCarriers] += copies > 0 ? 1 : 0;
                    four[kHomozygous] += copies == 2 ? 1 : 0;
                    four[kHemizygous] += copies == 1 && alleles.size() == 1 ? 1 : 0;
                    four[kCalledAlleles] += alleles.size();
                }
            }
        }
        return numbers;
    }

    std::string call(
        const MadeUpSite& site, std::size_t person,
        const Spell& spell = [](auto allele) { return std::to_string(allele); }) const {
        Strings written;
        for (const auto allele : site.alleles[person]) written.push_back(spell(allele));
        if (written.empty()) written.assign(std::max<std::size_t>(1, ploidy(person, site)), ".");
        if (all_diploid && written.size() == 1) written.push_back(written.front());
        return join(written, "/");
    }

    static std::string start_of(const MadeUpSite& site, const std::string& alts) {
        return fmt::format("{} {} A {} . . GT", site.chrom, site.pos, alts);
    }

    std::string with_everyone(const Strings& rows) {
        std::string meta = "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"\">\n";
        for (const auto* chrom : {"1", "2", "X", "Y", "MT"}) meta += fmt::format("##contig=<ID={}>\n", chrom);
        return rows_of("p0 p1 p2 p3 p4 p5 p6", rows, meta);
    }

    std::string joint() {
        Strings rows;
        for (const auto& site : sites) {
            auto& row = rows.emplace_back(start_of(site, join(site.alts, ",")));
            for (std::size_t person = 0; person < kPeople; ++person) row += ' ' + call(site, person);
        }
        return with_everyone(rows);
    }

    /// `other` stands for another row's ALT.
    std::string split_with(const std::string& other) {
        Strings rows;
        for (const auto& site : sites) {
            for (std::size_t alt = 1; alt <= site.alts.size(); ++alt) {
                auto& row = rows.emplace_back(start_of(site, site.alts[alt - 1]));
                for (std::size_t person = 0; person < kPeople; ++person)
                    row += ' ' + call(site, person, [&](auto allele) {
                               return allele == 0 ? "0" : allele == alt ? "1" : other;
                           });
            }
        }
        return with_everyone(rows);
    }

    /// A gVCF has a block where a plain file has nothing, and nothing where a plain file has a missing call.
    std::string single(std::size_t person, bool is_gvcf) {
        Strings rows;
        if (is_gvcf) rows.emplace_back("1 1 A <NON_REF> . END=9 GT 0/0");
        for (const auto& site : sites) {
            const auto& alleles = site.alleles[person];
            Strings own;
            const auto written = call(site, person, [&](auto allele) {
                if (allele == 0) return std::string{"0"};
                if (own.empty() || own.back() != site.alts[allele - 1]) own.push_back(site.alts[allele - 1]);
                return std::to_string(own.size());
            });
            if (!own.empty()) {
                rows.push_back(start_of(site, join(own, ",") + (is_gvcf ? ",<NON_REF>" : "")) + ' ' + written);
            } else if (is_gvcf && !alleles.empty()) {
                rows.push_back(
                    fmt::format("{} {} C <NON_REF> . END={} GT {}", site.chrom, site.pos - 4, site.pos + 5, written));
            } else if (!is_gvcf && alleles.empty()) {
                rows.push_back(start_of(site, join(site.alts, ",")) + ' ' + written);
            }
        }
        return rows_of(fmt::format("p{}", person), rows);
    }

    Strings singles(bool are_gvcfs) {
        Strings paths;
        for (std::size_t person = 0; person < kPeople; ++person) paths.push_back(single(person, are_gvcfs));
        return paths;
    }

    std::string by_plink(const std::string& path, const std::string& format, const std::string& sexes) {
        run_tool({"plink2", "--vcf", path, "--update-sex", sexes, "--make-" + format, "--out", path});
        return path + '.' + format;
    }

    std::vector<MadeUpSite> sites;
    bool all_diploid = false;
};

TEST_F(Formats, AllGiveTheNumbersThatThePeopleHave) {
    const auto sexes = file("#IID\tSEX\np0\tM\np1\tF\np2\tM\np3\tF\np4\tM\np5\tF\np6\tM\n");
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        make_up(seed);
        all_diploid = seed % 2 == 0;
        auto numbers = expected();
        Strings markers;
        for (const auto& [marker, _] : numbers) markers.push_back(marker);
        std::erase_if(numbers, [](const auto& each) { return each.second == Four{}; });
        const auto bcf = scratch.at("joint.bcf");
        write_bcf(bcf, joint());
        request.people = sexes;
        for (const auto& [form, paths] : std::map<std::string, Strings>{{"joint", {joint()}},
                                                                        {"BCF", {bcf}},
                                                                        {"split", {split_with("0")}},
                                                                        {"split with dots", {split_with(".")}},
                                                                        {"single", singles(false)},
                                                                        {"gVCF", singles(true)}}) {
            ASSERT_EQ(four(paths, markers), numbers) << form << ", seed " << seed;
        }
        if (seed >= 10) continue;
        request.people.reset();
        ASSERT_EQ(four({by_plink(joint(), "pgen", sexes)}, markers), numbers) << "seed " << seed;
        ASSERT_EQ(four({by_plink(split_with("0"), "bed", sexes)}, markers), numbers) << "seed " << seed;
    }
}

TEST_F(Formats, APgenSaysWhichOfItsRowsHaveAProvisionalRef) {
    // More rows than one block of its header holds.
    Strings rows;
    for (int pos = 1; pos <= 70'000; ++pos)
        rows.push_back(fmt::format("1 {} A G . {} GT 0/1 0/0", pos, pos % 30'000 == 9'000 ? "PR" : "."));
    const auto meta = "##INFO=<ID=PR,Number=0,Type=Flag,Description=\"\">\n";
    run_tool({"plink2", "--vcf", rows_of("a b", rows, meta), "--make-pgen", "pvar-cols=-maybeinfo,-xheader", "--out",
              scratch.at("set")});
    ASSERT_EQ(scratch.read("set.pvar").find("PR"), std::string::npos);
    for (const auto* name : {"set.pgen", "set.pvar"}) {
        std::vector<std::uint32_t> provisional;
        for (const auto set = VariantFile::open(reading::InputFile{scratch.at(name)}, "GRCh38"); set->next();) {
            if (set->has_provisional_ref()) provisional.push_back(set->record().pos);
        }
        EXPECT_THAT(provisional, testing::ElementsAre(9'000, 39'000, 69'000)) << name;
    }
}

TEST_F(Formats, APlinkSetReadsOnlyItsProbesAndTakesNoThreshold) {
    const auto set = by_plink(rows_of("p0 p1", {"1 100 A G . . GT 0/1 ./.", "1 200 A . . . GT 0/0 0/0"}), "bed",
                              file("#IID\tSEX\np0\tM\n"));
    const Strings markers{kAToC, kAToG, "1:150:A>G", "1:200:A>G"};
    EXPECT_THAT(called({set}, markers), testing::ElementsAre(0, 2, 0, 4));
    scratch.write(fs::path{set}.replace_extension(".bim").filename(), "1 a 100 G A\n1 b 200 0 A\n");
    EXPECT_THAT(called({set}, markers), testing::ElementsAre(0, 2, 0, 4));
    request.min_dp = 5;
    EXPECT_THAT(refusal([&] { called({set}, markers); }), testing::HasSubstr("cannot apply"));
}

}  // namespace
}  // namespace bioeth::genomics
