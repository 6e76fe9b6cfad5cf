#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "core/files.hpp"

namespace bioeth {

/// Whether a child process may outlive the thread that started it.
enum class Lifetime { detached, bound_to_parent };

struct Launch {
    /// The program's path and its arguments. No shell reads them.
    std::vector<std::string> arguments;
    /// Files that the two streams are appended to. An empty path keeps the parent's stream.
    fs::path output = {};
    fs::path errors = {};
    Lifetime lifetime = Lifetime::bound_to_parent;
    /// Empty for the parent's.
    fs::path directory = {};
};

/// Starts a child with no standard input and none of the parent's other descriptors.
[[nodiscard]] pid_t spawn(const Launch& launch);
/// Waits for a child, and returns its exit status, or 128 plus the signal that ended it.
int wait_for_exit(pid_t child);

/// The path of the running program.
[[nodiscard]] fs::path own_program();

}  // namespace bioeth
