#include "network/query_stream.hpp"

#include "support/child.hpp"

namespace bioeth::test {

QueryStream::QueryStream(Cli cli, std::string dataset, std::string variant, std::uint64_t right_count)
    : cli_{std::move(cli)}, dataset_{std::move(dataset)}, paid_before_{queries_paid()} {
    thread_ = std::jthread{[this, variant = std::move(variant), right_count](const std::stop_token& stop) {
        for (; !stop.stop_requested(); ++asked_) {
            try {
                if (const auto count = cli_.count(dataset_, variant); count != right_count)
                    faults_.push_back(fmt::format("{} for {}", count, right_count));
            } catch (const std::exception& error) {
                faults_.emplace_back(error.what());
            }
        }
    }};
}

std::size_t QueryStream::queries_paid() const {
    const auto session = cli_.session("researcher");
    return session.chain()
        .registries.newest()
        .events("QueryAdmitted", {{"dataset", protocol::dataset_id(dataset_)}}, 0)
        .size();
}

void QueryStream::wait_for_answer() const {
    wait_until("another query is answered", [this, before = asked_.load()] { return asked_ > before; });
}

std::vector<std::string> QueryStream::finish() {
    wait_for_answer();
    thread_.request_stop();
    thread_.join();
    if (const auto paid = queries_paid() - paid_before_; paid != asked_)
        faults_.push_back(fmt::format("{} paid for {}", paid, asked_.load()));
    return faults_;
}

}  // namespace bioeth::test
