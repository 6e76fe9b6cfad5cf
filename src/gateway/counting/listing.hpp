#pragma once

#include "gateway/request/locator.hpp"

namespace bioeth::gateway {

/// One page of the variants that a person's text names: those of a gene, of a range such as 7:100-200, or a list.
struct Listing {
    static constexpr std::uint64_t kPageSize = 25;

    struct Row {
        std::string text;
        std::optional<client::Marker> marker = {};
        /// Why it has no marker.
        std::string problem = {};
    };

    std::optional<client::Marker> gene;
    /// Of a gene or range.
    std::optional<genomics::Stretch> stretch;
    /// On all pages.
    std::uint64_t total = 0;
    std::vector<Row> rows;

    /// Fails with Errc::bad_input or Errc::not_in_panel.
    [[nodiscard]] static Listing of(const Locator& locator, const client::Panel& panel, std::string_view text,
                                    std::uint64_t page);
};

}  // namespace bioeth::gateway
