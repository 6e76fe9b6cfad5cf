// Runs the real `bioeth` on made-up files, beside bcftools. With the arguments COHORT BUILD, times that file alone.
// With `cohorts`, `scaling`, `tables` or `dictionary`, runs that part alone.
// `release` compares with release 0.1.0. Only `make bench-full` runs it, since it may first have to build that.

#include <htslib/bgzf.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <ctime>
#include <limits>

#include "core/hash.hpp"
#include "core/owned.hpp"
#include "core/process.hpp"
#include "core/progress.hpp"
#include "core/seeded_random.hpp"
#include "core/text.hpp"
#include "genomics/cohort/counting.hpp"
#include "support/bench.hpp"

namespace bioeth::genomics {
namespace {

using Arguments = std::vector<std::string>;

struct Cost {
    double seconds = std::numeric_limits<double>::max();
    double megabytes = 0;
    double processor_seconds = std::numeric_limits<double>::max();

    void keep_best(const Cost& other) {
        seconds = std::min(seconds, other.seconds);
        megabytes = std::max(megabytes, other.megabytes);
        processor_seconds = std::min(processor_seconds, other.processor_seconds);
    }
};

/// The best of five runs in this process.
Cost cost_of(const std::function<void()>& work) {
    Cost best;
    for (int round = 0; round < 5; ++round) {
        const auto start = std::clock();
        const Stopwatch stopwatch;
        work();
        best.keep_best({.seconds = stopwatch.seconds(),
                        .processor_seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC});
    }
    return best;
}

/// The yardstick for work that is done once a row: SHA-256 of a million short texts, on one core.
double seconds_for_a_million_hashes() {
    const Bytes text(64);
    return cost_of([&] {
               for (int i = 0; i < 1'000'000; ++i) std::ignore = sha256(text);
           })
        .processor_seconds;
}

std::uint64_t chromosome_of(std::uint64_t marker, std::uint64_t markers) {
    return 1 + 22 * marker / markers;
}

std::uint64_t base_of(std::uint64_t marker) {
    return 10'000'000 + 10 * marker;
}

class Bench {
public:
    void count_against_bcftools(const std::string& label, const std::string& cohort,
                                const std::string& build = "GRCh38") {
        // bcftools only unpacks a BCF, and never looks at a genotype.
        const double most = cohort.ends_with(".bcf") ? 3 : 1;
        const auto dictionary = dictionary_of(cohort, build);
        Cost ours;
        Cost theirs;
        // Taking turns, and the best of each, evens out other work on the machine.
        for (int round = 0; round < 9; ++round) {
            ours.keep_best(run({bioeth_, "count", cohort, "--dict", dictionary}));
            theirs.keep_best(run({"/usr/bin/env", "bcftools", "view", "-Ou", cohort}));
        }
        report_.add(label + ": count", ours.seconds, "s");
        report_.add(label + ": count, on all cores together", ours.processor_seconds, "s");
        report_.add(label + ": bcftools view -Ou", theirs.seconds, "s");
        report_.add(label + ": count over bcftools", ours.seconds / theirs.seconds, "times", {.at_most = most});
    }

    void cohorts() {
        const auto large = write_cohort("large.vcf.gz", 1000, 100000);
        count_against_bcftools("1,000 people, 100,000 rows, bgzip", large);
        count_against_bcftools("1,000 people, 100,000 rows, BCF", converted(large, "bcf"));
        count_against_bcftools("1 person, 1,000,000 rows, bgzip", write_cohort("single.vcf.gz", 1, 1000000));
    }

    void beside_release() {
        const std::string release = test::built_release({"a480d94"}) / "bioeth";
        const auto compare = [&](const std::string& label, const std::string& cohort, const std::string& build,
                                 int rounds, Arguments arguments = {}) {
            // The release cannot read a dictionary that has rsIDs, so it builds the one that both use.
            const std::string dictionary = at("released.dict");
            run({release, "dict", "build", cohort, "--build", build, "-o", dictionary});
            arguments.insert(arguments.begin(), {bioeth_, "count", cohort, "--dict", dictionary});
            count_against(release, label, arguments, rounds);
            arguments.emplace_back("--genotypes");
            count_against(release, label + ", genotypes", arguments, rounds);
        };
        const auto large = write_cohort("large.vcf.gz", 1000, 100000);
        for (const std::string format : {"vcf.gz", "bcf", "pgen"})
            compare("1,000 people, 100,000 rows, " + format, converted(large, format), "GRCh38", 5);
        compare("1 person, 1,000,000 rows", write_cohort("single.vcf.gz", 1, 1000000), "GRCh38", 9);

        const auto data = test::outside_data("data");
        if (!data) return fmt::print("SKIPPED 1000 Genomes: the outside data is absent; set BIOETH_TEST_DATA\n");
        // Short runs are noisier, and take more rounds.
        compare("1000 Genomes, 22", *data / "cohort/1kg.chr22.GRCh37.vcf.gz", "GRCh37", 20);
        compare("1000 Genomes, X with a sheet", *data / "cohort/1kg.chrX.GRCh37.vcf.gz", "GRCh37", 100,
                {"--people", *data / "phenotypes/20130606_g1k.ped"});
    }

    /// Every row is a marker, so the result grows with the rows and not with the people.
    void scaling() {
        const std::array cohorts{write_cohort("base.vcf.gz", 1000, 10000), write_cohort("rows.vcf.gz", 1000, 100000),
                                 write_cohort("people.vcf.gz", 10000, 10000)};
        const auto few = dictionary_of(cohorts[0], "GRCh38", "few.dict");
        const auto many = dictionary_of(cohorts[1], "GRCh38", "many.dict");
        for (const std::string format : {"vcf.gz", "bcf", "bed", "pgen"}) {
            const auto base = converted(cohorts[0], format);
            const auto long_one = converted(cohorts[1], format);
            const std::array<std::pair<std::string, std::string>, 4> runs{
                {{base, few}, {long_one, many}, {long_one, few}, {converted(cohorts[2], format), few}}};
            std::array<Cost, runs.size()> costs;
            for (int round = 0; round < 5; ++round) {
                for (std::size_t i = 0; i < runs.size(); ++i) {
                    costs[i].keep_best(run({bioeth_, "count", runs[i].first, "--dict", runs[i].second}));
                }
            }
            report_.add(format + ", 1,000 people, 10,000 rows: on all cores together", costs[0].processor_seconds, "s");
            report_.add(format + ": peak memory", costs[0].megabytes, "MB");
            const auto compare = [&](const std::string& change, const Cost& cost, double most_memory) {
                report_.add(fmt::format("{}, {}: time", format, change),
                            cost.processor_seconds / costs[0].processor_seconds, "times", {.at_most = 12});
                report_.add(fmt::format("{}, {}: memory", format, change), cost.megabytes / costs[0].megabytes, "times",
                            {.at_most = most_memory});
            };
            compare("ten times the rows and markers", costs[1], 10);
            compare("ten times the rows, the same markers", costs[2], 1.1);
            compare("ten times the people", costs[3], 1.5);
        }
    }

    void counts_tables() {
        // A million, in whole markers of six cells.
        constexpr std::uint64_t kRows = 1'000'002;
        const auto time_reading = [&](const std::string& form, const std::string& table, const char* filters) {
            const auto dictionary = Dictionary::open(dictionary_of(table));
            const auto layout = CellLayout::parse(filters, {});
            const auto cost = cost_of([&] {
                reading::Findings findings;
                const auto cells = count_carriers({{table}}, dictionary, layout, findings).cells;
                ensure(cells.size() == kRows && cells.back().cell == kRows - 1, "the counts are wrong");
            });
            report_.add("reading 1,000,000 counts, " + form + ", on all cores together", cost.processor_seconds, "s");
            report_.add("over hashing as many short texts", cost.processor_seconds / seconds_for_a_million_hashes(),
                        "times", {.at_most = 2.5});
        };
        time_reading("2 columns", write_short_table(kRows), "");
        time_reading("8 columns", write_full_table(kRows, {"any"}), "");
        time_reading("by sex", write_full_table(kRows, {"any", "unknown", "female", "male", "other", "withheld"}),
                     "sex");

        const auto table = write_short_table(1 << 24);
        const auto large = run({bioeth_, "count", table, "--dict", dictionary_of(table)});
        report_.add("16,777,216 counts: reading and writing them", large.seconds, "s");
        report_.add("16,777,216 counts: peak memory, the dictionary included", large.megabytes, "MB", {.at_most = 500});
    }

    void large_dictionary() {
        constexpr std::uint64_t kVariants = 10'000'000;
        const auto list = at("variants.txt.gz");
        // A step that is prime to the count visits every variant once, far out of order.
        write_lines(list, "", kVariants, [](std::uint64_t i) {
            const auto variant = i * 7'368'787 % kVariants;
            return fmt::format("{}:{}:A>G\n", 1 + variant % 22, 1 + variant / 22 * 100);
        });
        const auto path = at("large.dict");
        const auto built = run({bioeth_, "dict", "build", list, "--build", "GRCh38", "-o", path});
        report_.add("10,000,000 variants: building the dictionary", built.seconds, "s");
        report_.add("10,000,000 variants: peak memory", built.megabytes, "MB", {.at_most = 2000});
        report_.add("10,000,000 variants: on disk", static_cast<double>(fs::file_size(path)) / 1e6, "MB");

        const Stopwatch opening;
        const auto dictionary = Dictionary::open(path);
        const auto position = dictionary.find(parse_variant("7:101:A>G"));
        ensure(dictionary.size() == kVariants && position && dictionary.marker_id(*position).size() == 4,
               "the dictionary is wrong");
        report_.add("opening it and finding a marker's id", opening.seconds(), "s", {.at_most = 0.2});
        report_.add("hashing it", bench::median_seconds(1, [&] { std::ignore = sha256(dictionary.bytes()); }), "s");
        const auto with_the_file = bench::memory_megabytes(getpid());
        const auto validating = cost_of([&] { dictionary.validate(); });
        report_.add("validating it, once a download", validating.seconds, "s");
        report_.add("validating it, on all cores together", validating.processor_seconds, "s");
        report_.add("validating it, over hashing as many short texts on one core",
                    validating.seconds / (seconds_for_a_million_hashes() * kVariants / 1e6), "times", {.at_most = 2});
        report_.add("validating it: memory beyond the file", bench::memory_megabytes(getpid(), "VmHWM") - with_the_file,
                    "MB", {.at_most = 80});
        report_.add("its remapped ids", static_cast<double>(dictionary.remapped()), "ids");
    }

    [[nodiscard]] int exit_status() const { return report_.exit_status(); }

private:
    [[nodiscard]] std::string at(const std::string& name) const { return (scratch_.path() / name).string(); }

    Cost run(const Arguments& arguments) const {
        fs::remove(at("errors"));
        const Stopwatch stopwatch;
        int status = 0;
        rusage usage{};
        if (wait4(spawn({arguments, "/dev/null", at("errors")}), &status, 0, &usage) < 0 || status != 0) {
            fail(Errc::internal, "{} {} failed: {}", arguments[0], arguments[1], text_of(read_file(at("errors"))));
        }
        const auto in_seconds = [](timeval time) {
            return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
        };
        return {stopwatch.seconds(), static_cast<double>(usage.ru_maxrss) * 1024 / 1e6,
                in_seconds(usage.ru_utime) + in_seconds(usage.ru_stime)};
    }

    /// By processor time, plink2's included, which other work on the machine disturbs less.
    void count_against(const std::string& release, const std::string& label, const Arguments& arguments, int rounds) {
        auto released = arguments;
        released.front() = release;
        Cost before;
        Cost today;
        for (int round = 0; round < rounds; ++round) {
            before.keep_best(run(released));
            today.keep_best(run(arguments));
        }
        report_.add(label + ": count, on all cores together", today.processor_seconds, "s");
        report_.add(label + ": over the release", today.processor_seconds / before.processor_seconds, "times",
                    {.at_most = 1});
    }

    [[nodiscard]] std::string dictionary_of(const std::string& cohort, const std::string& build = "GRCh38",
                                            const std::string& name = "cohort.dict") const {
        run({bioeth_, "dict", "build", cohort, "--publish-variants", "--build", build, "-o", at(name)});
        return at(name);
    }

    /// `format` is the new file's extension.
    [[nodiscard]] std::string converted(const std::string& vcf, const std::string& format) const {
        if (vcf.ends_with(format)) return vcf;
        auto path = vcf + '.' + format;
        run(format == "bcf" ? Arguments{"/usr/bin/env", "bcftools", "view", "-Ob", "-o", path, vcf}
                            : Arguments{"/usr/bin/env", "plink2", "--vcf", vcf, "--make-" + format, "--out", vcf});
        return path;
    }

    /// With bgzip if the name ends in .gz.
    static void write_lines(const std::string& path, const std::string& head, std::uint64_t lines,
                            const std::function<std::string(std::uint64_t)>& line) {
        const Owned<BGZF, bgzf_close> file{bgzf_open(path.c_str(), path.ends_with(".gz") ? "w" : "wu")};
        ensure(file != nullptr, "cannot create a scratch file");
        for (std::uint64_t i = 0; i <= lines; ++i) {
            const auto text = i == 0 ? head : line(i - 1);
            ensure(bgzf_write(file.get(), text.data(), text.size()) >= 0, "cannot write a scratch file");
        }
    }

    [[nodiscard]] std::string write_short_table(std::uint64_t rows) const {
        write_lines(at("counts.tsv"), "variant\tcount\n", rows, [rows](std::uint64_t row) {
            return fmt::format("{}:{}:A>G\t{}\n", chromosome_of(row, rows), base_of(row), 1 + row * row % 199);
        });
        return at("counts.tsv");
    }

    /// In the form that `count` writes. The first of `sexes` is "any", whose carriers the others share evenly.
    [[nodiscard]] std::string write_full_table(std::uint64_t rows, const std::vector<std::string>& sexes) const {
        const auto markers = rows / sexes.size();
        write_lines(at("counts.tsv"), "chrom\tpos\tref\talt\tsex\tage\tphenotype\tcarriers\n", rows,
                    [&](std::uint64_t row) {
                        const auto marker = row / sexes.size();
                        const auto each = 1 + marker * marker % 199;
                        const auto parts = row % sexes.size() == 0 && sexes.size() > 1 ? sexes.size() - 1 : 1;
                        return fmt::format("{}\t{}\tA\tG\t{}\tany\tany\t{}\n", chromosome_of(marker, markers),
                                           base_of(marker), sexes[row % sexes.size()], parts * each);
                    });
        return at("counts.tsv");
    }

    /// Most variants are rare, as in a real cohort: the logarithm of the number of copies is uniform.
    [[nodiscard]] std::string write_cohort(const std::string& name, std::uint32_t people, std::uint64_t rows) const {
        std::string head =
            "##fileformat=VCFv4.3\n##contig=<ID=1>\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n"
            "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT";
        std::string homozygous;
        for (std::uint32_t person = 0; person < people; ++person) {
            head += fmt::format("\tp{}", person);
            homozygous += "\t0|0";
        }
        auto generator = seeded(1, 0);
        write_lines(at(name), head + '\n', rows, [&](std::uint64_t row) {
            auto calls = homozygous;
            for (auto copies = 1U << draw_below(generator, std::bit_width(people)); copies > 0; --copies) {
                calls[2 * draw_below(generator, 2 * people) + 1] = '1';
            }
            return fmt::format("1\t{}\t.\tA\tG\t.\tPASS\t.\tGT{}\n", 100 * (row + 1), calls);
        });
        return at(name);
    }

    bench::Report report_{"genomics"};
    TemporaryDirectory scratch_;
    std::string bioeth_ = own_program().replace_filename("bioeth");
};

}  // namespace
}  // namespace bioeth::genomics

int main(int argc, char** argv) {
    try {
        bioeth::genomics::Bench bench;
        if (argc == 3) {
            bench.count_against_bcftools(argv[1], argv[1], argv[2]);
            return bench.exit_status();
        }
        const std::string_view part = argc > 1 ? argv[1] : "";
        if (argc > 3 || !bioeth::is_one_of(part, {"", "cohorts", "scaling", "tables", "dictionary", "release"})) {
            bioeth::fail(bioeth::Errc::bad_input,
                         "give no argument, `cohorts`, `scaling`, `tables`, `dictionary`, `release`, or COHORT BUILD");
        }
        if (part.empty() || part == "cohorts") bench.cohorts();
        if (part.empty() || part == "scaling") bench.scaling();
        if (part.empty() || part == "tables") bench.counts_tables();
        if (part.empty() || part == "dictionary") bench.large_dictionary();
        if (part == "release") bench.beside_release();
        return bench.exit_status();
    } catch (const std::exception& error) {
        fmt::print(stderr, "genomics_bench: {}\n", error.what());
        return 1;
    }
}
