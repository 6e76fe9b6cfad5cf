#pragma once

#include <map>

#include "client/query/answer.hpp"
#include "genomics/annotation/patient_file.hpp"

namespace bioeth::client {

/// What one dataset is asked about a patient's file, and what it has answered.
struct Inquiry {
    Dataset dataset;
    Panel panel;
    Genome genome;
    std::map<Question, std::optional<Answer>> answers = {};
    /// Among the answers, if the number of people is asked.
    std::optional<Question> everyone = {};

    [[nodiscard]] std::size_t variants() const { return answers.size() - (everyone ? 1 : 0); }
    [[nodiscard]] std::optional<Denominator> denominator() const {
        if (!everyone) return std::nullopt;
        const auto& answer = answers.at(*everyone);
        return answer ? std::optional{answer->as_denominator()} : std::nullopt;
    }
};

/// Where an allele's answer comes from, or why it has none.
struct Route {
    /// Null if there is an obstacle.
    Inquiry* inquiry = nullptr;
    Question question = 0;
    /// Its count may miss people whose files spell it otherwise.
    bool has_caveat = false;
    std::string_view obstacle = {};
};

/// Leads a patient's alleles to the first of some datasets that can be asked for them. It refers to `inquiries`.
class Router {
public:
    Router(std::span<Inquiry> inquiries, genomics::Selection selection)
        : inquiries_{inquiries}, selection_{std::move(selection)} {}

    /// For a wanted allele.
    [[nodiscard]] Route route(const genomics::PatientAllele& allele) const;
    /// Enters the file's questions in the inquiries, and counts the wanted alleles by what keeps them from being asked.
    /// Errc::bad_input if its REF alleles show another build.
    [[nodiscard]] std::map<std::string_view, std::uint64_t> gather(const genomics::PatientFile& file) const;

private:
    std::span<Inquiry> inquiries_;
    genomics::Selection selection_;
};

}  // namespace bioeth::client
