#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/files.hpp"

namespace bioeth::test {

struct Outcome {
    int status;
    std::string out;
    std::string err;
};

/// Runs a program, given by its path, to its end.
Outcome run(const std::vector<std::string>& arguments);
std::string bioeth_program();
/// Runs the real `bioeth`.
Outcome run_bioeth(std::vector<std::string> arguments);

/// A path within the checkout.
fs::path source_path(const fs::path& relative);
/// A path within the folder of outside data, or nothing when it is absent: the test must then skip.
std::optional<fs::path> outside_data(const fs::path& relative);

/// The Error that `work` throws. Throws std::logic_error, and so fails the test, when it throws none.
Error error_of(const std::function<void()>& work);

/// Writes a self-signed certificate for this machine's loopback, and its key.
void make_certificate(const std::string& certificate, const std::string& private_key);

/// A folder for one test's files.
class Scratch : public TemporaryDirectory {
public:
    [[nodiscard]] std::string at(const std::string& name) const { return (path() / name).string(); }
    /// Returns the file's path.
    std::string write(const std::string& name, std::string_view content) const;
    [[nodiscard]] std::string read(const std::string& name) const;
};

}  // namespace bioeth::test
