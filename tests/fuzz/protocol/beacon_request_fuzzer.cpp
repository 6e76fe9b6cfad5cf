// What anyone can send to a public gateway's /g_variants, as far as the queries that it would spend.

#include <nlohmann/json.hpp>

#include "gateway/request/filters.hpp"
#include "gateway/request/subject.hpp"
#include "genomics/dictionary/dictionary_builder.hpp"
#include "mutation.hpp"

using namespace bioeth;

namespace {

const client::Panel& panel() {
    static const auto built = [] {
        genomics::DictionaryBuilder builder{{.build = "GRCh38"}};
        for (const auto* variant : {"7:1:CAG>G", "7:10:C>T", "7:10:C>CA", "7:12:N><DEL:END=90>"})
            builder.add(genomics::parse_variant(variant));
        return client::Panel{std::move(builder).finish(), {}};
    }();
    return built;
}

void read(const http::Request& sent) {
    static const auto layout = genomics::CellLayout::parse("sex+age+phenotype", {"HP:0001250"});
    fuzz::may_refuse([&] {
        const auto request = gateway::BeaconRequest::parse(sent);
        const auto groups = gateway::Audience::parse(request.filters, layout).groups(layout);
        ensure(!groups.empty() && groups.size() <= genomics::kSexes * genomics::kAgeBands, "a question has few parts");
        const auto subject = gateway::Subject::parse(request.variant);
        if (subject.kind == gateway::Subject::Kind::range) {
            const auto all = subject.markers_in(panel());
            ensure(gateway::page_of(all, request.skip, gateway::kMostPerPage).size() <= all.size(), "a page is a part");
        } else if (subject.kind == gateway::Subject::Kind::allele) {
            (void)subject.allele.find_in(panel().dictionary.value());
            (void)subject.allele.spelled_out(nullptr);
        }
    });
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const ByteView input{data, size};
    const auto edited = [&](std::string_view valid) {
        return std::string{text_of(fuzz::edited(to_bytes(bytes_of(valid)), input))};
    };
    read({.query = std::string{text_of(input)}});
    read({.body = std::string{text_of(input)}});
    read({.query = edited(
              "referenceName=NC_000007.14&start=9&referenceBases=C&alternateBases=T&filters=age:>=P40Y,sex:=male")});
    read(
        {.body = edited(
             R"({"meta":{"apiVersion":"2.0"},"query":{"filters":[{"id":"HP:0001250","scope":"individual"}],)"
             R"("pagination":{"skip":0,"limit":5},"requestParameters":{"referenceName":"7","start":[0],"end":"99"}}})")});
    return 0;
}
