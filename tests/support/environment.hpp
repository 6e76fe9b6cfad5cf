#pragma once

#include <cstdlib>
#include <map>
#include <string>

namespace bioeth::test {

/// For its lifetime, these are the only proxy settings of this process and of those that it starts.
class ProxyVariables {
public:
    explicit ProxyVariables(const std::map<std::string, std::string>& values) {
        for (const auto* name :
             {"http_proxy", "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", "no_proxy", "NO_PROXY"}) {
            const char* old = std::getenv(name);
            before_[name] = old != nullptr ? old : "";
            set(name, values.contains(name) ? values.at(name) : "");
        }
    }
    ProxyVariables(const ProxyVariables&) = delete;
    ProxyVariables& operator=(const ProxyVariables&) = delete;
    ~ProxyVariables() {
        for (const auto& [name, value] : before_) set(name, value);
    }

private:
    static void set(const std::string& name, const std::string& value) {
        value.empty() ? unsetenv(name.c_str()) : setenv(name.c_str(), value.c_str(), 1);
    }

    std::map<std::string, std::string> before_;
};

}  // namespace bioeth::test
