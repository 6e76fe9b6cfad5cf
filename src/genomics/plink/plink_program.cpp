#include "genomics/plink/plink_program.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/process.hpp"
#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::size_t kPieceSize = 1 << 16;
constexpr int kPipeSize = 1 << 20;
constexpr std::size_t kLongestComplaint = 300;

std::string find_plink() {
    const char* const path = std::getenv("PATH");
    for (const auto folder : words(path != nullptr ? path : "/usr/bin", ":")) {
        const auto program = fs::absolute(folder) / "plink2";
        if (access(program.c_str(), X_OK) == 0) return program;
    }
    fail(Errc::bad_input,
         "reading a PLINK set takes the program plink2, which is not on the PATH; on Debian, run "
         "`apt install plink2`");
}

pid_t start_plink(std::vector<std::string> arguments, const fs::path& folder) {
    arguments.insert(arguments.begin(), find_plink());
    return spawn({.arguments = arguments, .output = "/dev/null", .errors = folder / "errors", .directory = folder});
}

/// Empty if plink2 made none.
std::string complaint_in(const fs::path& folder) {
    std::string errors{text_of(read_file(folder / "errors"))};
    std::ranges::replace(errors, '\n', ' ');
    const auto start = errors.find("Error");
    return start == std::string::npos ? "" : printable(trim(errors.substr(start)), kLongestComplaint);
}

void write_stand_in_samples(const fs::path& path, std::size_t samples) {
    std::string text = "#IID\n";
    for (std::size_t sample = 1; sample <= samples; ++sample) text += fmt::format("s{}\n", sample);
    Descriptor::open(path, O_WRONLY | O_CREAT).write_all(bytes_of(text), path);
}

}  // namespace

void unpack_with_plink(const fs::path& packed, const fs::path& unpacked) {
    const auto folder = unpacked.parent_path();
    if (wait_for_exit(start_plink({"--zst-decompress", fs::absolute(packed), unpacked}, folder)) != 0) {
        fail(Errc::bad_input, "plink2 cannot unpack {}. {}", packed.string(), complaint_in(folder));
    }
}

PlinkDecoder::PlinkDecoder(const fs::path& genotypes, std::size_t samples, std::string build)
    : genotypes_{genotypes},
      samples_{samples},
      build_{std::move(build)},
      sites_{Descriptor::open(folder_.path() / "set.pvar", O_WRONLY | O_CREAT)},
      unwritten_{"#CHROM\tPOS\tID\tREF\tALT\tFILTER\n"} {}

void PlinkDecoder::describe_row(std::size_t alts, bool wanted) {
    unwritten_ += fmt::format("1\t{}\t.\tA\tC", ++rows_);
    for (std::size_t alt = 2; alt <= alts; ++alt) unwritten_.append(1, ',').append(alt, 'C');
    unwritten_ += wanted ? "\tPASS\n" : "\tx\n";
    if (unwritten_.size() > kPieceSize) flush_rows();
}

void PlinkDecoder::flush_rows() {
    sites_.write_all(bytes_of(unwritten_), folder_.path() / "set.pvar");
    unwritten_.clear();
}

void PlinkDecoder::start() {
    flush_rows();
    write_stand_in_samples(folder_.path() / "set.psam", samples_);
    const auto pipe = folder_.path() / "calls.vcf";
    if (mkfifo(pipe.c_str(), 0600) != 0) fail(Errc::bad_input, "cannot make a pipe in {}", folder_.path().string());
    auto reader = Descriptor::open(pipe, O_RDONLY | O_NONBLOCK);
    // Our own end for writing keeps the reader waiting until plink2 has opened the pipe, or has failed to.
    auto writer = Descriptor::open(pipe, O_WRONLY);
    ensure(fcntl(reader.get(), F_SETFL, 0) == 0, "cannot wait on a pipe");
    // With the usual 64 kB, the two programs spend more time taking turns than working. A refusal costs only time.
    fcntl(reader.get(), F_SETPIPE_SZ, kPipeSize);
    const pid_t child = start_plink({"--pgen", fs::absolute(genotypes_), "--pvar", "set.pvar", "--psam", "set.psam",
                                     "--var-filter", "--export", "vcf", "--threads", "1", "--out", "calls"},
                                    folder_.path());
    waiter_ = std::jthread{[this, child, held = std::move(writer)]() mutable {
        const auto closed_at_the_end = std::move(held);
        status_ = wait_for_exit(child);
    }};
    explaining([&] {
        const auto only_reader = std::move(reader);
        output_ = open_vcf(reading::InputFile{only_reader, "the output of plink2"}, build_);
    });
}

void PlinkDecoder::explaining(const std::function<void()>& read) {
    try {
        read();
    } catch (const Error& error) {
        output_.reset();
        if (waiter_.joinable()) waiter_.join();
        const auto complaint = complaint_in(folder_.path());
        fail(Errc::bad_input,
             "{} is damaged, or does not go with the {} rows and {} samples of the files beside it. {}",
             genotypes_.string(), rows_, samples_, complaint.empty() ? error.what() : "plink2 says: " + complaint);
    }
}

VariantFile& PlinkDecoder::advance_to(std::uint64_t number) {
    explaining([&] {
        if (!output_->next() || output_->record().pos != number) output_->fail_here("a row is missing");
    });
    return *output_;
}

void PlinkDecoder::finish() {
    explaining([&] {
        if (output_->next()) output_->fail_here("there is a row too many");
        waiter_.join();
        if (status_ != 0) fail(Errc::bad_input, "plink2 ended with status {}", status_);
    });
}

}  // namespace bioeth::genomics
