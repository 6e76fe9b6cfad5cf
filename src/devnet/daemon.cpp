#include "devnet/daemon.hpp"

#include <sys/wait.h>

#include <csignal>
#include <fstream>
#include <iterator>
#include <sstream>
#include <thread>

#include "core/progress.hpp"

namespace bioeth::devnet {
namespace {

std::string first_line(const fs::path& path) {
    std::string line;
    std::ifstream file{path};
    std::getline(file, line);
    return line;
}

/// The process's id, the machine's boot and the process's start time. Empty once it has ended.
std::string identity_of(pid_t pid) {
    const auto status = first_line(fmt::format("/proc/{}/stat", pid));
    std::istringstream after_name{status.substr(status.rfind(')') + 1)};
    const std::vector<std::string> fields{std::istream_iterator<std::string>{after_name}, {}};
    constexpr std::size_t kThreads = 17;
    constexpr std::size_t kStartTime = 19;
    // Until its last thread has gone, a dead process still holds its port.
    if (fields.size() <= kStartTime || (fields[0] == "Z" && fields[kThreads] == "1")) return {};
    return fmt::format("{} {} {}", pid, first_line("/proc/sys/kernel/random/boot_id"), fields[kStartTime]);
}

}  // namespace

std::optional<pid_t> Daemon::pid() const {
    const auto record = first_line(record_path());
    pid_t recorded = 0;
    std::istringstream{record} >> recorded;
    return recorded > 0 && identity_of(recorded) == record ? std::optional{recorded} : std::nullopt;
}

void Daemon::start(std::vector<std::string> arguments, Lifetime lifetime) const {
    const auto started = spawn({std::move(arguments), log_path(), log_path(), lifetime, folder_});
    write_file(record_path(), bytes_of(identity_of(started)));
}

void Daemon::stop() const {
    constexpr double kGraceSeconds = 15;
    const auto running = pid();
    if (running) {
        kill(*running, SIGTERM);
        kill(*running, SIGCONT);
        for (const Stopwatch stopwatch; pid(); std::this_thread::sleep_for(std::chrono::milliseconds{20})) {
            if (stopwatch.seconds() > kGraceSeconds) kill(*running, SIGKILL);
        }
        waitpid(*running, nullptr, WNOHANG);
    }
    fs::remove(record_path());
}

}  // namespace bioeth::devnet
