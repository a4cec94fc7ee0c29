#pragma once

#include "cenote/filter/internal/odometry/motion_model.hpp"
#include "cenote/filter/internal/particles/config.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {

/// The error of one keyframe, given the one before.
struct KeyframeError {
  Matrix6 covariance = Matrix6::Zero();
  /// A root of the covariance of the part that lasts. The next match takes the rest back.
  Matrix6 drift = Matrix6::Zero();
};

/// Works out how much of each match's error adds up to drift. Where scans leave a direction open
/// all of it does, and so does the odometry's scale error, which grows with the distance and not
/// with its root.
class DriftModel {
 public:
  /// `prior` is from the steps since the last keyframe, which add up to `travel` (m) and end with
  /// `step`. `information` is the scan's.
  KeyframeError add(const PosePrior& prior, const Matrix6& information, const Vector3& travel,
                    const Step& step, const DriftShares& shares);
  /// How far (m) the robot may have slid since scans last held it in every direction.
  double open_sigma() const { return std::sqrt(open_variance_); }

  void archive(Archive& archive);

 private:
  Vector3 unmeasured_ = Vector3::Zero();  // m of the latest travel that no scan has measured
  double open_variance_ = 0;
};

}  // namespace cenote
