#pragma once

#include "cenote/core/frame.hpp"

namespace cenote {

// Localising among landmarks whose places are uncertain, after Lázaro (2015). A pose is x, y, z and
// yaw, and gravity gives the rest.

using LevelPose = Eigen::Vector4d;

struct PriorMap {
  std::vector<std::string> ids;
  Eigen::VectorXd places;      ///< three numbers for each
  Eigen::MatrixXd covariance;  ///< of them all together

  std::optional<size_t> number_of(const std::string& id) const;
  Vector3 place(size_t landmark) const {
    return places.segment<3>(3 * static_cast<Eigen::Index>(landmark));
  }
};

/// The three rows of each of some landmarks.
std::vector<Eigen::Index> rows_of_landmarks(const std::vector<size_t>& landmarks);

struct LevelEstimate {
  LevelPose pose;
  Eigen::Matrix4d covariance;
};

/// What one robot has measured since its last step, in its level frame.
struct LevelStep {
  struct Seen {
    size_t landmark;
    Vector3 position;
    double sigma;  ///< m
  };

  LevelPose motion = LevelPose::Zero();
  LevelPose sigma = LevelPose::Constant(1e-4);
  std::vector<Seen> sightings = {};
};

/// Both frames must have odometry. Sightings of what is not in the map are left out.
LevelStep level_step_between(const Frame& before, const Frame& now, const PriorMap& map);

/// A step taken from a pose, linearised there.
struct LinearMotion {
  LinearMotion(const LevelPose& from, const LevelStep& step);

  LevelPose to;
  Eigen::Matrix4d by_pose;
  Eigen::Matrix4d covariance;
};

/// How a landmark looks from a pose, linearised there.
struct LinearSighting {
  LinearSighting(const LevelPose& from, const Vector3& landmark);

  Vector3 expected;
  Eigen::Matrix<double, 3, 4> by_pose;
  Eigen::Matrix3d by_landmark;
};

}  // namespace cenote
