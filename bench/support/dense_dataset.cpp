#include "support/dense_dataset.hpp"

#include <nlohmann/json.hpp>

namespace bioeth::bench {

DenseDataset::DenseDataset(const test::Cli& cli, std::uint64_t marker_count, std::uint64_t hospital_count,
                           test::Arguments options, const std::function<void(const Upload&)>& run)
    : markers{marker_count}, hospitals{hospital_count} {
    constexpr std::array kAccounts{"hospital-1",  "hospital-2", "hospital-3", "hospital-4",
                                   "coordinator", "researcher", "outsider"};
    const test::Scratch scratch;
    const bool has_dictionary = std::ranges::count(options, "--build") == 0;
    if (has_dictionary) options.insert(options.end(), {"--dict", cli.made_up_dictionary(markers)});
    name = cli.create(options);
    for (std::uint64_t hospital = 1; hospital <= hospitals; ++hospital) {
        write_dense_counts(scratch.at("counts.tsv"), markers, hospital);
        test::Arguments upload{"upload", name, scratch.at("counts.tsv"), "--as", kAccounts.at(hospital - 1)};
        if (hospital > 4) cli.must({"dataset", "approve", name, upload.back()});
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
