// Runs the real `bioeth count` on inputs that crowd one place or are very many, at one size and at ten times that,
// under a cap on memory and time. Each must grow in proportion, or be refused by a limit.

#include <sys/resource.h>
#include <sys/wait.h>

#include <fstream>

#include "core/process.hpp"
#include "core/text.hpp"
#include "support/bench.hpp"

namespace bioeth::genomics {
namespace {

/// Writes the input of a size into the working folder, and gives the arguments of `count`.
using Maker = std::function<std::string(std::size_t)>;

constexpr std::string_view kColumns = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t";
/// For a shell, which gets the program as $0: 2 GB and two minutes.
constexpr std::string_view kCapped = R"(ulimit -v 2000000 -t 120; exec "$0" )";

std::string repeated(std::size_t count, const std::function<std::string(std::size_t)>& piece) {
    std::string text;
    for (std::size_t i = 0; i < count; ++i) text += piece(i);
    return text;
}

std::string bases_for(std::size_t number) {
    return repeated(9, [number](std::size_t digit) { return std::string{"ACGT"[number >> 2 * digit & 3]}; });
}

std::string row(std::size_t pos, std::string_view ref, std::string_view alt, std::string_view info = ".") {
    return fmt::format("1\t{}\t.\t{}\t{}\t.\t.\t{}\tGT\t0/1\n", pos, ref, alt, info);
}

std::string deletion(std::size_t pos, std::size_t end) {
    return row(pos, "N", "<DEL>", fmt::format("END={}", end));
}

void write_vcf(const std::string& name, const std::string& rows, const std::string& sample = "a",
               const std::string& meta = "") {
    std::ofstream{name} << "##fileformat=VCFv4.3\n" << meta << kColumns << sample << '\n' << rows;
}

std::string with_no_dictionary(const std::string& rows, const std::string& meta = "") {
    write_vcf("in.vcf", rows, "a", meta);
    return "in.vcf --build GRCh38";
}

class GrowthBench {
public:
    void compare(const std::string& name, std::size_t size, const Maker& make) {
        const auto small = run("count " + make(size));
        const auto large = run("count " + make(10 * size));
        const auto label = fmt::format("{} {}", size, name);
        report_.add(label + (small.is_refused ? ", refused" : ""), small.seconds, "s");
        report_.add(label + ": peak memory", small.megabytes, "MB");
        const auto tenfold = label + (large.is_refused ? ", tenfold and refused" : ", tenfold");
        // A run of a few milliseconds is mostly noise.
        report_.add(tenfold + ": time", large.seconds / std::max(small.seconds, 0.02), "times", {.at_most = 15});
        report_.add(tenfold + ": memory", large.megabytes / small.megabytes, "times", {.at_most = 12});
    }

    std::string gvcfs(std::size_t files) {
        // Markers grow with the files, so that their product would show.
        std::ofstream{"panel.txt"} << repeated(100 * files,
                                               [](std::size_t i) { return fmt::format("1:{}:A>G\n", 10 + 10 * i); });
        run("dict build panel.txt --build GRCh38 -o panel.dict");
        for (std::size_t file = 0; file < files; ++file) {
            const auto pos = 10 + 1000 * file;
            const auto block = [](std::size_t first, std::size_t last) {
                return fmt::format("1\t{}\t.\tA\t<NON_REF>\t.\t.\tEND={}\tGT\t0/0\n", first, last);
            };
            write_vcf(fmt::format("{}.g", file), block(1, pos - 1) + row(pos, "A", "G") + block(pos + 1, 1000 * files),
                      fmt::format("s{}", file));
        }
        return "*.g --dict panel.dict --genotypes";
    }

    [[nodiscard]] int exit_status() const { return report_.exit_status(); }

private:
    struct Run {
        double seconds;
        double megabytes;
        bool is_refused;
    };

    Run run(const std::string& arguments) const {
        fs::remove("errors");
        // A child starts with this program's peak of memory, so that is set back first.
        std::ofstream{"/proc/self/clear_refs"} << 5;
        const auto command = std::string{kCapped} + arguments;
        int status = 0;
        rusage usage{};
        ensure(wait4(spawn({{"/bin/bash", "-c", command, bioeth_}, "/dev/null", "errors"}), &status, 0, &usage) > 0,
               "cannot wait");
        const std::string errors{text_of(read_file("errors"))};
        const bool is_refused = status != 0 && errors.find("limit of") != std::string::npos;
        if (status != 0 && !is_refused) fail(Errc::internal, "{} failed: {}", arguments, errors);
        const auto in_seconds = [](timeval time) {
            return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
        };
        return {in_seconds(usage.ru_utime) + in_seconds(usage.ru_stime),
                static_cast<double>(usage.ru_maxrss) * 1024 / 1e6, is_refused};
    }

    bench::Report report_{"growth"};
    std::string bioeth_ = own_program().replace_filename("bioeth");
};

void compare_all(GrowthBench& bench) {
    const auto rows = [&](const std::string& name, std::size_t size,
                          const std::function<std::string(std::size_t)>& each) {
        bench.compare(name, size, [&](std::size_t count) { return with_no_dictionary(repeated(count, each)); });
    };
    rows("overlapping deletions", 8000, [](std::size_t i) { return deletion(1000 + i, 1'000'000 + i); });
    rows("deletions with one start", 8000, [](std::size_t i) { return deletion(1000, 1'000'000 + i); });
    rows("insertions at one position", 8000, [](std::size_t i) { return row(1000, "A", "A" + bases_for(i) + 'C'); });
    rows("complex alleles at one position", 8000,
         [](std::size_t i) { return row(1000, "AA", "C" + bases_for(i) + 'C'); });
    rows("substitutions at one position", 900,
         [](std::size_t i) { return row(1000, "AAAAAAAAAAA", "C" + bases_for(i) + 'C'); });
    rows("deletions within an inversion", 64000, [](std::size_t i) {
        return i == 0 ? row(1, "N", "<INV>", "END=200000000") : deletion(300 * i, 300 * i + 100);
    });
    bench.compare("bases in a substitution", 100'000, [](std::size_t bases) {
        return with_no_dictionary(row(1000, std::string(bases, 'A'), std::string(bases, 'C')));
    });
    bench.compare("gVCFs, with genotypes", 2000, [&](std::size_t files) { return bench.gvcfs(files); });
    bench.compare("files that a joint file links", 1600, [](std::size_t files) {
        const auto own = repeated(100, [](std::size_t i) { return row(10 + 10 * i, "A", "G"); });
        for (std::size_t file = 0; file < files; ++file)
            write_vcf(fmt::format("{}.one", file), own, fmt::format("s{}", file));
        write_vcf("joint.vcf", "1\t5\t.\tA\tG\t.\t.\t.\tGT" + repeated(files, [](auto) { return "\t0/1"; }) + '\n',
                  repeated(files, [](std::size_t file) { return fmt::format("s{}\t", file); }));
        return std::string{"*.one joint.vcf --dict panel.dict --genotypes"};
    });
    bench.compare("lines in a sheet", 1'000'000, [](std::size_t lines) {
        std::ofstream sheet{"people.csv"};
        sheet << "sample,sex\na,male\n";
        for (std::size_t line = 0; line < lines; ++line) sheet << 's' << line << ",female\n";
        return with_no_dictionary(row(1000, "A", "G")) + " --people people.csv --filters sex";
    });
    bench.compare("ALTs in a row", 2'000'000, [](std::size_t alts) {
        return with_no_dictionary(row(1000, "A", repeated(alts, [](auto) { return "C,"; }) + 'G'));
    });
    bench.compare("lines in a header", 1'000'000, [](std::size_t lines) {
        return with_no_dictionary(row(1000, "A", "G"), repeated(lines, [](auto) { return "##x=y\n"; }));
    });
}

}  // namespace
}  // namespace bioeth::genomics

int main() {
    try {
        bioeth::genomics::GrowthBench bench;
        const bioeth::TemporaryDirectory scratch;
        bioeth::fs::current_path(scratch.path());
        compare_all(bench);
        return bench.exit_status();
    } catch (const std::exception& error) {
        fmt::print(stderr, "growth_bench: {}\n", error.what());
        return 1;
    }
}
