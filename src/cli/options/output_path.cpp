#include "cli/options/output_path.hpp"

#include "core/files.hpp"

namespace bioeth::cli {

void require_distinct_output(const std::string& output, const std::vector<std::string>& inputs,
                             const std::vector<std::optional<std::string>>& optional_inputs) {
    const auto is_output = [&output](const std::optional<std::string>& input) {
        std::error_code ignored;
        return input && fs::is_regular_file(output, ignored) && fs::equivalent(*input, output, ignored);
    };
    if (std::ranges::any_of(inputs, is_output) || std::ranges::any_of(optional_inputs, is_output)) {
        fail(Errc::bad_input, "{} is also an input; choose another name for the output", output);
    }
}

}  // namespace bioeth::cli
