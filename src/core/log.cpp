#include "core/log.hpp"

#include <fmt/chrono.h>

#include "core/url_secrets.hpp"

namespace bioeth {

void log_line(const std::string& line) {
    print_to_stderr(fmt::format("{:%FT%TZ} {}", fmt::gmtime(std::time(nullptr)), without_url_secrets(line)));
}

}  // namespace bioeth
