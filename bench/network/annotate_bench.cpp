#include <fstream>

#include "support/child.hpp"
#include "support/dense_dataset.hpp"
#include "support/peak_memory.hpp"

// Annotating a patient's file, beside a list of the same variants.

namespace bioeth::bench {
namespace {

using test::network;

constexpr std::uint64_t kVariants = 32;
constexpr int kRounds = 3;

/// The patient has the first variants, and none of the `others` that follow.
void write_patient(const fs::path& path, std::uint64_t others) {
    std::ofstream file{path};
    file << "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tpatient\n";
    for (std::uint64_t marker = 0; marker < kVariants + others; ++marker) {
        const auto [chrom, pos, ref, alt] = genomics::parse_variant(test::made_up_variant(marker));
        file << fmt::format("{}\t{}\t.\t{}\t{}\t.\t.\t.\tGT\t0/{:d}\n", chrom, pos, ref, alt, marker < kVariants);
    }
}

void measure(Report& report) {
    const auto& cli = network();
    const test::Scratch scratch;
    const DenseDataset dataset{cli, 10'000, 4, {}};
    write_patient(scratch.at("small.vcf"), 0);
    write_patient(scratch.at("large.vcf"), 3'000'000);
    const auto annotation_of = [&](const std::string& file) {
        return test::Arguments{cli.program(),    "--home", cli.home(),   "annotate", dataset.name,
                               scratch.at(file), "--as",   "researcher", "-o",       scratch.at("out.vcf")};
    };
    const auto seconds_of = [&](const test::Arguments& command) {
        cli.must({"book", "clear", "--yes"});
        return median_seconds(1, [&] { ensure(test::run(command).status == 0, "it succeeds"); });
    };
    std::vector<double> ratios;
    ratios.reserve(kRounds);
    for (int round = 0; round < kRounds; ++round) {
        const auto list = seconds_of({cli.program(), "--home", cli.home(), "query", dataset.name, "--file",
                                      scratch.at("small.vcf"), "--as", "researcher"});
        ratios.push_back(seconds_of(annotation_of("small.vcf")) / list);
    }
    report.add("annotating 32 variants, over a list of them", median(ratios), "times", {.at_most = 1.1});

    const auto megabytes_for = [&](const std::string& file) {
        cli.must({"book", "clear", "--yes"});
        test::Child child{annotation_of(file), scratch.at("log")};
        const PeakMemory peak{child.pid()};
        ensure(child.wait() == 0, "it succeeds");
        return peak.megabytes();
    };
    const auto small = megabytes_for("small.vcf");
    report.add("its memory", small, "MB");
    report.add("with three million more records, over that", megabytes_for("large.vcf") / small, "times",
               {.at_most = 1.2});
}

}  // namespace
}  // namespace bioeth::bench

int main() {
    bioeth::bench::Report report{"annotate"};
    bioeth::bench::measure(report);
    return report.exit_status();
}
