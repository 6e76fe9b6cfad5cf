#include "kms/change_folder.hpp"

#include "core/reason.hpp"
#include "kms/wipe.hpp"

namespace bioeth::kms {
namespace {

// Each is a copy of the plan.
constexpr std::string_view kApproved = "approved";
constexpr std::string_view kWithdrawn = "withdrawn";

}  // namespace

void ChangeFolder::keep_offer(const committee::OfferSecrets& secrets) const {
    make_private_directory(folder_);
    replace_secret(folder_ / kOffer, secrets.unsafe_stored().expose());
}

void ChangeFolder::check_may_approve(const committee::Plan& plan) const {
    const auto id = plan.id();
    if (fs::exists(of(id) / kWithdrawn)) fail(Errc::bad_input, "you have cancelled this plan; make a new one");
    const auto place = plan.committee().place_of(account_);
    if (!place) return;
    const auto path = fs::exists(of(id) / kOffer) ? of(id) / kOffer : folder_ / kOffer;
    if (!fs::exists(path) || !plan.offers[*place].is_of(committee::OfferSecrets{Secret{read_file(path)}})) {
        fail(Errc::bad_input,
             "the plan seats {} with other keys than this home's newest offer. An offer serves one plan, so make a new "
             "one. If you did not make the one in the plan, someone else has your account",
             checksummed(account_));
    }
}

void ChangeFolder::approve(const committee::Plan& plan) const {
    check_may_approve(plan);
    const auto own = of(plan.id());
    make_private_directory(folder_);
    make_private_directory(own);
    if (plan.committee().place_of(account_) && !fs::exists(own / kOffer)) fs::rename(folder_ / kOffer, own / kOffer);
    write_file(own / kApproved, plan.serialize(), Visibility::owner);
}

void ChangeFolder::withdraw(const committee::Plan& plan) const {
    make_private_directory(folder_);
    make_private_directory(of(plan.id()));
    write_file(of(plan.id()) / kWithdrawn, plan.serialize(), Visibility::owner);
}

committee::Plan ChangeFolder::approved(const Digest& id) const {
    if (fs::exists(of(id) / kWithdrawn)) fail(Reason::plan_refused, "its operator has cancelled this plan");
    if (!fs::exists(of(id) / kApproved)) fail(Reason::plan_refused, "its operator has not approved this plan");
    return plan(id).value();
}

committee::Plan ChangeFolder::withdrawn(const Digest& id) const {
    if (!fs::exists(of(id) / kWithdrawn)) fail(Reason::plan_refused, "its operator has not cancelled this plan");
    return plan(id).value();
}

std::optional<committee::Plan> ChangeFolder::plan(const Digest& id) const {
    const auto path = of(id) / (fs::exists(of(id) / kApproved) ? kApproved : kWithdrawn);
    if (!fs::exists(path)) return std::nullopt;
    auto found = committee::Plan::parse(read_file(path));
    if (found.id() != id) fail(Errc::internal, "its copy of the plan is damaged");
    return found;
}

std::vector<Digest> ChangeFolder::plans() const {
    std::vector<Digest> ids;
    std::error_code no_folder;
    for (const auto& entry : fs::directory_iterator{folder_, no_folder}) {
        const std::string name = entry.path().filename();
        if (name.size() == 2 * sizeof(Digest) && name.find_first_not_of("0123456789abcdef") == std::string::npos)
            ids.push_back(Digest::parse(name));
    }
    return ids;
}

committee::OfferSecrets ChangeFolder::offer_in(const Digest& id) const {
    return committee::OfferSecrets{Secret{read_file(of(id) / kOffer)}};
}

void ChangeFolder::wipe_plan(const Digest& id) const {
    // The plan goes last, since it says when the rest may go. A crash may have left a share under another name.
    for (const auto& entry : fs::directory_iterator{of(id)}) {
        if (entry.path().filename() != kApproved && entry.path().filename() != kWithdrawn) wipe(entry);
    }
    fs::remove_all(of(id));
}

}  // namespace bioeth::kms
