#include "cenote/keypoints/internal/recognizer.hpp"

#include "cenote/keypoints/internal/keypoint_matcher.hpp"
#include "cenote/match/internal/object_matcher.hpp"
#include "cenote/match/internal/overlap.hpp"

namespace cenote {

Recognition recognition_by(Recognizer recognizer, Motion motion) {
  if (recognizer == Recognizer::search) return {};
  return [=](const Octree& target, const Octree& source) {
    const auto input_of = [](const Octree& map) {
      return MatchInput{map, Pose::Identity(), seen_from(Vector3::Zero(), cell_points(map))};
    };
    return recognizer == Recognizer::keypoints
               ? match_by_keypoints(input_of(target), input_of(source), kUsualDetector, motion)
               : match_by_objects(input_of(target), input_of(source), {}, motion);
  };
}

}  // namespace cenote
