#include "genomics/variants/variant_file.hpp"

#include <unordered_map>

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/stated_build.hpp"
#include "genomics/variants/structural.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

bool is_plain_base(std::string_view allele) {
    return allele == "A" || allele == "C" || allele == "G" || allele == "T";
}

bool is_plain_snv(const Record& record) {
    return record.alts.size() == 1 && is_plain_base(record.ref) && is_plain_base(record.alts.front()) &&
           record.ref.front() != record.alts.front().front();
}

void set_base(std::string& allele, char base) {
    if (allele.size() != 1) allele.resize(1);
    allele.front() = base;
}

/// The value of `key` in a line such as ##contig=<ID=1,length=249250621>.
std::string_view attribute(std::string_view line, std::string_view key) {
    for (const auto pair : words(line.substr(line.find('<') + 1), ",>")) {
        const auto equals = pair.find('=');
        if (lower(trim(pair.substr(0, equals))) == key) return trim(pair.substr(equals + 1));
    }
    return {};
}

/// A .pvar has no ##fileformat line, and leaves out the columns that it does not need.
bool starts_as_vcf(std::string_view start) {
    if (lower(start.substr(0, 16)) == "##fileformat=vcf") return true;
    if (!start.starts_with('#')) return false;
    constexpr std::string_view kFirstColumns = "#CHROM\tPOS\tID\tREF\tALT";
    const auto columns = start.find(kFirstColumns);
    if (columns == std::string_view::npos) {
        // The header may be longer than what we see of it.
        return start.find("##contig=<") != std::string_view::npos &&
               start.substr(start.rfind('\n') + 1).starts_with('#');
    }
    const auto rest = start.substr(columns + kFirstColumns.size());
    const auto is_optional = [](std::string_view name) { return is_one_of(name, {"QUAL", "FILTER", "INFO", "CM"}); };
    return rest.starts_with("\tQUAL\t") || std::ranges::all_of(words(rest.substr(0, rest.find('\n'))), is_optional);
}

bool provides_for_structural_variants(std::string_view line) {
    if (line.starts_with("##ALT=")) return !is_one_of(attribute(line, "id"), {"NON_REF", "*", "X"});
    return line.starts_with("##INFO=<ID=SVTYPE,") || line.starts_with("##FORMAT=<ID=CN,");
}

/// Whether SVLEN counts bases of the reference. That of an insertion or a translocation does not.
bool spans_its_length(std::string_view allele) {
    return is_one_of(allele.substr(1, 3), {"DEL", "DUP", "INV"}) || allele.starts_with("<CN");
}

}  // namespace

bool passes(std::string_view filters) {
    if (same_text(filters, "PASS") || same_text(filters, ".")) return true;
    const auto is_label = [](std::string_view name) {
        // GLnexus, DeepVariant, Manta and Minimac say with these how a row came about. R writes NA for a missing value.
        return is_one_of(name, {".", "NA", "MONOALLELIC", "RefCall", "HomRef", "GENOTYPED", "GENOTYPED_ONLY"});
    };
    const auto names = words(filters, ";");
    // Whatever stands beside PASS is a label, as for `bcftools view -f PASS`.
    return std::ranges::count(names, "PASS") > 0 || std::ranges::all_of(names, is_label);
}

std::string_view fate_of(Oddity oddity) {
    if (oddity == Oddity::no_alternate) return "skipped: no alternate allele but '.', '*' or <NON_REF>";
    if (oddity == Oddity::breakend) return "with an ALT skipped: it is a breakend, or the same as REF";
    if (oddity == Oddity::array_code) return "skipped: an allele is a code such as I, D or '.', not bases";
    if (oddity == Oddity::unreadable_ref) return "skipped: REF holds something other than the bases A, C, G, T and N";
    return "with an ALT skipped: it is neither bases nor a symbolic allele with a sound END";
}

bool VariantFile::recognises(reading::InputFile& file) {
    using enum reading::InputFile::Format;
    return file.format() == text ? starts_as_vcf(trim(file.peek_text())) : file.format() != workbook;
}

std::unique_ptr<VariantFile> VariantFile::open(reading::InputFile file, const std::string& build) {
    using enum reading::InputFile::Format;
    if (!recognises(file)) fail(Errc::bad_input, "{} is not a VCF or BCF file, nor a PLINK .bed or .pgen", file.name());
    const auto open_as = file.format() == bcf ? open_bcf : file.format() == plink ? open_plink : open_vcf;
    return open_as(std::move(file), build);
}

std::optional<std::string> VariantFile::header_warning() const {
    if (!header_.other_stated_build) return std::nullopt;
    return fmt::format("the header of {} names {}, but its contigs have the lengths of {}, as after a liftover",
                       file().name(), *header_.other_stated_build, build_);
}

void VariantFile::fail_here(std::string_view cause) const {
    fail(Errc::bad_input, "{}: {}", where(), cause);
}

void VariantFile::fail_beyond(std::size_t limit, std::string_view what) const {
    fail_here(fmt::format("this exceeds the limit of {} {}", limit, what));
}

void VariantFile::declare_line(std::string_view line) {
    namespace limits = reading::limits;
    require_at_most(limits::kHeaderLines, ++header_.lines, "lines in a header");
    require_at_most(limits::kVariantRecord, header_.size += line.size(), "bytes in a header");
    if (line.starts_with("##")) {
        require_at_most(limits::kVariantField, line.size(), "bytes in a header's line");
        declare_meta(line);
    } else {
        // The samples follow nine other columns.
        const auto tabs = static_cast<std::size_t>(std::ranges::count(line, '\t'));
        require_at_most(limits::kSamples, std::max<std::size_t>(tabs, 8) - 8, "samples");
    }
}

void VariantFile::declare_contig(std::string_view name, std::uint64_t length) {
    require_build(file().name(), name, length, build_);
    if (is_old_mitochondrion(name, length)) header_.old_mitochondrion = true;
    if (build_of_contig(name, length)) header_.lengths_prove_build = true;
}

void VariantFile::declare_meta(std::string_view line) {
    header_.structural_variants |= provides_for_structural_variants(line);
    const bool is_contig = line.starts_with("##contig=");
    if (is_contig) declare_contig(attribute(line, "id"), parse_digits(attribute(line, "length")).value_or(0));
    const auto stated = is_contig ? build_named_in(attribute(line, "assembly")) : build_stated_by(line);
    if (stated && *stated != build_) header_.other_stated_build = stated;
}

void VariantFile::adopt_header(const VariantFile& sites, std::vector<std::string> samples) {
    header_ = sites.header_;
    samples_ = std::move(samples);
}

void VariantFile::declare_samples(std::vector<std::string> samples) {
    if (header_.other_stated_build && !header_.lengths_prove_build) {
        fail_on_stated_build("the header of " + file().name(), *header_.other_stated_build, build_);
    }
    std::unordered_map<std::string_view, std::size_t> columns(samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (!reading::normalise_text(samples[i]))
            fail_here(fmt::format("the name of sample {} {}", i + 1, reading::kNotUtf8));
        samples[i] = std::string{trim(samples[i])};
        if (samples[i].empty()) fail_here(fmt::format("sample {} has no name", i + 1));
        if (const auto [earlier, is_new] = columns.emplace(samples[i], i); !is_new) {
            fail_here(fmt::format("samples {} and {} have the same name", earlier->second + 1, i + 1));
        }
    }
    samples_ = std::move(samples);
}

void VariantFile::change_chromosome(std::string_view contig) {
    auto chrom = canonical_chromosome(contig);
    if (!chrom) fail_here("CHROM is not the name of a contig");
    declare_contig(contig, 0);
    contig_ = contig;
    record_.chrom = std::move(*chrom);
    const auto name = upper(contig);
    record_.is_shared_with_y = record_.chrom == "X" && (name.ends_with("XY") || name.ends_with("25") ||
                                                        name.ends_with("PAR1") || name.ends_with("PAR2"));
}

Alleles& VariantFile::alleles() {
    alleles_.oddity = Oddity::none;
    // Nearly every row takes this path, and building its strings anew would take a fifth of a one-person file's time.
    if (is_plain_snv(record_)) {
        alleles_.variants.resize(1);
        auto& [number, variant] = alleles_.variants.front();
        number = 1;
        if (!same_text(variant.chrom, record_.chrom)) variant.chrom = record_.chrom;
        variant.pos = record_.pos;
        set_base(variant.ref, record_.ref.front());
        set_base(variant.alt, record_.alts.front().front());
        return alleles_;
    }
    alleles_.variants.clear();
    ends_.reset();
    require_at_most(reading::limits::kVariantRecord, record_.ref.size() * record_.alts.size(),
                    "bases in a row's REF times its ALT alleles");
    for (std::uint32_t number = 1; number <= record_.alts.size(); ++number) add_allele(number);
    if (alleles_.variants.empty()) alleles_.oddity = std::max(alleles_.oddity, Oddity::no_alternate);
    return alleles_;
}

void VariantFile::add_allele(std::uint32_t number) {
    const auto note = [this](Oddity oddity) { alleles_.oddity = std::max(alleles_.oddity, oddity); };
    const auto alt = record_.alts[number - 1];
    const auto kind = kind_of_allele(alt);
    if (kind == AlleleKind::invalid) return note(Oddity::unreadable_alt);
    if (kind == AlleleKind::placeholder || alt == ".") return;
    const auto ref_kind = kind_of_allele(record_.ref);
    if (ref_kind == AlleleKind::array_code || kind == AlleleKind::array_code) return note(Oddity::array_code);
    if (ref_kind != AlleleKind::bases) return note(Oddity::unreadable_ref);
    auto variant = make_variant(record_.chrom, record_.pos, record_.ref, alt);
    if (!variant) return note(Oddity::breakend);
    Allele allele{number, std::move(*variant)};
    if (kind == AlleleKind::symbolic && !add_end(allele)) return note(Oddity::unreadable_alt);
    alleles_.variants.push_back(std::move(allele));
}

const VariantFile::Ends& VariantFile::ends() {
    if (ends_) return *ends_;
    auto& ends = ends_.emplace(Ends{std::string{info("END").value_or(".")}});
    const auto listed = info("SVLEN").value_or(".");
    require_at_most(reading::limits::kAlts, static_cast<std::size_t>(std::ranges::count(listed, ',')),
                    "lengths in SVLEN");
    for (const auto length : split(listed, ',')) ends.lengths.emplace_back(length);
    // A row has one END, which is that of its longest allele.
    ends.lengths_differ = std::ranges::adjacent_find(ends.lengths, std::not_equal_to{}) != ends.lengths.end();
    return ends;
}

/// False if the end is stated but is no position.
bool VariantFile::add_end(Allele& allele) {
    const auto& [stated, lengths, lengths_differ] = ends();
    std::string_view length = lengths.size() == record_.alts.size() ? lengths[allele.number - 1] : lengths.front();
    if (length.starts_with('-')) length.remove_prefix(1);
    const bool by_length = length != "." && spans_its_length(allele.variant.alt) && (stated == "." || lengths_differ);
    if (!by_length && stated == ".") return true;
    const auto number = parse_digits<std::uint32_t>(by_length ? length : std::string_view{stated});
    const std::uint64_t start = by_length ? record_.pos : 0;
    if (!number || start + *number > kMaxPosition) return false;
    set_end(allele.variant, static_cast<std::uint32_t>(start + *number));
    return true;
}

}  // namespace bioeth::genomics
