#pragma once

#include <map>
#include <nlohmann/json.hpp>

#include "e2e/expectations.hpp"

namespace bioeth::test {

/// A question, and what the release printed for it.
struct PastQuery {
    std::string dataset;
    /// The variant and any filters.
    Arguments question;
    Json answer;
};

/// A network that the first release made, used and stopped, and that today's program has brought up again.
/// All tests share it. The researcher has a grant for each dataset, and hospital-1 and hospital-2 are approved.
class OldNetwork : public testing::Test {
public:
    static void SetUpTestSuite();
    static void TearDownTestSuite();

protected:
    /// The variants of two.dict, and the first and last of two-rows.dict.
    static inline const std::string kFirst = "1:1:A>G";
    static inline const std::string kLast = "1:2049:A>G";

    /// Has the release of that commit make the network and do `further_work`, and then brings it up again.
    static void set_up(const std::string& commit, const std::function<void()>& further_work);
    /// Has the release ask, and keeps its answer in `past`.
    static void ask(const std::string& label, const std::string& dataset, const Arguments& question);
    static void expect_same_answer(const Json& now, const Json& released);
    /// Replaces each of the four while queries go on, one without its share, and then grows to seven.
    static void expect_to_outlive_its_key_parties();

    /// Both programs work in the one home.
    static const Cli& today();
    static Outcome attempt_old(Arguments arguments);
    /// The same once today's program has the network, with the network file that the release wrote.
    static Outcome attempt_old_client(const Arguments& arguments);
    /// The `--json` output of a command of the release's that must succeed.
    static Json old(const Arguments& arguments);
    /// A file in the home folder, which `content` replaces if it is given.
    static std::string file(const std::string& name, const std::optional<std::string>& content = {});

    static void create_old(const std::string& dataset, const std::string& dictionary, Arguments rules);
    /// On the panel of two variants, with hospital-1's 7 carriers of kFirst and 23 of kLast.
    static void publish_old(const std::string& dataset, const Arguments& rules);

    /// Does `work` with a proxy before the coprocessor, and returns the bodies that were posted to `route`.
    /// After `allowed` of them, the route is out of order.
    static std::vector<std::string> intercept(std::string_view route, const std::function<void()>& work,
                                              std::size_t allowed = SIZE_MAX);

    /// The commands that the release left unfinished.
    static Arguments packed_upload();
    static Arguments scan_upload();
    static Arguments list_query();

    static inline std::map<std::string, PastQuery> past;
    /// Both rows of packed_upload(), as the release proved them. The coprocessor has one.
    static inline std::vector<std::string> proven_rows;

private:
    static void make_panels();
    static void publish_and_ask();
    static void leave_work_unfinished();

    static inline fs::path release;
};

}  // namespace bioeth::test
