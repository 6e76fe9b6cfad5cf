#pragma once

#include <fmt/format.h>

#include "e2e/expectations.hpp"

namespace bioeth::test {

/// A researcher who annotates files on the shared network.
class Lab : public testing::Test {
protected:
    static constexpr std::string_view kColumns = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";

    /// By bash, with `bioeth` as a function of the researcher's, and the arguments from $1 on. It stops at a failure.
    Outcome shell(const std::string& script, const Arguments& arguments = {}) const {
        const auto start = fmt::format("set -euo pipefail; cd '{}'; bioeth() {{ '{}' --home '{}' \"$@\"; }}\n",
                                       scratch.path().string(), cli.program(), cli.home().string());
        Arguments command{"/bin/bash", "-c", start + script, "bash"};
        command.insert(command.end(), arguments.begin(), arguments.end());
        return run(command);
    }

    /// Into the file out.vcf, unless `options` name another.
    Outcome annotate(const std::string& dataset, const std::string& file, Arguments options = {}) const {
        if (std::ranges::count(options, "-o") == 0) options.insert(options.end(), {"-o", scratch.at("out.vcf")});
        options.insert(options.begin(), {"annotate", dataset, file, "--as", "researcher"});
        return cli.attempt(options);
    }

    /// What bcftools reads there, which it must do without a warning. Each of `fields` lacks its prefix.
    std::string read(const std::vector<std::string>& fields, const std::string& file = "out.vcf") const {
        const auto outcome = shell(R"(bcftools view "$1" | bcftools query -f "$2")",
                                   {file, fmt::format("%POS %BIOETH_{}\n", fmt::join(fields, " %BIOETH_"))});
        EXPECT_EQ(outcome.err, "");
        return outcome.out;
    }

    /// Without our header lines and fields.
    std::string stripped(const std::string& file = "out.vcf") const {
        return shell(
                   R"(gzip -cdf "$1" | sed -E '/^##(INFO=<ID=BIOETH_|bioeth_)/d; s/\tBIOETH_[^\t]*/\t./; s/;BIOETH_[^\t]*//')",
                   {file})
            .out;
    }

    /// By the chain's own record.
    [[nodiscard]] std::uint64_t queries_of(const std::string& dataset) const {
        return cli.json({"audit", dataset, "--summary"})["total"]["queries"];
    }

    const Cli& cli = network();
    Scratch scratch;
};

}  // namespace bioeth::test
