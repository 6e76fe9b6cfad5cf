#pragma once

#include "cli/options/context.hpp"
#include "client/dataset/genomes.hpp"

namespace bioeth::cli {

/// How variants are checked, and whom a question is about.
struct QuestionOptions {
    std::optional<std::string> reference;
    bool assume_normalized = false;
    std::optional<std::string> sex;
    std::optional<std::string> age;
    std::optional<std::string> phenotype;
    bool everyone = false;

    void declare(Command verb);
    [[nodiscard]] client::Genomes genomes(const Context& context) const {
        return client::Genomes{{reference, assume_normalized, context.home()}};
    }
    [[nodiscard]] bool has_filter() const { return sex || age || phenotype; }
    [[nodiscard]] genomics::Selection selection() const { return genomics::Selection::parse(sex, age, phenotype); }
};

}  // namespace bioeth::cli
