#include "genomics/cohort/site_reader.hpp"

#include "genomics/people/roster.hpp"
#include "genomics/variants/sparse.hpp"
#include "genomics/variants/spelling.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

std::size_t hash_of(std::string_view allele) {
    return allele.size() == 1 ? static_cast<std::size_t>(allele.front()) : std::hash<std::string_view>{}(allele);
}

}  // namespace

void SiteReader::begin_file(const CohortFile& file) {
    file_ = &file;
    auto people = file.people;
    std::erase(people, Roster::kLeftOut);
    std::ranges::sort(people);
    repeats_people_ = std::ranges::adjacent_find(people) != people.end();
    site_.assign(file.people.size(), {});
    places_.assign(file.people.size(), 0);
}

void SiteReader::move_to(const Record& record) {
    end_site_unless_at(record);
    if (!same_text(record.chrom, chrom_)) chrom_ = record.chrom;
    pos_ = record.pos;
    is_shared_with_y_ = record.is_shared_with_y;
}

std::span<const WrittenCall> SiteReader::calls_of(std::uint32_t row) const {
    return std::span{calls_}.subspan(row * site_.size(), site_.size());
}

void SiteReader::add(VariantFile& file, const Subject& subject, const CallScreen& screen,
                     const RecordMatcher& matcher) {
    move_to(file.record());
    const auto calls = screen.written_calls();
    rows_read_++ == 0 ? site_.assign(calls.begin(), calls.end()) : add_to_site(calls);
    if (!matcher.hits().empty()) {
        add_accounts(file.record(), matcher.hits(), screen);
        calls_.insert(calls_.end(), calls.begin(), calls.end());
    }
    if (coverage_ == nullptr) return;
    for (const auto& piece : matcher.pieces()) others_.push_back(piece.position);
    // An array's probe tells its own two alleles apart, and no third.
    if (!file.is_plink_set() || subject.kind == Subject::plain_site) add_others(file, subject, matcher.hits());
}

void SiteReader::add_others(VariantFile& file, const Subject& subject, const std::vector<Hit>& hits) {
    const auto& record = file.record();
    // A substitution reads each of its bases.
    const auto keeps_length = [&](std::string_view alt) { return alt.size() == record.ref.size(); };
    const auto last = std::ranges::any_of(record.alts, keeps_length) ? subject.last : record.pos;
    if (told_up_to_ >= last) return;
    told_up_to_ = last;
    const auto within = finder_.markers_within(record.chrom, record.pos, last);
    for (auto marker = within.first; marker < within.last; ++marker) {
        if (std::ranges::binary_search(hits, marker, {}, &Hit::position)) continue;
        const auto site = finder_.dictionary().site(marker);
        if (subject.speaks_of(scale_of(site.ref, site.alt))) others_.push_back(marker);
    }
}

void SiteReader::add_failed(VariantFile& file, const Subject& subject) {
    move_to(file.record());
    if (rows_read_++ == 0) std::ranges::fill(site_, WrittenCall{});
    std::vector<std::uint32_t> markers;
    for (auto& allele : file.alleles().variants) {
        const bool is_short =
            !allele.variant.is_symbolic() && allele.variant.ref.size() <= reading::limits::kSubstitution;
        auto variants = is_short ? implied_by(allele.variant) : std::vector<Variant>{};
        variants.push_back(allele.variant);
        for (auto& variant : variants) {
            finder_.find(variant, markers);
            for (const auto marker : markers) accounts_.push_back({marker, kFailed});
        }
    }
    if (subject.kind == Subject::plain_site) add_others(file, subject, {});
}

void SiteReader::add_to_site(std::span<const WrittenCall> calls) {
    for (std::size_t column = 0; column < calls.size(); ++column) {
        const auto call = calls[column];
        auto& site = site_[column];
        // Half a call on each of two rows is one call with two different ALTs.
        const bool completes = call.alts() != 0 && call.dots() != 0 && site.alts() != 0;
        constexpr auto kTwoAlts =
            WrittenCall::kBoth | WrittenCall::kBoth << WrittenCall::kAltShift | WrittenCall::kMixed;
        site.add(call.bits | (completes ? kTwoAlts : 0));
    }
}

void SiteReader::add_accounts(const Record& record, const std::vector<Hit>& hits, const CallScreen& screen) {
    const auto row = rows_with_markers_++;
    for (const auto [marker, number] : hits) {
        if (screen.has_failed(number)) {
            accounts_.push_back({marker, kFailed});
            continue;
        }
        // Several alleles of a row may hold one marker, as GC and GT both hold A>G at AC.
        if (accounts_.empty() || accounts_.back().marker != marker || accounts_.back().row != row)
            accounts_.push_back({marker, row, hash_of(record.ref),
                                 hash_of(number == 0 ? record.ref : record.alts[number - 1]), copies_.size()});
        screen.add_places(number, copies_);
        accounts_.back().last_copy = copies_.size();
    }
}

void SiteReader::add_places(const Account& account, bool is_other_allele) {
    const auto copies = std::span{copies_}.subspan(account.first_copy, account.last_copy - account.first_copy);
    const auto calls = calls_of(account.row);
    // Some tools sort each call after splitting it, so that both halves come to be in one place.
    for (const auto [column, place] : is_other_allele ? copies : copies.first(0)) {
        if (places_[column] != 0 && !calls[column].has(WrittenCall::kHaploid)) places_[column] |= WrittenCall::kBoth;
    }
    for (const auto [column, place] : copies) {
        // The places of 1|0 and of 0/1 say nothing of each other.
        const bool is_comparable = places_[column] == 0 || ((places_[column] ^ place) & kPhased) == 0;
        if (is_comparable || !calls[column].has(WrittenCall::kMixed)) places_[column] |= place;
    }
}

void SiteReader::join(std::span<const Account> accounts) {
    joined_.assign(site_.size(), {});
    const Account* previous = nullptr;
    for (const auto& account : accounts) {
        if (account.row == kFailed) continue;
        add_places(account, previous != nullptr && previous->ref_hash == account.ref_hash &&
                                previous->allele_hash != account.allele_hash);
        previous = &account;
        const auto calls = calls_of(account.row);
        for (std::size_t column = 0; column < calls.size(); ++column) joined_[column].add(calls[column].bits);
    }
    if (previous == nullptr) return;
    for (std::size_t column = 0; column < joined_.size(); ++column) {
        // A dot stands for the ALT that another row has in its place.
        auto& call = joined_[column];
        const auto site = site_[column];
        // Merging writes ./. for someone whose own file had another allele there.
        const auto others = call.read() == 0 && site.alts() != 0 ? site.read() : site.alts();
        call.add((call.dots() & others) | (site.bits & WrittenCall::kMixed));
    }
}

void SiteReader::hand_on(std::uint32_t marker, std::span<const WrittenCall> calls, bool is_direct) {
    const auto inheritance = zones_.inheritance_of(marker);
    const CallSetting setting{
        is_shared_with_y_ ? Inheritance::diploid : inheritance,
        inheritance == Inheritance::mitochondrial ||
            (inheritance != Inheritance::diploid && finder_.dictionary().site(marker).alt.starts_with('<'))};
    const bool only_carriers = coverage_ == nullptr || file_->shows_only_carriers;
    const bool is_as_written = setting.inheritance == Inheritance::x && ploidy_.overrules_sheet(calls);
    const bool leaves_rest = !only_carriers && inheritance == Inheritance::diploid && !repeats_people_;
    genotypes_.clear();
    const auto* const has_marker = places_.data();
    // The fewest places that a call without the marker must have read, to need no Genotype.
    const unsigned enough = only_carriers ? 0 : leaves_rest ? WrittenCall::kBoth : WrittenCall::kBoth + 1;
    const auto is_listed = [=, written = calls.data()](std::size_t column) {
        return (has_marker[column] | (written[column].read() < enough ? 1 : 0)) != 0;
    };
    visit_sparse(static_cast<std::uint32_t>(calls.size()), is_listed, [&](std::uint32_t column) {
        const auto person = file_->people[column];
        const unsigned places = std::exchange(places_[column], 0);
        if (person == Roster::kLeftOut) return true;
        auto& genotype = genotypes_.emplace_back();
        genotype = {.person = person,
                    .column = file_->first_column + column,
                    .is_direct = is_direct ? 1U : 0U,
                    .places = places & WrittenCall::kBoth,
                    .is_phased = places / kPhased};
        ploidy_.apply(genotype, calls[column],
                      is_as_written && calls[column].read() == WrittenCall::kBoth ? CallSetting{} : setting);
        if (only_carriers && genotype.zygosity == Genotype::none) {
            genotypes_.pop_back();
        } else if (file_->shows_only_carriers) {
            ploidy_.assume_all_read(genotype, inheritance);
        }
        return true;
    });
    merger_.add(marker, genotypes_,
                leaves_rest ? std::optional<CarrierMerger::Rest>{{file_, is_direct}} : std::nullopt);
    if (!only_carriers) coverage_->add_row(marker);
}

void SiteReader::end_site() {
    if (accounts_.size() > 1) std::ranges::stable_sort(accounts_, {}, &Account::marker);
    for (auto first = accounts_.begin(); first != accounts_.end();) {
        const auto last = std::ranges::upper_bound(first, accounts_.end(), first->marker, {}, &Account::marker);
        const bool is_alone = rows_read_ == 1 && last - first == 1 && first->row != kFailed;
        is_alone ? add_places(*first, false) : join({first, last});
        hand_on(first->marker, is_alone ? site_ : joined_, true);
        first = last;
    }
    if (others_.size() > 1) {
        std::ranges::sort(others_);
        others_.erase(std::ranges::unique(others_).begin(), others_.end());
    }
    for (const auto marker : others_) {
        if (!std::ranges::binary_search(accounts_, marker, {}, &Account::marker)) hand_on(marker, site_, false);
    }
    pos_.reset();
    rows_read_ = 0;
    rows_with_markers_ = 0;
    told_up_to_.reset();
    calls_.clear();
    accounts_.clear();
    copies_.clear();
    others_.clear();
}

}  // namespace bioeth::genomics
