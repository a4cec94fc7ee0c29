#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/commands/map_input.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/runs/saved_run.hpp"
#include "cenote/keypoints/internal/keypoint_matcher.hpp"
#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/match/internal/match_input.hpp"
#include "cenote/match/internal/object_matcher.hpp"
#include "cenote/match/internal/viewpoint.hpp"
#include "cenote/match/internal/voxel_matchers.hpp"

namespace cenote {
namespace {

// A scan or a map.
struct Loaded {
  Frame frame;
  std::optional<Octree> map;

  explicit Loaded(FilePath path) {
    if (is_directory(path)) path /= "map.bt";
    if (is_map_file(path)) {
      map = read_map(path);
      if (map->statistics().occupied_voxels == 0) throw InputError(path, "the map has no surfaces");
      return;
    }
    const Cloud cloud = read_cloud(path);
    frame.body_from_sensor = cloud.cloud_from_sensor;
    frame.scan = cloud.scan();
    if (frame.scan.hits.empty()) throw InputError(path, "holds no points");
  }

  // Those who have no guess often have clouds that are no longer in their sensors' frames.
  void find_viewpoint() {
    const Vector3 viewpoint = viewpoint_of(frame.scan.hits);
    for (Point& hit : frame.scan.hits) hit = (hit.cast<double>() - viewpoint).cast<float>();
    frame.body_from_sensor.translate(viewpoint);
  }

  MatchInput prepared(const SlamConfig& config) const {
    return map ? match_input_of(*map, config.resolution)
               : match_input_of(frame.scan, frame.body_from_sensor, config.resolution,
                                config.max_range);
  }
};

MapMatch match_with_no_guess(const MatchSettings& match, const MatchInput& target,
                             const MatchInput& source, Motion motion) {
  return match.method == MatchMethod::keypoints
             ? match_by_keypoints(target, source, match.detector, motion)
             : match_by_objects(target, source, match.objects, motion);
}

}  // namespace

Facts match_inputs(const Request& request) {
  const Settings settings = settings_from(request);
  const tbb::global_control threads = use_processors(settings);
  const std::vector<double>& numbers = settings.match.guess;
  if (!numbers.empty() && numbers.size() != 4) throw InputError("--guess", "expected x,y,z,yaw");
  const bool needs_no_guess = settings.match.method >= MatchMethod::keypoints;
  if (needs_no_guess && (!numbers.empty() || settings.match.search > 0))
    throw InputError("--guess and --search", "do not apply to keypoints or objects");
  Loaded source(request.inputs[0]);
  Loaded target(request.inputs[1]);
  if (needs_no_guess) {
    source.find_viewpoint();
    target.find_viewpoint();
  }

  SlamConfig config = settings.slam;
  for (const auto& map : {source.map, target.map}) {
    if (map) config.resolution = std::max(config.resolution, map->resolution());
  }
  config = with_defaults_from(config, std::array{source.frame, target.frame});
  const MatchInput from = source.prepared(config);
  const MatchInput to = target.prepared(config);

  // With no guess, a search starts with the middles of the two together, and the others as they
  // lie.
  const Pose given =
      numbers.empty() ? Pose::Identity() : level_pose(Vector3(numbers.data()), numbers[3]);
  const Pose guess = numbers.empty() && settings.match.method == MatchMethod::search
                         ? Pose::Identity()
                         : to.own_from_centred.inverse() * given * from.own_from_centred;
  const double usual_reach =
      numbers.empty() ? std::max(to.map.bounds().sizes().maxCoeff() / 3, 50 * config.resolution)
                      : 20 * config.resolution;
  const double reach = settings.match.search > 0 ? settings.match.search : usual_reach;
  const SearchWindow window{reach, reach / 4, numbers.empty() ? kPi : radians(30)};
  const MapMatch match = needs_no_guess
                             ? match_with_no_guess(settings.match, to, from, *config.motion)
                             : match_by(settings.match.method, to.map, from.map, guess, window,
                                        *config.motion, config.seed);

  if (needs_no_guess && !match.is_accepted()) {
    return {{"accepted", false},
            {"reason", match.refusal},
            {"target_from_source", lists_of(Eigen::Matrix4d::Identity().eval().rowwise())},
            {"resolution", config.resolution}};
  }
  const Alignment& alignment = match.alignment;
  const Pose pose = to.own_from_centred * alignment.map_from_scan * from.own_from_centred.inverse();
  const PosePrior anywhere{pose, shift_and_turn(reach, kPi).cwiseProduct(mask_of(*config.motion))};
  const Matrix6 covariance = posterior_covariance(anywhere, alignment.information);
  return {{"accepted", match.is_accepted()},
          {"reason", match.is_accepted() ? "the surfaces agree" : match.refusal},
          {"target_from_source", lists_of(pose.matrix().rowwise())},
          {"agreement", match.overlap.agreement},
          {"conflict", match.overlap.conflict},
          {"match_score", match_score(to.map, from.map, alignment.map_from_scan)},
          {"unconstrained", lists_of(alignment.unconstrained)},
          {"covariance", lists_of(covariance.rowwise())},
          {"resolution", config.resolution}};
}

}  // namespace cenote
