#pragma once

#include <functional>
#include <span>

#include "cenote/drivers/files/input_config.hpp"

namespace cenote {

/// One way in which a log might be meant.
struct Hypothesis {
  InputConfig input;
  int changes = 0;  ///< from the first, which is the log as it stands
};
using Hypotheses = std::vector<Hypothesis>;

/// Adds a copy of each hypothesis for each of the values, which `assign` gives it.
template <typename Values, typename Assign>
void vary(Hypotheses& hypotheses, const Values& values, Assign&& assign) {
  const size_t count = hypotheses.size();
  for (const auto& value : values) {
    for (size_t i = 0; i < count; ++i) {
      Hypothesis copy = hypotheses[i];
      assign(copy.input, value);
      ++copy.changes;
      hypotheses.push_back(std::move(copy));
    }
  }
}

/// The 24 ways to swap and turn a frame's axes, as roll, pitch and yaw (degrees). None comes first.
const std::vector<std::vector<double>>& axis_rotations();

/// What the clips say of the log as it stands.
struct Judgement {
  bool is_doubted = false;       ///< some clips disagree with it
  bool is_contradicted = false;  ///< most do, flatly
  std::optional<InputConfig> better = std::nullopt;
};

/// `misfits_of` gives a hypothesis's misfit in each clip that tells anything.
Judgement judge(const Hypotheses& hypotheses,
                const std::function<std::vector<double>(const InputConfig&)>& misfits_of);
bool raises_doubt(std::span<const double> misfits);

}  // namespace cenote
