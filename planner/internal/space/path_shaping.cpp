#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/planner/internal/space/config.hpp"

namespace cenote {
namespace {

// The index of the first waypoint beyond `length`, and the point at that length.
std::pair<ptrdiff_t, Vector3> cut_at(const Path& path, double length) {
  for (ptrdiff_t i = 1; i < std::ssize(path); ++i) {
    const Vector3 leg = path[i] - path[i - 1];
    if (length < leg.norm()) return {i, path[i - 1] + leg.normalized() * length};
    length -= leg.norm();
  }
  return {std::ssize(path), path.back()};
}

Path skipping_waypoints(const Path& path, const FreeSpace& space, bool amply, double longest) {
  Path result{path.front()};
  for (size_t from = 0; from + 1 < path.size();) {
    size_t farthest = from + 1;
    for (size_t to = from + 2;
         to < path.size() && to <= farthest + kPathShaping.failures_to_give_up; ++to) {
      if ((path[to] - path[from]).norm() > longest) break;
      if (amply ? space.connects_amply(path[from], path[to]) : space.connects(path[from], path[to]))
        farthest = to;
    }
    result.push_back(path[farthest]);
    from = farthest;
  }
  return result;
}

Path cutting_corners(const Path& path, const FreeSpace& space) {
  Path result{path.front()};
  for (size_t i = 1; i + 1 < path.size(); ++i) {
    const Vector3 in = path[i] - path[i - 1];
    const Vector3 out = path[i + 1] - path[i];
    const double widest = std::min({kPathShaping.longest_cut, 0.3 * in.norm(), 0.3 * out.norm()});
    result.push_back(path[i]);
    if (in.normalized().dot(out.normalized()) > kPathShaping.straight_enough) continue;
    for (const double cut : {widest, widest / 3}) {
      const Vector3 before = path[i] - cut * in.normalized();
      const Vector3 after = path[i] + cut * out.normalized();
      if (!space.connects(before, after)) continue;
      result.back() = before;
      result.push_back(after);
      break;
    }
  }
  if (path.size() > 1) result.push_back(path.back());
  return result;
}

}  // namespace

double length_of(const Path& path) {
  double length = 0;
  for (size_t i = 1; i < path.size(); ++i) length += (path[i] - path[i - 1]).norm();
  return length;
}

Path head_of(const Path& path, double length) {
  const auto [next, point] = cut_at(path, length);
  Path head(path.begin(), path.begin() + next);
  if (head.back() != point) head.push_back(point);
  return head;
}

Path tail_of(const Path& path, double length) {
  const auto [next, point] = cut_at(path, length);
  Path tail{point};
  tail.insert(tail.end(), path.begin() + next, path.end());
  return tail;
}

Path subdivided(const Path& path, double spacing) {
  Path points{path.front()};
  for (size_t leg = 1; leg < path.size(); ++leg) {
    const Vector3 along = path[leg] - path[leg - 1];
    const int pieces = static_cast<int>(std::ceil(along.norm() / spacing));
    for (int piece = 1; piece <= pieces; ++piece)
      points.emplace_back(path[leg - 1] + along * piece / pieces);
  }
  return points;
}

Path shortened(const Path& path, const FreeSpace& space) {
  const Path in_the_open = skipping_waypoints(path, space, true, 30 * space.clearance());
  return skipping_waypoints(in_the_open, space, false, 2 * space.clearance());
}

Path eased(Path path, const FreeSpace& space) {
  const double stride = space.map().resolution();
  for (size_t i = 1; i + 1 < path.size(); ++i) {
    double room = space.room_at(path[i]);
    for (int nudge = 0; nudge < kPathShaping.most_nudges && room < space.ample_room() - stride / 2;
         ++nudge) {
      const Vector3 along = (path[i + 1] - path[i - 1]).normalized();
      Vector3 away;
      for (int axis = 0; axis < 3; ++axis)
        away[axis] = space.room_at(path[i] + stride / 2 * Vector3::Unit(axis)) - room;
      const Vector3 moved = path[i] + stride * (away - away.dot(along) * along).normalized();
      const double more = space.room_at(moved);
      if (more < room + stride / 3 || !space.connects(path[i - 1], moved) ||
          !space.connects(moved, path[i + 1]))
        break;
      path[i] = moved;
      room = more;
    }
  }
  return path;
}

Path rounded(const Path& path, const FreeSpace& space) {
  return cutting_corners(cutting_corners(path, space), space);
}

}  // namespace cenote
