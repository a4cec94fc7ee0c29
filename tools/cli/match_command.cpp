#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/match/internal/match_input.hpp"
#include "cenote/match/internal/voxel_matchers.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/run.hpp"
#include "cenote/tools/cli/saved_run.hpp"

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

  MatchInput prepared(const SlamConfig& config) const {
    return map ? match_input_of(*map, config.resolution)
               : match_input_of(frame.scan, frame.body_from_sensor, config.resolution,
                                config.max_range);
  }
};

}  // namespace

int match_command(const Request& request) {
  const Settings settings = settings_from(request);
  const tbb::global_control threads = thread_limit(settings);
  const std::vector<double>& numbers = settings.match.guess;
  if (!numbers.empty() && numbers.size() != 4) throw InputError("--guess", "expected x,y,z,yaw");
  const Loaded source(request.inputs[0]);
  const Loaded target(request.inputs[1]);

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
  const MapMatch match =
      match_by(settings.match.method, to.map, from.map, guess, window, *config.motion, config.seed);

  const Alignment& alignment = match.alignment;
  const Pose pose = to.own_from_centred * alignment.map_from_scan * from.own_from_centred.inverse();
  const PosePrior anywhere{pose, shift_and_turn(reach, kPi).cwiseProduct(mask_of(*config.motion))};
  const Matrix6 covariance = posterior_covariance(anywhere, alignment.information);
  print({{"accepted", match.is_accepted()},
         {"reason", match.is_accepted() ? "the surfaces agree" : match.refusal},
         {"target_from_source", lists_of(pose.matrix().rowwise())},
         {"agreement", match.overlap.agreement},
         {"conflict", match.overlap.conflict},
         {"match_score", match_score(to.map, from.map, alignment.map_from_scan)},
         {"unconstrained", lists_of(alignment.unconstrained)},
         {"covariance", lists_of(covariance.rowwise())},
         {"resolution", config.resolution}},
        request.json);
  return kExitDone;
}

}  // namespace cenote
