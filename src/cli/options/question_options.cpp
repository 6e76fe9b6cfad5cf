#include "cli/options/question_options.hpp"

namespace bioeth::cli {

void QuestionOptions::declare(Command verb) {
    verb.option("--reference", reference,
                "Left-align an indel by this genome. On keyed, check REF too, and remember the file")
        .shown_as("FASTA");
    verb.flag("--assume-normalized", assume_normalized,
              "On keyed, with no reference: the build and REF are right, and indels left-aligned");
    verb.option("--sex", sex, "unknown, female, male, other or withheld").shown_as("S");
    verb.option("--age", age, "unknown, 0-17, 18-29, 30-39, 40-49, 50-59 or 60+").shown_as("BAND");
    verb.option("--phenotype", phenotype, "One of the dataset's terms, such as HP:0001250").shown_as("TERM");
    verb.flag("--everyone", everyone, "Ask how many people there are, with those filters. That is one query, once");
}

}  // namespace bioeth::cli
