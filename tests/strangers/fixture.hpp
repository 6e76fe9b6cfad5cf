#pragma once

#include "client/query/requester.hpp"
#include "consortium/helpers.hpp"
#include "coprocessor/store/database.hpp"
#include "network/stranger.hpp"

namespace bioeth::test {

/// One coprocessor that names `coordinator`, and four key parties. Every test ends with an honest query.
class Strangers : public SharedConsortium<Strangers> {
public:
    static ConsortiumPlan plan() { return {}; }

protected:
    static inline const std::string kCoprocessor = "coprocessor-1";

    void TearDown() override {
        const auto honest = ask();
        EXPECT_EQ(honest.out, right_count()) << honest.err;
    }

    static std::string log() { return consortium->process(kCoprocessor).err(); }

    static std::unique_ptr<coprocessor::Database> store() {
        return coprocessor::Database::open(consortium->database_of(kCoprocessor));
    }
};

/// Loading the server key takes seconds, so `make test` leaves these to `make test-full`.
class StrangersAndRestarts : public Strangers {
protected:
    /// Starts the coprocessor again, with these options alone.
    static void restart_with(const Arguments& options) {
        consortium->reconfigure(kCoprocessor, options);
        consortium->start_all();
    }
};

inline void expect_reason(const std::function<void()>& work, Errc code, const std::string& reason,
                          const std::string& words) {
    const auto error = error_of(work);
    EXPECT_EQ(error.code(), code) << error.what();
    EXPECT_EQ(error.reason_name(), reason) << error.what();
    EXPECT_THAT(error.what(), testing::HasSubstr(words));
}

}  // namespace bioeth::test
