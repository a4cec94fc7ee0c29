#pragma once

namespace cenote {

/// A sigmoid switch where it makes its constraint's cost least.
struct Switch {
  double weight;  ///< on the residual, from 0 to 1
  double cost;    ///< of the weighted residual and the switch's prior together
};

/// Solving for the switch exactly, rather than by descent, means that it cannot stick where the
/// sigmoid is flat.
Switch switch_for(double chi2);

}  // namespace cenote
