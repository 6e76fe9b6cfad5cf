#include "genomics/people/phenopacket.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/text.hpp"
#include "genomics/people/no_value.hpp"
#include "reading/document.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

/// Null when absent. Protocol Buffers allows both camelCase and snake_case names, and keyword() covers the two.
const Json& field(const Json& object, std::string_view name) {
    static const Json kAbsent;
    if (object.is_null()) return kAbsent;
    for (const auto& [key, value] : object.get_ref<const Json::object_t&>()) {
        if (keyword(key) == name) return value;
    }
    return kAbsent;
}

const Json::array_t& list(const Json& object, std::string_view name) {
    static const Json::array_t kEmpty;
    const auto& value = field(object, name);
    return value.is_null() ? kEmpty : value.get_ref<const Json::array_t&>();
}

std::string text(const Json& value) {
    return value.is_null() ? "" : std::string{trim(value.get_ref<const std::string&>())};
}

/// In lower case, and without ".gz".
std::string extension_of(const fs::path& path) {
    const fs::path name = lower(path.filename().string());
    return (name.extension() == ".gz" ? name.stem() : name).extension();
}

/// By the id of a person or biosample: what their sample is called within data files.
using NamesInFiles = std::multimap<std::string, std::string>;

void add_names_in_files(const Json& holder, NamesInFiles& names) {
    // Version 1 of the schema had the second pair of names.
    for (const auto& [key, mapping] :
         {std::pair{"files", "individualtofileidentifiers"}, std::pair{"htsfiles", "individualtosampleidentifiers"}}) {
        for (const auto& file : field(holder, key)) {
            if (!file.is_object()) continue;
            for (const auto& each : field(file, mapping).items()) names.emplace(trim(each.key()), text(each.value()));
        }
    }
}

/// Where a name was found. If two people have one name, it is theirs who has it from the later of these.
enum class NameSource { pedigree, file_of_pedigree, packet, file_of_packet };
using NameClaims = std::map<std::string, NameSource>;

void claim_names_in_files(const NamesInFiles& files, const std::string& id, NameSource source, NameClaims& claims) {
    const auto [first, last] = files.equal_range(id);
    for (auto each = first; each != last; ++each) claims[each->second] = source;
}

class PacketReader {
public:
    PacketReader(People& people, const SampleIndex& cohort, reading::Findings& findings)
        : people_{people}, cohort_{cohort}, findings_{findings} {}

    /// False if the file holds no Phenopacket.
    [[nodiscard]] bool read(reading::InputFile file) {
        name_ = file.name();
        packets_ = 0;
        try {
            read_document(reading::read_document(std::move(file), reading::limits::kPhenopacket), {});
        } catch (const Json::exception&) {
            fail_here("a field does not have the type that the Phenopacket schema gives it");
        }
        return packets_ > 0;
    }

    [[noreturn]] void fail_empty() const { fail_here("it holds no Phenopacket with a subject"); }

    [[nodiscard]] std::string where() const {
        return packets_ > 1 ? fmt::format("{}, Phenopacket {}", name_, packets_) : name_;
    }

private:
    [[noreturn]] void fail_here(std::string_view cause) const { fail(Errc::bad_input, "{}: {}", where(), cause); }

    /// `of_group` comes from the Family or Cohort that holds the document.
    void read_document(const Json& document, const NamesInFiles& of_group) {
        if (document.is_array()) {
            for (const auto& item : document) read_document(item, of_group);
        } else if (!document.is_null()) {
            NamesInFiles files;
            add_names_in_files(document, files);
            if (!field(document, "subject").is_null()) read_packet(document, files, of_group);
            // A trio's VCF is often listed with the proband alone.
            if (const auto& proband = field(document, "proband"); proband.is_object())
                add_names_in_files(proband, files);
            for (const auto* part : {"proband", "relatives", "members"}) read_document(field(document, part), files);
            if (const auto& pedigree = field(document, "pedigree"); pedigree.is_object()) {
                for (const auto& relative : list(pedigree, "persons")) read_relative(relative, files);
            }
        }
    }

    void read_relative(const Json& relative, const NamesInFiles& files) {
        Person person{.sex = read_sex(field(relative, "sex")), .source = where()};
        person.id = text(field(relative, "individualid"));
        person.identity = person.source + '\t' + person.id;
        NameClaims claims{{person.id, NameSource::pedigree}};
        claim_names_in_files(files, person.id, NameSource::file_of_pedigree, claims);
        add(person, std::move(claims));
    }

    void read_packet(const Json& packet, NamesInFiles files, const NamesInFiles& of_group) {
        ++packets_;
        const auto& subject = field(packet, "subject");
        Person person{.sex = read_sex(field(subject, "sex")), .age = read_age(subject), .source = where()};
        person.id = text(field(subject, "id"));
        person.identity = person.source;
        for (const auto& feature : list(packet, "phenotypicfeatures")) read_term(feature, "type", person);
        for (const auto& disease : list(packet, "diseases")) read_term(disease, "term", person);

        std::set<std::string> ids{person.id};
        for (const auto& id : list(subject, "alternateids")) ids.insert(text(id));
        for (const auto& biosample : list(packet, "biosamples")) {
            ids.insert(text(field(biosample, "id")));
            add_names_in_files(biosample, files);
        }
        ids.erase("");
        NameClaims claims{{text(field(packet, "id")), NameSource::packet}};
        for (const auto& id : ids) {
            claims.emplace(id, NameSource::packet);
            claim_names_in_files(files, id, NameSource::file_of_packet, claims);
            claim_names_in_files(of_group, id, NameSource::file_of_packet, claims);
        }
        add(person, std::move(claims));
    }

    void add(const Person& person, NameClaims claims) {
        claims.erase("");
        const auto is_sample = [this](const auto& claim) { return cohort_.empty() || cohort_.contains(claim.first); };
        if (std::ranges::none_of(claims, is_sample)) return;
        // Any other name serves only to remove the person.
        const Person owner{.source = person.source, .id = person.id, .identity = person.identity};
        for (const auto& claim : claims) {
            const auto& [name, source] = claim;
            const auto [best, is_new] = sources_.try_emplace(name, source);
            auto& known = people_[name];
            if (is_new || source > best->second) {
                best->second = source;
                known = is_sample(claim) ? person : owner;
            } else if (source == best->second) {
                const bool is_another = is_sample(claim) ? std::tie(known.sex, known.age, known.terms) !=
                                                               std::tie(person.sex, person.age, person.terms)
                                                         : known.id != person.id;
                if (is_another) known.namesake = person.source;
            }
            require_few_other_names(people_.size(), cohort_, name_);
        }
    }

    [[nodiscard]] Sex read_sex(const Json& value) const {
        // The schema numbers its first four sexes as our Sex does.
        if (value.is_number_unsigned() && value.get<std::uint64_t>() <= 3) return static_cast<Sex>(value.get<int>());
        auto sex = try_parse_sex(text(value));
        if (!sex && lacks_trait(text(value))) sex = is_withheld(text(value)) ? Sex::withheld : Sex::unknown;
        if (!sex) fail_here("the subject's sex is not FEMALE, MALE, OTHER_SEX or UNKNOWN_SEX");
        return *sex;
    }

    [[nodiscard]] AgeBand band_of(const Json& age) const {
        const auto& duration = field(age, "iso8601duration");
        const bool is_unknown = !duration.is_null() && lacks_trait(text(duration));
        const auto band = is_unknown ? AgeBand::unknown : try_parse_age(text(duration));
        if (!band) fail_here("the subject's age is not a duration such as P43Y6M");
        return *band;
    }

    /// The age at the last encounter. An onset says when a feature began, not how old the person is.
    AgeBand read_age(const Json& subject) {
        const auto& time = field(subject, "timeatlastencounter");
        if (const auto& age = field(time, "age"); !age.is_null()) return band_of(age);
        if (const auto& range = field(time, "agerange"); !range.is_null()) {
            const auto band = band_of(field(range, "start"));
            if (band == band_of(field(range, "end"))) return band;
        }
        if (!time.is_null() || !field(subject, "dateofbirth").is_null() ||
            !field(subject, "ageatcollection").is_null()) {
            findings_.count_row("of unknown age: timeAtLastEncounter is not an age within one band", *this);
        }
        return AgeBand::unknown;
    }

    void read_term(const Json& entry, std::string_view key, Person& person) {
        // Version 1 of the schema said "negated".
        for (const auto* flag : {"excluded", "negated"}) {
            if (const auto& value = field(entry, flag); !value.is_null() && value.get<bool>()) return;
        }
        if (auto term = try_parse_term(text(field(field(entry, key), "id")))) {
            person.terms.insert(std::move(*term));
        } else {
            findings_.count_row("of a Phenopacket skipped: a feature or disease has no valid term id", *this);
        }
    }

    People& people_;
    std::unordered_map<std::string, NameSource> sources_;
    const SampleIndex& cohort_;
    reading::Findings& findings_;
    std::string name_;
    std::size_t packets_ = 0;
};

}  // namespace

People read_phenopacket_file(reading::InputFile file, const SampleIndex& cohort, reading::Findings& findings) {
    People people;
    PacketReader reader{people, cohort, findings};
    if (!reader.read(std::move(file))) reader.fail_empty();
    return people;
}

People read_phenopacket_folder(const fs::path& folder, const SampleIndex& cohort, reading::Findings& findings) {
    std::set<fs::path> paths;
    std::error_code problem;
    for (fs::recursive_directory_iterator entry{folder, problem}, end; !problem && entry != end;
         entry.increment(problem)) {
        const auto name = lower(entry->path().filename().string());
        // Hidden files and folders are editors' copies and macOS's resource forks.
        if (name.starts_with('.')) {
            entry.disable_recursion_pending();
        } else if (is_one_of(extension_of(name), {".json", ".yaml", ".yml"})) {
            paths.insert(entry->path());
        }
    }
    if (problem) fail(Errc::bad_input, "cannot list {}: {}", folder.string(), problem.message());
    if (paths.empty()) fail(Errc::bad_input, "{} holds no Phenopackets (.json or .yaml files)", folder.string());
    People people;
    PacketReader reader{people, cohort, findings};
    for (const auto& path : paths) {
        if (reader.read(reading::InputFile{path})) continue;
        // A pipeline's settings are often YAML.
        if (extension_of(path) == ".json") reader.fail_empty();
        findings.warnings.push_back(fmt::format("{} holds no Phenopacket, and was passed over", path.string()));
    }
    return people;
}

}  // namespace bioeth::genomics
