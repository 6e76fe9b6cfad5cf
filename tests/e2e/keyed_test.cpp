#include <nlohmann/json.hpp>

#include "expectations.hpp"
#include "tiers/keyed/cuckoo_table.hpp"
#include "tiers/off_chain/batch_upload.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

std::string create_keyed(Arguments options = {}) {
    options.insert(options.end(), {"--build", "GRCh38", "--max-entries", "1000"});
    return network().create(options);
}

std::string cohort(const Scratch& scratch, const std::string& rows) {
    return scratch.write(
        "cohort.vcf",
        "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS1\tS2\tS3\n" + rows);
}

TEST(Keyed, CountsAnIndelOnceForEachPersonHoweverHospitalsAndResearchersSpellIt) {
    const auto& cli = network();
    const Scratch scratch;
    const auto genome = scratch.write("genome.fa", ">chr1\nACGTGCACACATTGACCTAG\n");
    const auto name = create_keyed({"--lifetime-cap", "3"});
    const auto shown = cli.json({"dataset", "show", name});
    EXPECT_EQ(shown["tier"], "keyed");
    EXPECT_EQ(shown["max_entries"], 1000);

    const auto left = cohort(scratch, "1\t5\t.\tGCA\tG\t.\t.\t.\tGT\t0/1\t1/1\t0/0\n");
    const auto first = cli.attempt({"upload", name, left, "--assume-normalized", "--as", "hospital-1"});
    EXPECT_THAT(first.out, HasSubstr("1 transaction,"));
    EXPECT_THAT(first.err, HasSubstr("can be read alone"));
    const auto both_ways = cohort(scratch,
                                  "chr1\t7\t.\tACA\tA\t.\t.\t.\tGT\t0/1\t0/1\t0/0\n"
                                  "chr1\t9\t.\tACAT\tAT\t.\t.\t.\tGT\t0/0\t0/1\t0/1\n");
    const auto height = chain_height();
    expect_failure(cli.attempt({"upload", name, both_ways, "--as", "hospital-2"}), Errc::bad_input,
                   "--assume-normalized");
    expect_failure(cli.attempt({"upload", name, both_ways, "--assume-normalized", "--as", "hospital-2"}),
                   Errc::bad_input, "not left-aligned");
    EXPECT_EQ(chain_height(), height);
    cli.must({"upload", name, both_ways, "--reference", genome, "--as", "hospital-2"});
    cli.lock_and_finalize(name);

    const auto ask = [&](Arguments question) {
        question.insert(question.begin(), {"query", name, "--assume-normalized", "--as", "researcher"});
        return cli.attempt(question);
    };
    expect_failure(ask({"1:9:ACA>A"}), Errc::bad_input, "not left-aligned");
    expect_failure(ask({"1:5:N>A"}), Errc::bad_input, "N is no wildcard");
    expect_failure(ask({"--file", scratch.write("set.bim", "1\trs1\t0\t2\tC\tT\n")}), Errc::bad_input,
                   "which allele is REF");
    expect_failure(ask({"--gene", "CFTR"}), Errc::bad_input, "no genes");
    expect_failure(ask({"1:5:TCA>T", "--reference", genome}), Errc::bad_input, "not what the reference has");
    const auto answer = cli.json({"query", name, "1:9:ACA>A", "--reference", genome, "--as", "researcher"});
    // The home is shared, and the genome goes with this test.
    fs::remove_all(cli.home() / "references");
    EXPECT_EQ(answer["count"], 5);
    EXPECT_EQ(answer["transactions"], 1);
    EXPECT_EQ(ask({"--resume", answer["query_id"].dump()}).out, "5\n");
    EXPECT_THAT(ask({"--file", scratch.write("list.txt", "1:5:GCA>G\n1:5:G>GCA\n"), "--anew"}).out,
                testing::EndsWith("G\tGCA\tany\tany\tany\t0\t0\t0\texact\t1\tGRCh38\n1\t5\tGCA\tG\tany\tany\tany\t5\t5"
                                  "\t5\texact\t1\tGRCh38\n"));
    expect_failure(ask({"1:5:GCA>G"}), Errc::refused, "all 3 queries of the lifetime cap");
    EXPECT_THAT(cli.must({"audit", name}), HasSubstr("asked"));
}

TEST(Keyed, OffersAllFiltersTogetherWithAThousandTermsAndRefusesTooManyEntries) {
    const auto& cli = network();
    const Scratch scratch;
    std::string terms;
    for (int term = 1; term <= 1000; ++term) terms += fmt::format("HP:{:07}\n", term);
    const auto name = cli.create({"--build", "GRCh38", "--max-entries", "14", "--filters", "sex+age+phenotype",
                                  "--terms", scratch.write("terms.txt", terms), "--floor", "2"});
    const auto people = scratch.write(
        "people.csv",
        "sample,sex,age,phenotype\nS1,female,45,HP:0001000\nS2,female,41,HP:0001000\nS3,male,45,HP:0001000\n");
    const auto upload = [&](const std::string& rows) {
        return cli.attempt(
            {"upload", name, cohort(scratch, rows), "--people", people, "--assume-normalized", "--as", "hospital-1"});
    };
    const std::string row = "2\t70\t.\tA\tG\t.\t.\t.\tGT\t0/1\t1/1\t0/1\n";
    expect_failure(upload(row + "2\t80\t.\tA\tG\t.\t.\t.\tGT\t0/1\t0/0\t0/0\n"), Errc::bad_input,
                   "the cohort has 20 entries, but the dataset allows each hospital 14");
    EXPECT_THAT(upload(row).err, HasSubstr("12 entries, of the 14"));
    cli.lock_and_finalize(name);
    EXPECT_EQ(cli.count(name, "2:70:A>G", {"--sex", "female", "--age", "40-49", "--phenotype", "HP:0001000"}), 2);
    EXPECT_EQ(cli.count(name, "2:70:A>G", {"--sex", "male"}), 0) << "below the floor";
}

TEST(Keyed, AHospitalThatStoresMinusOneLearnsNothingBeneathTheNoise) {
    constexpr std::uint64_t kNoise = 1024;
    constexpr std::uint32_t kMinusOne = 2047;
    const auto& cli = network();
    const auto name = create_keyed({"--noise", "1024", "--max-people", "100", "--max-contributors", "4"});
    cli.upload_example(name, 1, {"--assume-normalized"});

    const auto cheat = cli.session("hospital-2");
    const auto dataset = find_dataset(cheat, name);
    const auto table_shape = cheat.chain().table_shape(dataset.beacon, dataset.id);
    ASSERT_EQ(fhe::bit(table_shape.format.count_bits) - 1, kMinusOne);
    const auto shape = fhe::KeyedShape::for_entries(1000);
    tiers::KeyHasher keys{dataset.id, "GRCh38", shape};
    const tiers::CuckooTable table{
        shape,
        {{keys.question_for("7:117199644:C>T", 0), {kMinusOne}}, {keys.question_for("7:1:C>T", 0), {kMinusOne}}}};
    tiers::upload_batches(cheat, {dataset.beacon, dataset.id, cheat.address()}, table_shape,
                          std::bind_front(&tiers::CuckooTable::fill, &table), {approved_for(cheat, dataset.id)});
    cli.lock_and_finalize(name);

    // Unmasked, an answer past the width would show that nobody else is a carrier.
    std::set<std::uint64_t> noises;
    for (const auto& [variant, others] :
         {std::pair{kVariant, plain_count(kVariant, 1)}, {"7:1:C>T", 0}, {"7:1:C>T", 0}, {"7:1:C>T", 0}}) {
        const auto answer = cli.count(name, variant);
        EXPECT_LE(answer, kMinusOne);
        const auto noise = (answer + 1 - others) % (kMinusOne + 1);
        EXPECT_LT(noise, kNoise);
        noises.insert(noise);
    }
    EXPECT_GT(noises.size(), 2) << "the noise is fresh";
}

TEST(Keyed, CreateSaysWhatDoesNotGoTogetherAndWhatAFloorHides) {
    const auto& cli = network();
    const auto create = [&](Arguments options) {
        options.insert(options.begin(), {"dataset", "create", "test-" + to_hex(random_bytes(4))});
        return cli.attempt(options);
    };
    const auto dictionary = cli.example_dictionary();
    const auto height = chain_height();
    for (const auto& [options, cause] : std::vector<std::pair<Arguments, std::string>>{
             {{}, "--dict is required for a list of variants, or --build"},
             {{"--tier", "keyed"}, "--build is required"},
             {{"--tier", "keyed", "--dict", dictionary}, "in place of --dict"},
             {{"--tier", "packed", "--build", "GRCh38"}, "--dict is required on the packed tier"},
             {{"--dict", dictionary, "--max-entries", "5"}, "--max-entries is for"},
             {{"--dict", dictionary, "--build", "hg19"}, "is on GRCh38"},
             {{"--build", "GRCh38", "--max-entries", "0"}, "from 1 to 11000000"},
             {{"--build", "GRCh38", "--max-entries", "11000001"}, "from 1 to 11000000"},
             {{"--build", "GRCh38", "--max-people", "2000000"}, "overflows this tier's 24 bits"}}) {
        expect_failure(create(options), Errc::bad_input, cause);
    }
    EXPECT_EQ(chain_height(), height);
    EXPECT_THAT(create({"--build", "GRCh38", "--noise", "8", "--floor", "12"}).err, HasSubstr("only counts up to 4"));
    EXPECT_THAT(create({"--dict", dictionary, "--tier", "t4", "--noise", "8", "--floor", "8"}).err,
                HasSubstr("hides no carrier"));
    EXPECT_THAT(create({"--dict", dictionary, "--noise", "8", "--floor", "8"}).err, testing::Not(HasSubstr("hides")));
}

}  // namespace
}  // namespace bioeth::test
