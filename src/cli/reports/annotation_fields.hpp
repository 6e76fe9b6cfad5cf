#pragma once

#include "client/query/inquiry.hpp"
#include "genomics/annotation/annotated_copy.hpp"

namespace bioeth::cli {

/// The fields and header lines of `bioeth annotate`. A question with no answer yet gets no values. It refers to
/// `router`.
[[nodiscard]] genomics::Annotation annotation_of(std::span<const client::Inquiry> inquiries,
                                                 const client::Router& router, const genomics::Selection& selection);

}  // namespace bioeth::cli
