#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace cenote {

/// Runs a test once for each instruction set that this processor has.
class EveryTarget : public testing::TestWithParam<int64_t> {
 public:
  static constexpr int64_t kScalar = HWY_EMU128 | HWY_SCALAR;  ///< the compiler decides which

  static auto targets() {
    std::vector<int64_t> found = hwy::SupportedAndGeneratedTargets();
    constexpr int64_t kUnused =
        HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128;
    std::erase_if(found, [](int64_t target) { return (target & (kUnused | kScalar)) != 0; });
    found.push_back(kScalar);
    return testing::ValuesIn(found);
  }
  static std::string name(const testing::TestParamInfo<int64_t>& info) {
    return info.param == kScalar ? "scalar" : hwy::TargetName(info.param);
  }

 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

}  // namespace cenote
