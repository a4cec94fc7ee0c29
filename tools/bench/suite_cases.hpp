#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

struct Workload {
  std::span<const Frame> frames;  ///< their odometry is exact
  double resolution = 0;          ///< m
};

struct SuiteCase {
  using Run = std::function<void(const Workload&, benchmark::State&)>;

  std::string name;
  Run ours;
  Run octomaps = {};
};

std::vector<SuiteCase> suite_cases();

}  // namespace cenote
