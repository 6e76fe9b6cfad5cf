#include "gateway/page/page_files.hpp"

namespace bioeth::embedded {
extern const std::string_view page_index_html, page_style_css, page_icon_svg, page_main_js, page_api_js, page_dom_js,
    page_answer_js, page_chain_js, page_dataset_js, page_filters_js, page_history_js, page_search_js, page_steps_js,
    page_listing_js, page_plot_js, page_question_js, page_tab_js;
}  // namespace bioeth::embedded

namespace bioeth::gateway {

std::optional<http::Response> page_file(std::string_view name) {
    using namespace embedded;
    static const std::map<std::string_view, std::string_view> files{
        {"index.html", page_index_html},   {"style.css", page_style_css},   {"icon.svg", page_icon_svg},
        {"main.js", page_main_js},         {"api.js", page_api_js},         {"dom.js", page_dom_js},
        {"answer.js", page_answer_js},     {"chain.js", page_chain_js},     {"dataset.js", page_dataset_js},
        {"filters.js", page_filters_js},   {"history.js", page_history_js}, {"search.js", page_search_js},
        {"steps.js", page_steps_js},       {"listing.js", page_listing_js}, {"plot.js", page_plot_js},
        {"question.js", page_question_js}, {"tab.js", page_tab_js}};
    static const std::map<std::string_view, std::string_view> types{
        {".html", "text/html"}, {".css", "text/css"}, {".js", "text/javascript"}, {".svg", "image/svg+xml"}};
    const auto found = files.find(name);
    if (found == files.end()) return std::nullopt;
    return http::Response{.content_type = fmt::format("{}; charset=utf-8", types.at(name.substr(name.rfind('.')))),
                          .body = std::string{found->second}};
}

}  // namespace bioeth::gateway
