#pragma once

// A guarantee is kept as rho, of zero-concentrated differential privacy (Bun and Steinke, TCC 2016), because that adds
// up over answers and over datasets.

namespace bioeth::privacy {

/// The epsilon that `rho` gives at `delta`, by Corollary 13 of Canonne, Kamath and Steinke (NeurIPS 2020).
[[nodiscard]] double epsilon_of(double rho, double delta);
/// The largest rho whose epsilon_of() is at most `epsilon`.
[[nodiscard]] double rho_for(double epsilon, double delta);
/// No test for a person's presence that is wrong about `false_positive_rate` of strangers finds more members than this.
[[nodiscard]] double most_power(double rho, double false_positive_rate);

}  // namespace bioeth::privacy
