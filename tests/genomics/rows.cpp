#include "rows.hpp"

#include "core/text.hpp"

namespace bioeth::genomics {

std::string RowsTest::vcf_of(const Strings& rows) {
    constexpr std::size_t kFixed = 6;
    std::string meta = "##contig=<ID=1>\n##FILTER=<ID=low,Description=\"d\">\n";
    for (const auto* line : {"INFO=<ID=PR,Number=0,Type=Flag", "INFO=<ID=END,Number=1,Type=Integer",
                             "INFO=<ID=SVLEN,Number=.,Type=Integer", "INFO=<ID=AS_FilterStatus,Number=.,Type=String",
                             "INFO=<ID=AF,Number=A,Type=Float", "INFO=<ID=AF_nfe,Number=A,Type=Float",
                             "INFO=<ID=CLNSIG,Number=.,Type=String", "INFO=<ID=CLNREVSTAT,Number=.,Type=String",
                             "FORMAT=<ID=GT,Number=1,Type=String", "FORMAT=<ID=FT,Number=1,Type=String",
                             "FORMAT=<ID=GQ,Number=1,Type=Float", "FORMAT=<ID=DP,Number=1,Type=Integer",
                             "FORMAT=<ID=PS,Number=1,Type=Integer"}) {
        meta += fmt::format("##{},Description=\"d\">\n", line);
    }
    Strings samples;
    while (samples.size() + kFixed < words(rows.front()).size())
        samples.push_back(fmt::format("s{}", samples.size() + 1));
    auto text = vcf(join(samples, " "), {}, meta);
    for (const auto& row : rows) {
        const auto fields = words(row);
        text += tabbed(fmt::format("1 {} . {} {} . {}\n", fields[0], fields[1], fields[2],
                                   join({fields.begin() + 3, fields.end()}, " ")));
    }
    return file(text);
}

Cells RowsTest::count_rows(const Strings& rows, const Strings& markers) {
    const auto path = vcf_of(rows);
    write_bcf(path + ".bcf", path);
    const auto dictionary = dictionary_of(markers);
    auto cells = count_paths({path}, dictionary);
    const auto of_text = findings;
    EXPECT_EQ(count_paths({path + ".bcf"}, dictionary), cells) << "as BCF: " << rows.front();
    EXPECT_EQ(findings.warnings, of_text.warnings);
    EXPECT_EQ(findings.kinds(), of_text.kinds());
    findings = of_text;
    return cells;
}

std::string run_tool(Strings arguments) {
    arguments.insert(arguments.begin(), "/usr/bin/env");
    const auto outcome = test::run(arguments);
    if (outcome.status != 0) throw std::runtime_error{fmt::format("{} failed: {}", arguments[1], outcome.err)};
    return outcome.out;
}

}  // namespace bioeth::genomics
