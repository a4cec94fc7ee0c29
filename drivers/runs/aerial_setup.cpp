#include "cenote/drivers/runs/aerial_setup.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/vision/aerial_image.hpp"
#include "cenote/segslam/internal/backend/aerial_prior.hpp"
#include "cenote/segslam/internal/belief.hpp"

namespace cenote {

std::optional<Backdrop> use_aerial_image(const Settings& settings, Slam& slam,
                                         const FilePath& folder) {
  const auto& [path, edges, start] = settings.aerial;
  if (path.empty()) return std::nullopt;
  if (!start.empty() && start.size() != 3) throw InputError("aerial.start", "expected x,y,yaw");
  if (settings.slam.method == Method::known_poses)
    throw InputError("--aerial", "cannot correct poses that are trusted; pass them as --odometry");
  AerialImage image = read_aerial_image(path, edges, Georeference::from(settings.gps.origin));
  if (edges.empty()) write_file(folder / "aerial_edges.png", encode_png(image.edges));
  AerialPrior prior{image.for_matching()};
  if (!start.empty()) prior.earth_from_start = level_pose({start[0], start[1], 0}, start[2]);
  Belief(slam).match_to(std::make_shared<const AerialPrior>(std::move(prior)));

  Backdrop backdrop{std::move(image.png), {}};
  for (int i = 0; i < 4; ++i)
    backdrop.corners[i] =
        image.earth_from_pixel *
        Eigen::Vector2d((i & 1) * image.edges.width - 0.5, (i >> 1) * image.edges.height() - 0.5);
  return backdrop;
}

}  // namespace cenote
