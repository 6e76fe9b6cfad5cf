#pragma once

#include "gateway/counting/catalog.hpp"
#include "gateway/counting/counter.hpp"
#include "http/server.hpp"

namespace bioeth::gateway {

/// What the embedded page calls. Every call is a POST with a JSON body, so no question shows in a URL.
/// Safe to share among threads.
class PageApi {
public:
    PageApi(const Backend& backend, const Catalog& catalog, Counter& counter)
        : backend_{backend}, catalog_{catalog}, counter_{counter} {}

    [[nodiscard]] http::Response call(std::string_view name, const std::string& body);

private:
    [[nodiscard]] Json overview() const;
    [[nodiscard]] Json dataset(const Json& arguments) const;
    [[nodiscard]] Json search(const Json& arguments) const;
    [[nodiscard]] Json count(const Json& arguments, bool asks);
    /// A page of a gene's, a range's or a list's variants. Without `asks` it gives their cost, and spends nothing.
    [[nodiscard]] Json table(const Json& arguments, bool asks);
    /// Lets status() follow it meanwhile.
    [[nodiscard]] std::vector<Tally> count_watched(const Json& arguments, const Dataset& dataset, const Panel& panel,
                                                   const std::vector<Wanted>& wanted);
    /// Adds the question for the number of people, if that is paid for or the page asks for it.
    void add_everyone(const Json& arguments, const Dataset& dataset, const Panel& panel,
                      const std::vector<genomics::Selection>& groups, std::vector<Wanted>& wanted) const;
    [[nodiscard]] Json status(const Json& arguments);
    [[nodiscard]] Json transaction(const Json& arguments) const;

    const Backend& backend_;
    const Catalog& catalog_;
    Counter& counter_;
    std::mutex mutex_;
    /// Of the counts under way, by the name that the page gave each.
    std::map<std::string, std::weak_ptr<Status>> statuses_;
};

}  // namespace bioeth::gateway
