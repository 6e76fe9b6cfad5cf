#include "support/support.hpp"

#include <cstdlib>

#include "core/process.hpp"
#include "core/secret.hpp"

namespace bioeth::test {

Outcome run(const std::vector<std::string>& arguments) {
    const Scratch streams;
    const int status = wait_for_exit(spawn({arguments, streams.at("out"), streams.at("err")}));
    return {status, streams.read("out"), streams.read("err")};
}

std::string bioeth_program() {
    return BIOETH_PROGRAM;
}

Outcome run_bioeth(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), BIOETH_PROGRAM);
    return run(arguments);
}

fs::path source_path(const fs::path& relative) {
    return fs::path{BIOETH_SOURCE_DIR} / relative;
}

std::optional<fs::path> outside_data(const fs::path& relative) {
    const char* chosen = std::getenv("BIOETH_TEST_DATA");
    if (chosen == nullptr) return std::nullopt;
    const auto path = fs::path{chosen} / relative;
    return fs::exists(path) ? std::optional{path} : std::nullopt;
}

Error error_of(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        return error;
    }
    throw std::logic_error{"expected a failure, but the work succeeded"};
}

void make_certificate(const std::string& certificate, const std::string& private_key) {
    const auto made =
        run({"/usr/bin/env", "openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-days", "2", "-subj",
             "/CN=test-" + to_hex(random_bytes(4)), "-addext", "subjectAltName=IP:127.0.0.1,IP:::ffff:127.0.0.1",
             "-out", certificate, "-keyout", private_key});
    ensure(made.status == 0, made.err);
}

std::string Scratch::write(const std::string& name, std::string_view content) const {
    fs::create_directories(fs::path{at(name)}.parent_path());
    write_file(at(name), bytes_of(content));
    return at(name);
}

std::string Scratch::read(const std::string& name) const {
    return std::string{text_of(read_file(at(name)))};
}

}  // namespace bioeth::test
