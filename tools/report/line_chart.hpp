#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

namespace cenote {

struct Curve {
  std::string label;
  std::vector<Eigen::Vector2d> points;
};

struct Chart {
  std::string y_label;
  std::vector<Curve> curves;
};

/// A PNG image of charts above each other. Every axis takes in zero.
std::string line_charts(const std::vector<Chart>& charts, const std::string& x_label);

}  // namespace cenote
