#include "core/seeded_random.hpp"
#include "core/text.hpp"
#include "fixtures.hpp"
#include "reading/input_file.hpp"
#include "reading/limits.hpp"

// htslib writes the files, and the text reader gives the counts that they must have.

namespace bioeth::genomics {
namespace {

using testing::HasSubstr;

const std::string kBcfHeader =
    "##contig=<ID=1>\n##FILTER=<ID=low,Description=\"f\">\n##INFO=<ID=AF,Number=1,Type=Float,Description=\"i\">\n"
    "##FORMAT=<ID=DP,Number=1,Type=Integer,Description=\"d\">\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"g\">"
    "\n"
    "##FORMAT=<ID=NB,Number=1,Type=String,Description=\"n\">\n";

class Bcf : public FilesTest {
protected:
    std::uint32_t below(std::uint32_t bound) { return draw_below(generator_, bound); }

    /// More than 62 alleles take two bytes a call, and more than 14 of anything a longer descriptor.
    std::string made_up_row(std::uint32_t position, std::uint32_t people) {
        Strings alts(below(10) == 0 ? 58 + below(10) : 1 + below(3));
        for (std::size_t alt = 0; alt < alts.size(); ++alt) alts[alt] = 'C' + std::string(alt, 'G');
        const bool has_more = below(2) == 0;
        auto row = fmt::format("1 {} {} A {} . {} AF=0.5 {}", position, below(2) == 0 ? "." : "rs1", join(alts, ","),
                               Strings{".", "PASS", "low"}[below(3)], has_more ? "GT:DP:NB" : "GT");
        const auto most_copies = below(20) == 0 ? 17 : 1 + below(3);
        for (std::uint32_t person = 0; person < people; ++person) {
            Strings calls(1 + below(most_copies));
            for (auto& call : calls) {
                call =
                    below(8) == 0 ? "." : std::to_string(below(2) * below(static_cast<std::uint32_t>(alts.size()) + 1));
            }
            row +=
                ' ' + join(calls, below(2) == 0 ? "/" : "|") + (has_more ? fmt::format(":{}:text", below(70000)) : "");
        }
        return tabbed(row + '\n');
    }

    std::string made_up_vcf(std::uint32_t people, std::uint32_t rows) {
        Strings names;
        while (names.size() < people) names.push_back(std::to_string(names.size()));
        auto text = vcf(join(names, " "), {}, kBcfHeader);
        for (std::uint32_t row = 1; row <= rows; ++row) text += made_up_row(100 * row, people);
        return file(text);
    }

    static std::string converted(const std::string& vcf_path) {
        write_bcf(vcf_path + ".bcf", vcf_path);
        return vcf_path + ".bcf";
    }

private:
    Generator generator_ = seeded(2026, 0);
};

TEST_F(Bcf, GivesTheCountsOfItsText) {
    for (const std::uint32_t people : {1, 2, 21, 31, 32, 33, 64, 65, 200}) {
        const auto text = made_up_vcf(people, 60);
        const auto dictionary = dictionary_of(build_path(text));
        EXPECT_EQ(build_path(converted(text)), variants_of(dictionary));
        for (const bool keep_failed : {false, true}) {
            request.keep_failed = keep_failed;
            const auto expected = count_paths({text}, dictionary);
            EXPECT_FALSE(expected.empty());
            EXPECT_EQ(count_paths({converted(text)}, dictionary), expected) << people << " people";
        }
    }
}

TEST_F(Bcf, ALargeOneHasRecordsAcrossItsBlocks) {
    const auto text = made_up_vcf(500, 1500);
    const auto path = converted(text);
    ASSERT_GT(fs::file_size(path), reading::limits::kMebibyte);
    const auto dictionary = dictionary_of(build_path(text));
    EXPECT_EQ(count_paths({path}, dictionary), count_paths({text}, dictionary));
}

TEST_F(Bcf, ACallOfAnUnlistedAlleleIsRefused) {
    const auto path = converted(file(vcf("a b", {"1 100 A C 0/1 0/2"}, kBcfHeader)));
    EXPECT_THAT(refusal([&] { count_paths({path}, dictionary_of({"1:100:A>C"})); }),
                HasSubstr("record 1: GT has an allele that the record does not list"));
}

TEST_F(Bcf, AnyByteOfARecordMayBeDamagedAndAnyCutWithinOneIsRefused) {
    const auto whole =
        reading::InputFile{converted(file(vcf("a b", {"1 100 A C,G 0/1 2/2"}, kBcfHeader)))}.read_bytes(1 << 20);
    const auto dictionary = dictionary_of({"1:100:A>C", "1:100:A>G"});
    EXPECT_EQ(count_paths({file(whole)}, dictionary), (Cells{{"1:100:A>C", 1}, {"1:100:A>G", 1}}));
    std::size_t refused = 0;
    const auto first = whole.find("\ta\tb\n") + 6;
    for (auto at = first; at < whole.size(); ++at) {
        for (const char value : {'\0', '\x11', '\x7f', '\xf7', '\xff'}) {
            auto damaged = whole;
            damaged[at] = value;
            const auto outcome = refusal([&] {
                for (const auto& [variant, carriers] : count_paths({file(damaged)}, dictionary))
                    EXPECT_LE(carriers, 2U);
            });
            refused += outcome == "(accepted)" ? 0 : 1;
        }
        if (at > first) {
            EXPECT_THAT(refusal([&] { count_paths({file(whole.substr(0, at))}, dictionary); }), HasSubstr("truncated"));
        }
    }
    EXPECT_GT(refused, whole.size() - first);
}

}  // namespace
}  // namespace bioeth::genomics
