#include "client/query/book.hpp"

#include <nlohmann/json.hpp>

#include "cli/verbs/verbs.hpp"

namespace bioeth::cli {
namespace {

void clear_book(const Context& context, bool is_sure) {
    const client::Home home{context.home()};
    if (!is_sure && !is_confirmed("Every question of this home's accounts will cost quota again. Clear the book?"))
        fail(Errc::bad_input, "nothing was cleared; answer at a terminal, or pass --yes");
    client::Book::clear(home.book_folder());
    fs::remove_all(home.released_lists_folder());
    context.print({{"cleared", true}}, "the book is empty");
}

}  // namespace

void add_book_verbs(Command program, const Context& context) {
    auto verb = program.group("book", "Manage the record of paid questions, which makes asking again free")
                    .verb("clear", "Forget every question and answer of this home", "bioeth book clear");
    const auto is_sure = std::make_shared<bool>();
    verb.flag("--yes", *is_sure, "Do not ask");
    verb.action([&context, is_sure] { clear_book(context, *is_sure); });
}

}  // namespace bioeth::cli
