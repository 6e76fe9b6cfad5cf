#include "client/dataset/panel.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/text.hpp"
#include "genomics/dictionary/unanchored.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/notation.hpp"
#include "genomics/variants/regions.hpp"
#include "genomics/variants/spelling.hpp"

namespace bioeth::client {
namespace {

using namespace genomics;

constexpr std::string_view kLayoutFormat = "bioeth-layout-v1";

void require_possible_place(const Variant& variant, const std::string& build, Reference* reference) {
    const auto length = length_of(build, variant.chrom);
    const bool has_contig = reference != nullptr && reference->has(variant.chrom);
    if (!length && !has_contig) {
        throw Unaskable{
            "unknown_contig",
            fmt::format(
                "'{}' is not one of 1 to 22, X, Y and MT; to ask on another contig, pass a --reference that has it",
                printable(variant.chrom))};
    }
    const auto last = span_of(variant.pos, variant.ref, variant.alt).last;
    if (variant.pos == 0 || (length ? last > *length : reference->base(variant.chrom, last) == '\0')) {
        throw Unaskable{"past_the_end",
                        fmt::format("{} lies past the end of its chromosome in {}; check the position and the build",
                                    printable(to_string(variant)), build)};
    }
}

Variant in_standard_spelling(Variant variant, const std::string& build, const Genome& genome) {
    auto* const reference = genome.reference;
    require_possible_place(variant, build, reference);
    if (!variant.is_symbolic() && (variant.ref + variant.alt).find('N') != std::string::npos)
        throw Unaskable{"unknown_bases", fmt::format("N is no wildcard here; give the bases of {} in full",
                                                     printable(to_string(variant)))};
    const auto spelling = standardise(variant, reference);
    if (spelling == Spelling::not_left_aligned) {
        throw Unaskable{"not_left_aligned",
                        fmt::format("{} is not left-aligned, and hospitals hold an indel under its leftmost spelling "
                                    "alone; give that, or pass a --reference that has its chromosome",
                                    printable(to_string(variant)))};
    }
    if (!genome.is_assumed && (reference == nullptr || !reference->has(variant.chrom))) {
        const auto advice = fmt::format(
            "this dataset has no panel, so a wrong build or REF would be paid for and count as 0. Pass --reference "
            "with {} {} genome, which this home then remembers, or --assume-normalized if the variant is right and "
            "left-aligned on it",
            reference == nullptr ? "the" : "the whole", build);
        if (reference == nullptr) fail(Errc::bad_input, "{}. Nothing was sent", advice);
        throw Unaskable{"not_in_reference", advice};
    }
    if (spelling == Spelling::unlike_reference) {
        throw Unaskable{"wrong_ref", fmt::format("the REF of {} is not what the reference has there; check the build",
                                                 printable(to_string(variant)))};
    }
    return variant;
}

}  // namespace

std::string_view Marker::caveat() const {
    if (position || is_everyone) return {};
    if (!is_main_chromosome(variant.chrom))
        return "its contig is not one of 1 to 22, X, Y and MT, so this counts only files that give it the same name";
    return caveat_on(variant);
}

std::optional<Marker> Panel::find(Variant variant, const Genome& genome) const {
    if (any_variant) return Marker{in_standard_spelling(std::move(variant), any_variant->build, genome)};
    auto position = find_by_either_anchor(*dictionary, variant);
    if (!position && variant.is_indel() && standardise(variant, genome.reference) == Spelling::standard)
        position = dictionary->find(variant);
    if (!position) return std::nullopt;
    return Marker{dictionary->at(*position), position};
}

std::vector<Variant> Panel::variants_named(std::string_view text, const Genome& genome) const {
    return genomics::variants_named(text, {build(), genome.reference, is_listed() ? &dictionary.value() : nullptr});
}

Marker Panel::locate(std::string_view text, const Genome& genome) const {
    const auto variants = variants_named(text, genome);
    if (variants.size() > 1) {
        std::vector<std::string> choices;
        for (const auto& each : variants) choices.push_back(to_string(each));
        fail(Errc::bad_input, "{} names {} variants of the panel; ask for one of them: {}", printable(text),
             variants.size(), printable(join(choices, ", "), 400));
    }
    if (auto marker = find(variants.front(), genome)) return std::move(*marker);
    fail(Errc::not_in_panel, "{} is not in this dataset's panel ({}), so there is no count for it; nothing was sent",
         printable(to_string(variants.front())), printable(build()));
}

std::vector<std::uint32_t> Panel::markers_in(const Stretch& stretch, std::string_view ref, std::string_view alt) const {
    require_dataset_build(stretch.build.value_or(build()), build());
    if (!is_listed()) {
        fail(Errc::bad_input,
             "a keyed dataset cannot list a position or range: it has no panel, and which variants its hospitals hold "
             "is secret. Ask for one variant, with both its alleles");
    }
    const auto& listed = dictionary.value();
    const auto chromosome = listed.markers_on(stretch.chrom);
    const auto past = listed.markers_at(chromosome, stretch.last).last;
    std::vector<std::uint32_t> found;
    // From the chromosome's start, since a deletion may reach in from anywhere before.
    for (auto position = chromosome.first; position < past; ++position) {
        const auto site = listed.site(position);
        const bool has_bases = (ref.empty() || ref == site.ref) && (alt.empty() || alt == site.alt);
        if (has_bases && span_of(site.pos, site.ref, site.alt).last >= stretch.first) found.push_back(position);
    }
    if (found.empty())
        fail(Errc::not_in_panel,
             "the dataset's panel has no variant there, so nothing was asked and any carriers are unknown");
    return found;
}

void require_narrow_range(std::size_t markers) {
    constexpr std::size_t kMostInRange = 200;
    if (markers > kMostInRange)
        fail(Errc::bad_input, "the panel has {} variants there, and a request asks at most {}; narrow the range",
             markers, kMostInRange);
}

Marker Panel::locate_gene(std::string_view name) const {
    if (any_variant) {
        fail(Errc::bad_input,
             "a keyed dataset has no list of variants, and so no genes; ask for each variant. Nothing was sent");
    }
    const auto position = dictionary->find_gene(trim(name));
    if (!position) {
        fail(Errc::not_in_panel, "{}, so there is no count for {}; nothing was sent",
             genes() == 0 ? "this dataset's dictionary has no genes"
                          : "no variant of this dataset's panel lies in a gene of this name",
             printable(name));
    }
    return {{}, position, dictionary->genes()[*position - markers()].name};
}

Marker Panel::everyone() const {
    ensure(has_everyone, "only some tables have cells for everyone");
    return {.position = is_listed() ? std::optional{dictionary.value().size_with_genes()} : std::nullopt,
            .is_everyone = true};
}

Question Panel::question(const Marker& marker, const Selection& selection) const {
    if (any_variant) return {marker.name(), layout.offset(selection)};
    return layout.cell(marker.position.value(), selection);
}

std::string Panel::layout_document(std::string_view tier) const {
    Json document{{"format", kLayoutFormat}, {"tier", tier}, {"filters", layout.filters()}, {"terms", layout.terms()}};
    if (any_variant)
        document.update(
            {{"build", any_variant->build}, {"rule", kStandardSpelling}, {"max_entries", any_variant->max_entries}});
    return document.dump();
}

Panel Panel::parse(ByteView layout_document, std::optional<Dictionary> dictionary) try {
    const auto document = Json::parse(layout_document);
    if (document.at("format") != kLayoutFormat || (!dictionary && document.at("rule") != kStandardSpelling))
        fail(Errc::bad_input, "the dataset's layout has an unknown format; upgrade bioeth");
    Panel panel{std::move(dictionary),
                CellLayout::parse(document.at("filters").get<std::string>(), document.at("terms"))};
    if (!panel.dictionary)
        panel.any_variant = {parse_build(document.at("build").get<std::string>()), document.at("max_entries")};
    return panel;
} catch (const Json::exception&) {
    fail(Errc::bad_input, "the dataset's layout is malformed");
}

}  // namespace bioeth::client
