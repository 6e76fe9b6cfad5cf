#include "line.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

class Receipt : public Line {
protected:
    /// Gives the receipt's path.
    std::string upload_file(const std::string& account, const std::string& file, Arguments options = {}) const {
        options.insert(options.begin(), {"upload", name, file, "--assume-normalized", "--as", account});
        return cli.json(options).at("receipt");
    }

    [[nodiscard]] Outcome check(const std::string& receipt, const std::string& file, Arguments options = {}) const {
        options.insert(options.begin(), {"receipt", "check", receipt, file});
        return auditor.attempt(options);
    }

    [[nodiscard]] std::string edited(const std::string& receipt, const std::function<void(Json&)>& edit) const {
        auto document = Json::parse(read_file(receipt));
        edit(document);
        return scratch.write("edited.json", document.dump());
    }

    const Cli auditor = newcomer(scratch.at("auditor"), {});
    const std::string first = scratch.write("first.vcf", MadeUpCohort{100, 20}.vcf());
    const std::string second = scratch.write("second.vcf", MadeUpCohort{200, 20}.vcf());
};

TEST_F(Receipt, HoldsOnEveryKindOfTableWhateverItsFileIsCalled) {
    const auto dictionary = cli.made_up_dictionary(6);
    const auto copy = scratch.write("copy.vcf", MadeUpCohort{100, 20}.vcf());
    for (const auto& options :
         {Arguments{"--dict", dictionary, "--noise", "8"},
          {"--dict", dictionary, "--genotypes", "--epsilon", "1", "--delta", "1e-6", "--budget", "9"},
          {"--build", "GRCh38", "--max-entries", "100"}}) {
        name = cli.create(options);
        const auto receipt = upload_file("hospital-1", first, {"--keep-failed"});
        EXPECT_EQ(fs::status(receipt).permissions(), fs::perms::owner_read | fs::perms::owner_write);
        const auto height = chain_height();
        const auto checked = check(receipt, copy);
        EXPECT_THAT(checked.out, HasSubstr("the receipt holds")) << checked.err;
        EXPECT_EQ(chain_height(), height);
    }
}

TEST_F(Receipt, FailsForAChangedGenotypeAnotherOptionOrAnotherUpload) {
    name = cli.create({"--dict", cli.made_up_dictionary(6)});
    const auto gone = scratch.write("gone.txt", MadeUpCohort::name_of(104) + "\n");
    const auto receipt = upload_file("hospital-1", first, {"--min-gq", "20", "--remove", gone});
    const auto others = upload_file("hospital-2", second);
    ASSERT_EQ(check(receipt, first).status, 0);
    const auto expect_false = [](const Outcome& outcome, const std::string& cause) {
        expect_failure(outcome, Errc::refused, cause);
    };

    auto changed = scratch.read("first.vcf");
    changed.replace(changed.find("0/0"), 3, "0/1");
    const auto forged = scratch.write("forged.vcf", changed);
    expect_false(check(receipt, forged), "not those that were counted");
    const auto with_forged_file = [&](Json& each) { each["files"][0]["sha256"] = to_hex(sha256(bytes_of(changed))); };
    expect_false(check(edited(receipt, with_forged_file), forged), "other counts");

    expect_false(check(receipt, first, {"--min-gq", "30"}), "its --min-gq was 20");
    expect_false(check(receipt, first, {"--keep", gone}), "it had no --keep");
    expect_false(check(receipt, first, {"--remove", scratch.write("other.txt", MadeUpCohort::name_of(105))}),
                 "--remove is not the one");
    // This changes no count, so only the table's randomness can show it.
    expect_false(check(edited(receipt, [](Json& each) { each["options"]["min-gq"] = 30; }), first),
                 "does not give the table");

    expect_false(check(receipt, second), "not those that were counted");
    const auto as_others = [&](Json& each) {
        for (const auto* field : {"contributor", "upload"}) each[field] = Json::parse(read_file(others))[field];
    };
    expect_false(check(edited(receipt, as_others), first), "does not give the table");

    const auto of_another_release = edited(receipt, [&](Json& each) {
        with_forged_file(each);
        each["program"] = "0.0.1";
    });
    expect_failure(check(of_another_release, forged), Errc::bad_input, "Check it with bioeth 0.0.1");
    expect_failure(check(first, first), Errc::bad_input, "is no receipt");
    expect_failure(check(edited(receipt, [](Json& each) { each.erase("roster"); }), first), Errc::bad_input, "damaged");

    (void)upload_file("hospital-1", first, {"--remove", gone});
    expect_false(check(receipt, first), "has another upload of");
}

}  // namespace
}  // namespace bioeth::test
