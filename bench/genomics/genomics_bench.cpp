// Runs the real `bioeth` on made-up files, beside bcftools. With the arguments COHORT BUILD, times that file alone.

#include <htslib/bgzf.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <limits>

#include "core/hash.hpp"
#include "core/process.hpp"
#include "core/progress.hpp"
#include "genomics/dictionary.hpp"
#include "genomics/handle.hpp"
#include "genomics/random.hpp"

namespace bioeth::genomics {
namespace {

using Arguments = std::vector<std::string>;

struct Cost {
    double seconds = std::numeric_limits<double>::max();
    double megabytes = 0;
    double processor_seconds = std::numeric_limits<double>::max();

    void keep_best(const Cost& other) {
        seconds = std::min(seconds, other.seconds);
        processor_seconds = std::min(processor_seconds, other.processor_seconds);
    }
};

class Bench {
public:
    void count_against_bcftools(const std::string& label, const std::string& cohort,
                                const std::string& build = "GRCh38") {
        const auto dictionary = dictionary_of(cohort, build);
        Cost ours;
        Cost theirs;
        // Taking turns, and the best of each, evens out other work on the machine.
        for (int round = 0; round < 5; ++round) {
            ours.keep_best(run({bioeth_, "count", cohort, "--dict", dictionary}));
            theirs.keep_best(run({"/usr/bin/env", "bcftools", "view", "-Ou", cohort}));
        }
        judge(fmt::format("{}: count {:.3f} s ({:.3f} CPU), bcftools view -Ou {:.3f} s ({:.3f} CPU); ratio", label,
                          ours.seconds, ours.processor_seconds, theirs.seconds, theirs.processor_seconds),
              ours.seconds / theirs.seconds, 1);
    }

    void cohorts() {
        const auto small = write_cohort("small.vcf.gz", 1000, 10000);
        const auto large = write_cohort("large.vcf.gz", 1000, 100000);
        run({"/usr/bin/env", "bcftools", "view", "-Ob", "-o", at("large.bcf"), large});
        count_against_bcftools("1,000 people, 100,000 rows, bgzip", large);
        count_against_bcftools("1,000 people, 100,000 rows, BCF", at("large.bcf"));
        count_against_bcftools("1 person, 1,000,000 rows, bgzip", write_cohort("single.vcf.gz", 1, 1000000));

        const auto dictionary = dictionary_of(small);
        const auto once = run({bioeth_, "count", small, "--dict", dictionary}).megabytes;
        const auto tenfold = run({bioeth_, "count", large, "--dict", dictionary}).megabytes;
        judge(fmt::format("peak memory, one dictionary: {:.1f} MB at 10,000 rows, {:.1f} MB at 100,000; ratio", once,
                          tenfold),
              tenfold / once, 1.1);
        fmt::print("peak memory when all 100,000 rows are markers: {:.1f} MB\n",
                   run({bioeth_, "count", large, "--dict", dictionary_of(large)}).megabytes);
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
        judge(fmt::format("10,000,000 variants: built in {:.1f} s, {} MB on disk; peak memory in MB", built.seconds,
                          fs::file_size(path) / 1000000),
              built.megabytes, 2000);

        const Stopwatch opening;
        const auto dictionary = Dictionary::open(path);
        const auto position = dictionary.find(parse_variant("7:101:A>G"));
        ensure(dictionary.size() == kVariants && position && dictionary.marker_id(*position).size() == 4,
               "the dictionary is wrong");
        judge("open it and find a marker's id, in s", opening.seconds(), 0.2);
        const Stopwatch hashing;
        std::ignore = sha256(dictionary.bytes());
        fmt::print("hash it: {:.3f} s\n", hashing.seconds());
        const Stopwatch validating;
        dictionary.validate();
        fmt::print("validate it, once for each download: {:.1f} s, with {} ids remapped\n", validating.seconds(),
                   dictionary.remapped());
    }

private:
    [[nodiscard]] std::string at(const std::string& name) const { return (scratch_.path() / name).string(); }

    static void judge(const std::string& label, double value, double limit) {
        fmt::print("{} {:.4g} (at most {}: {})\n", label, value, limit, value <= limit ? "met" : "MISSED");
    }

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

    [[nodiscard]] std::string dictionary_of(const std::string& cohort, const std::string& build = "GRCh38") const {
        run({bioeth_, "dict", "build", cohort, "--build", build, "-o", at("cohort.dict")});
        return at("cohort.dict");
    }

    static void write_lines(const std::string& path, const std::string& head, std::uint64_t lines,
                            const std::function<std::string(std::uint64_t)>& line) {
        const Handle<BGZF, bgzf_close> file{bgzf_open(path.c_str(), "w")};
        ensure(file != nullptr, "cannot create a scratch file");
        for (std::uint64_t i = 0; i <= lines; ++i) {
            const auto text = i == 0 ? head : line(i - 1);
            ensure(bgzf_write(file.get(), text.data(), text.size()) >= 0, "cannot write a scratch file");
        }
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
        } else {
            bench.cohorts();
            bench.large_dictionary();
        }
        return 0;
    } catch (const std::exception& error) {
        fmt::print(stderr, "genomics_bench: {}\n", error.what());
        return 1;
    }
}
