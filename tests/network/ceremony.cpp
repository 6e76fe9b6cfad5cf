#include "network/ceremony.hpp"

#include <sys/resource.h>
#include <sys/wait.h>

#include "core/process.hpp"
#include "devnet/local_chain.hpp"

namespace bioeth::test {

std::vector<FounderRun> hold_ceremony(const std::vector<Cli>& founders) {
    const Scratch scratch;
    make_certificate(scratch.at("cert.pem"), scratch.at("key.pem"));
    std::set<std::uint16_t> ports;
    while (ports.size() < founders.size()) ports.insert(devnet::free_port());
    Arguments plan{"ceremony", "plan", "-o", scratch.at("plan"), "--tls-authority", scratch.at("cert.pem")};
    for (auto port = ports.begin(); const auto& founder : founders) {
        const auto account = client::Home{founder.home()}.address_of("signer");
        plan.insert(plan.end(), {"--key-party", fmt::format("{}=https://127.0.0.1:{}", account.hex(), *port++)});
    }
    founders.front().must(plan);

    std::vector<pid_t> children;
    children.reserve(founders.size());
    for (auto port = ports.begin(); const auto& founder : founders) {
        children.push_back(
            spawn({{founder.program(), "--home", founder.home(), "--json", "ceremony", "run", scratch.at("plan"),
                    "--as", "signer", "--yes", "--listen", fmt::format("127.0.0.1:{}", *port++), "--tls-cert",
                    scratch.at("cert.pem"), "--tls-key", scratch.at("key.pem"), "-o", founder.home() / "keys"},
                   founder.home() / "ceremony.out",
                   founder.home() / "ceremony.err"}));
    }
    std::vector<FounderRun> runs;
    std::string failures;
    for (const auto& founder : founders) {
        int status = 0;
        rusage usage{};
        if (wait4(children[runs.size()], &status, 0, &usage) < 0 || status != 0)
            failures += text_of(read_file(founder.home() / "ceremony.err"));
        runs.push_back({std::string{text_of(read_file(founder.home() / "ceremony.out"))},
                        static_cast<double>(usage.ru_maxrss) * 1024 / 1e6});
    }
    ensure(failures.empty(), failures);
    return runs;
}

}  // namespace bioeth::test
