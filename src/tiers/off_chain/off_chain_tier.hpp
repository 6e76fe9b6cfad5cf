#pragma once

#include "client/dataset/tier.hpp"
#include "tiers/off_chain/past_queries.hpp"
#include "tiers/off_chain/secret_cells.hpp"

namespace bioeth::tiers {

/// What the tiers with tables off chain share: one transaction asks questions and releases their answers.
class OffChainTier : public client::Tier {
public:
    using Tier::Tier;

    void check_upload(const client::Panel& panel, const genomics::Counts& counts,
                      const client::UploadOptions& options) const override;
    client::Receipts upload(const client::Session& session, const client::Dataset& dataset, const client::Panel& panel,
                            const genomics::Counts& counts, const client::UploadOptions& options) const final;
    /// Under row proofs, the library draws the randomness.
    [[nodiscard]] bool leaves_receipt(const client::Session& session) const override {
        return session.keys().set().batch.has_value();
    }
    [[nodiscard]] Digest encrypt_again(const client::Session& session, const client::Dataset& dataset,
                                       const client::Panel& panel, const genomics::Counts& counts,
                                       const chain::Address& contributor,
                                       const client::UploadSeed& seed) const override;
    void await_ready(const client::Session& session, const client::Dataset& dataset) const override;
    /// Coprocessors queue 1,000 jobs of a dataset, and keep 2,000 results.
    [[nodiscard]] std::size_t most_at_once() const override { return 512; }
    void ask_list(const client::Session& session, const client::Dataset& dataset, const client::Panel& panel,
                  std::span<const client::Question> questions, const client::QueryObserver& observer,
                  const client::OnReleased& on_released) const override;
    [[nodiscard]] std::string_view paying_event() const override { return kAnswered; }
    [[nodiscard]] std::optional<protocol::DatasetId> find_query(const client::Session& session,
                                                                const protocol::Beacon& beacon, std::uint64_t query_id,
                                                                const client::Dataset* only) const override;
    [[nodiscard]] client::Release resume(const client::Session& session, const client::Dataset& dataset,
                                         std::uint64_t query_id, const client::QueryObserver& observer) const override;

protected:
    /// Under batch proofs.
    virtual chain::Receipt upload_table(const client::Session& session, const client::Dataset& dataset,
                                        const client::Panel& panel, const genomics::Counts& counts,
                                        const client::UploadOptions& options) const;
    /// Of one hospital's table.
    [[nodiscard]] virtual std::uint64_t table_cells(const client::Panel& panel) const = 0;
    /// The same for the same arguments, which it may refer to.
    [[nodiscard]] virtual FillCells cells_of(const client::Dataset& dataset, const client::Panel& panel,
                                             const genomics::Counts& counts, const fhe::CellFormat& format,
                                             const client::UploadSeed& seed) const = 0;
    [[nodiscard]] virtual std::size_t question_bytes() const = 0;
    /// The number to encrypt, big-endian.
    [[nodiscard]] virtual Bytes encode(const client::Dataset& dataset, const client::Panel& panel,
                                       const client::Question& question) const = 0;

    /// A coordinator sets the table's size and the panel separately. Were they to differ, cells would be misread.
    [[nodiscard]] protocol::TableShape checked_shape(const client::Session& session, const client::Dataset& dataset,
                                                     const client::Panel& panel) const;
};

}  // namespace bioeth::tiers
