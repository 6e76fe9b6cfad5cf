#include "client/query/ticket_book.hpp"

#include "core/number.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

constexpr std::string_view kFormat = "bioeth-tickets-v1\n";

}  // namespace

TicketBook::TicketBook(fs::path path) : path_{std::move(path)} {
    if (!fs::exists(path_)) return;
    const auto file = read_file(path_);
    const auto require = [&](bool holds) {
        if (holds) return;
        fail(Errc::bad_input, "{} is damaged or of another version; remove it to ask the list afresh", path_.string());
    };
    require(text_of(file).starts_with(kFormat));
    for (const auto line : words(text_of(file).substr(kFormat.size()), "\n")) {
        const auto fields = words(line);
        require(fields.size() == 4);
        const auto number = [&](std::size_t field) {
            const auto parsed = parse_digits(fields[field]);
            require(parsed.has_value());
            return *parsed;
        };
        tickets_[number(0)] = {number(1), number(2), Digest::parse(fields[3])};
    }
}

std::optional<Ticket> TicketBook::find(std::uint64_t place) const {
    const auto found = tickets_.find(place);
    return found == tickets_.end() ? std::nullopt : std::optional{found->second};
}

void TicketBook::record(std::uint64_t first, const std::vector<Ticket>& tickets) {
    for (const auto& ticket : tickets) tickets_[first++] = ticket;
    std::string text{kFormat};
    for (const auto& [at, each] : tickets_) {
        text += fmt::format("{} {} {} {}\n", at, each.query_id, each.block, each.block_hash.hex());
    }
    write_file(path_, bytes_of(text), Visibility::owner);
}

void TicketBook::discard() {
    fs::remove(path_);
}

}  // namespace bioeth::client
