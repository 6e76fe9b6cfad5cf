#include "core/process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

namespace bioeth {

pid_t spawn(const Launch& launch) {
    const auto open_log = [](const fs::path& path) {
        return path.empty() ? Descriptor{} : Descriptor::open(path, O_WRONLY | O_CREAT | O_APPEND);
    };
    const std::array streams{Descriptor::open("/dev/null", O_RDONLY), open_log(launch.output), open_log(launch.errors)};
    auto arguments = launch.arguments;
    std::vector<char*> pointers;
    pointers.reserve(arguments.size() + 1);
    for (auto& argument : arguments) pointers.push_back(argument.data());
    pointers.push_back(nullptr);

    const pid_t parent = getpid();
    const pid_t child = fork();
    ensure(child >= 0, "cannot start a process");
    if (child > 0) return child;

    // Other threads may have held locks at the fork, so only system calls are safe from here on.
    constexpr int kCannotRun = 127;
    if (launch.lifetime == Lifetime::detached) {
        setsid();
    } else if (prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != parent) {
        _exit(kCannotRun);
    }
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    for (std::size_t number = 0; number < streams.size(); ++number) {
        if (streams[number].get() >= 0) dup2(streams[number].get(), static_cast<int>(number));
    }
    closefrom(3);
    if (launch.directory.empty() || chdir(launch.directory.c_str()) == 0) execv(pointers[0], pointers.data());
    _exit(kCannotRun);
}

int wait_for_exit(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0) ensure(errno == EINTR, "a child process was lost");
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

fs::path own_program() {
    return fs::read_symlink("/proc/self/exe");
}

}  // namespace bioeth
