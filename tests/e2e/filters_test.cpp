#include <nlohmann/json.hpp>
#include <random>

#include "expectations.hpp"

namespace bioeth::test {
namespace {

struct Person {
    std::string sex;
    int age;
    std::string term;
    bool carries;
};

/// Writes a made-up hospital's cohort and sample sheet, and uploads them.
std::vector<Person> upload_random_hospital(const std::string& dataset, unsigned hospital, const Scratch& scratch) {
    std::mt19937 random{hospital};
    std::vector<Person> people;
    std::string sheet = "sample,sex,age,phenotype\n";
    std::string names;
    std::string genotypes;
    for (int i = 0; i < 300; ++i) {
        const auto& person =
            people.emplace_back(Person{random() % 2 == 0 ? "female" : "male", static_cast<int>(30 + random() % 30),
                                       random() % 3 == 0 ? "HP:0001250" : "HP:0000256", random() % 3 != 0});
        sheet += fmt::format("p{},{},{},{}\n", i, person.sex, person.age, person.term);
        names += fmt::format("\tp{}", i);
        genotypes += person.carries ? "\t0/1" : "\t0/0";
    }
    const auto cohort =
        "##fileformat=VCFv4.2\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n"
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT" +
        names + "\n7\t117199644\t.\tC\tT\t.\t.\t.\tGT" + genotypes + "\n";
    network().must({"upload", dataset, scratch.write("cohort.vcf", cohort), "--people",
                    scratch.write("people.csv", sheet), "--accept", "missing-chromosome", "--as",
                    fmt::format("hospital-{}", hospital)});
    return people;
}

TEST(Filters, AnyCombinationGivesThePlainCountAndLooksAlikeOnChain) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name = cli.create(
        {"--filters", "sex+age+phenotype", "--terms", scratch.write("terms.txt", "HP:0001250\nHP:0000256\n")});
    auto people = upload_random_hospital(name, 1, scratch);
    std::ranges::move(upload_random_hospital(name, 2, scratch), std::back_inserter(people));
    cli.lock_and_finalize(name);

    const auto is_female = [](const Person& person) { return person.sex == "female"; };
    const auto in_forties = [](const Person& person) { return person.age / 10 == 4; };
    const auto has_seizures = [](const Person& person) { return person.term == "HP:0001250"; };
    const std::vector<std::pair<Arguments, std::function<bool(const Person&)>>> questions{
        {{}, [](const Person&) { return true; }},
        {{"--age", "40-49"}, in_forties},
        {{"--sex", "male", "--phenotype", "HP:0001250"},
         [&](const Person& p) { return !is_female(p) && has_seizures(p); }},
        {{"--sex", "female", "--age", "40-49", "--phenotype", "HP:0001250"},
         [&](const Person& p) { return is_female(p) && in_forties(p) && has_seizures(p); }},
        {{"--sex", "female", "--age", "60+"}, [](const Person&) { return false; }}};
    const auto observer = cli.session("outsider");
    for (const auto& [filters, selects] : questions) {
        Arguments arguments{"query", name, kVariant, "--as", "researcher"};
        arguments.insert(arguments.end(), filters.begin(), filters.end());
        const auto answer = cli.json(arguments);
        EXPECT_EQ(answer["count"], std::ranges::count_if(people, [&, &wanted = selects](const Person& p) {
                      return p.carries && wanted(p);
                  }));
        // A selector, the dataset, two handles, and a proof of those handles and one signature: no room for a filter.
        const auto call =
            observer.chain().rpc.transaction_data(Digest::parse(answer["transaction_hashes"][0].get<std::string>()));
        EXPECT_EQ(call.size(), 4 + 5 * 32 + 160);
    }
}

}  // namespace
}  // namespace bioeth::test
