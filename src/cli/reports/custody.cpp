#include "cli/reports/custody.hpp"

#include <nlohmann/json.hpp>

#include "cli/reports/committee_report.hpp"
#include "client/operate/weaknesses.hpp"
#include "core/text.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {

Custody::Custody(const protocol::Deployment& chain)
    : epoch{chain.newest_epoch()},
      origin{KeyOrigin::of(chain)},
      host_owner{chain.acl.read("owner").as<chain::Address>()},
      is_owned_by_council{host_owner == chain.network.contracts.council},
      weaknesses{client::weaknesses_of(chain, tiers::all())} {}

std::string Custody::describe(const client::Home& home) const {
    std::vector lines{describe_powers(home, epoch.committee)};
    if (epoch.number > 1) {
        lines.push_back(
            labelled("epoch", fmt::format("{}. The key parties of an earlier one could open every count too, if "
                                          "they kept their shares; see `bioeth committee show`",
                                          epoch.number)));
    }
    lines.push_back(labelled("keys", origin.describe(std::bind_front(&client::Home::label_of, &home))));
    lines.push_back(
        labelled("host owner", is_owned_by_council
                                   ? fmt::format("the council, {}, which acts only when {} of the key parties sign",
                                                 checksummed(host_owner), epoch.committee.consent())
                                   : home.describe(host_owner) + ", who can replace the signers"));
    for (const auto& weakness : weaknesses) lines.push_back(labelled("on trust", weakness));
    return join(lines, "\n");
}

Json Custody::json(const client::Home& home) const {
    auto shown = committee_json(home, epoch.committee);
    shown.update({{"epoch", epoch.number},
                  {"keys", origin.json()},
                  {"host_owner", member_json(home, host_owner)},
                  {"owned_by_council", is_owned_by_council},
                  {"weaknesses", weaknesses}});
    return shown;
}

void require_no_weakness(const std::vector<std::string>& weaknesses, bool trusted) {
    if (weaknesses.empty() || trusted) return;
    fail(Errc::bad_input, "one party could open this network, since\n  {}\nIf you accept that, pass --trust",
         join(weaknesses, "\n  "));
}

}  // namespace bioeth::cli
