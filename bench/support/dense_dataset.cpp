#include "support/dense_dataset.hpp"

#include <nlohmann/json.hpp>

namespace bioeth::bench {

std::string funded_account(const test::Cli& cli, const std::string& name) {
    if (fs::exists(cli.home() / "accounts" / (name + ".json"))) return name;
    const auto address = cli.must({"account", "new", name});
    (void)cli.session("coordinator")
        .chain()
        .rpc.request("anvil_setBalance", Json::array({address, "0x56bc75e2d63100000"}));
    return name;
}

DenseDataset::DenseDataset(const test::Cli& cli, std::uint64_t marker_count, std::uint64_t hospital_count,
                           test::Arguments options, const std::function<void(const Upload&)>& run)
    : markers{marker_count}, hospitals{hospital_count} {
    const test::Scratch scratch;
    const bool has_dictionary = std::ranges::count(options, "--build") == 0;
    if (has_dictionary) options.insert(options.end(), {"--dict", cli.made_up_dictionary(markers)});
    name = cli.create(options);
    for (auto hospital = hospitals; hospital > 4; --hospital)
        cli.must({"dataset", "approve", name, funded_account(cli, fmt::format("hospital-{}", hospital))});
    for (std::uint64_t hospital = 1; hospital <= hospitals; ++hospital) {
        write_dense_counts(scratch.at("counts.tsv"), markers, hospital,
                           std::ranges::count(options, "--genotypes") > 0 ? DenseRows::genotypes : DenseRows::carriers);
        const auto account = fmt::format("hospital-{}", hospital);
        test::Arguments upload{"upload", name, scratch.at("counts.tsv"), "--as", account};
        if (!has_dictionary) upload.emplace_back("--assume-normalized");
        run([&] { upload_seconds += cli.json(upload)["seconds"].get<double>(); });
    }
    cli.lock_and_finalize(name);
}

void DenseDataset::check(std::uint64_t marker, std::uint64_t count) const {
    for (std::uint64_t hospital = 1; hospital <= hospitals && marker < markers; ++hospital)
        count -= carriers_of(marker, hospital);
    ensure(count == 0, "the count is right");
}

void DenseDataset::ask(std::uint64_t marker) const {
    check(marker, test::network().count(name, test::made_up_variant(marker)));
}

}  // namespace bioeth::bench
