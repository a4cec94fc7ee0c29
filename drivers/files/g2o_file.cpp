#include "cenote/drivers/files/g2o_file.hpp"

#include <fmt/core.h>

#include <map>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/drivers/files/word_lines.hpp"

namespace cenote {
namespace {

// How one kind of graph is written. `scale` takes g2o's error to ours: in SE(3) it measures a turn
// by a quaternion's vector, which is half the angle.
struct Dialect {
  Motion motion;
  std::string_view vertex;
  std::string_view edge;
  size_t pose_numbers;
  std::vector<int> axes;
  double turn_scale;

  // Visits the upper triangle, row by row, with the factor from g2o's entry to ours.
  template <typename Visit>
  void for_each_entry(Visit&& visit) const {
    const Vector6 scale = shift_and_turn(1, turn_scale);
    for (size_t row = 0; row < axes.size(); ++row) {
      for (size_t column = row; column < axes.size(); ++column) {
        visit(axes[row], axes[column], 1 / (scale[axes[row]] * scale[axes[column]]));
      }
    }
  }
};

const Dialect& dialect_of(Motion motion) {
  static const Dialect planar{Motion::planar, "VERTEX_SE2", "EDGE_SE2", 3, {0, 1, 5}, 1};
  static const Dialect spatial{
      Motion::free, "VERTEX_SE3:QUAT", "EDGE_SE3:QUAT", 7, {0, 1, 2, 3, 4, 5}, 2};
  return motion == Motion::planar ? planar : spatial;
}

Pose g2o_pose_at(const WordLines& line, size_t first, const Dialect& dialect) {
  const auto at = [&](size_t offset) { return line.number(first + offset); };
  const Vector3 position(at(0), at(1), dialect.motion == Motion::planar ? 0 : at(2));
  if (!is_on_earth(position)) line.fail(kOffTheEarth);
  if (dialect.motion == Motion::planar) return level_pose(position, at(2));
  const Eigen::Quaterniond rotation(at(6), at(3), at(4), at(5));
  if (std::abs(rotation.norm() - 1) > 0.02) line.fail("the quaternion does not have length 1");
  return Eigen::Translation3d(position) * rotation.normalized();
}

std::string g2o_text_of(const Pose& pose, const Dialect& dialect) {
  const Vector3 p = pose.translation();
  if (dialect.motion == Motion::planar)
    return fmt::format("{:.14g} {:.14g} {:.14g}", p.x(), p.y(), yaw_of(pose));
  const Eigen::Quaterniond q(pose.linear());
  return fmt::format("{:.14g} {:.14g} {:.14g} {:.14g} {:.14g} {:.14g} {:.14g}", p.x(), p.y(), p.z(),
                     q.x(), q.y(), q.z(), q.w());
}

// Until `finish`, the constraints' ends are ids.
class G2oReader {
 public:
  void read(const WordLines& line) {
    if (line.word(0) == "FIX") return;
    for (const Motion motion : {Motion::planar, Motion::free}) {
      const Dialect& dialect = dialect_of(motion);
      if (line.word(0) != dialect.vertex && line.word(0) != dialect.edge) continue;
      if (!vertices_.empty() && motion != graph_.motion)
        line.fail("SE(2) and SE(3) lines are mixed");
      graph_.motion = motion;
      if (line.word(0) == dialect.edge) return read_edge(line, dialect);
      vertices_[line.whole_number(1)] = g2o_pose_at(line, 2, dialect);
      return;
    }
    line.fail(
        fmt::format("\"{}\" is not an SE(2) or SE(3) vertex or edge", line.word(0).substr(0, 40)));
  }

  G2oGraph finish() {
    std::vector<uint64_t> ids;
    std::vector<bool> is_placed;
    for (const auto& [id, pose] : vertices_) {
      ids.push_back(id);
      is_placed.push_back(pose.has_value());
      graph_.world_from_node.push_back(pose.value_or(Pose::Identity()));
    }
    for (Constraint& constraint : graph_.constraints) {
      for (size_t* end : {&constraint.from, &constraint.to})
        *end = std::ranges::lower_bound(ids, *end) - ids.begin();
    }
    place_nodes(graph_, is_placed);
    return {std::move(graph_), std::move(ids)};
  }

 private:
  void read_edge(const WordLines& line, const Dialect& dialect) {
    const uint64_t from = line.whole_number(1);
    const uint64_t to = line.whole_number(2);
    Matrix6 information = Matrix6::Zero();
    size_t next = 3 + dialect.pose_numbers;
    dialect.for_each_entry([&](int row, int column, double factor) {
      information(row, column) = information(column, row) = factor * line.number(next++);
    });
    const Vector6 eigenvalues = eigensystem_of(information).values;
    if (eigenvalues[0] < -1e-3 * std::abs(eigenvalues[5]))
      line.fail("the information matrix is not positive");
    const bool is_odometry = from + 1 == to || to + 1 == from;
    graph_.constraints.push_back(
        {from, to, g2o_pose_at(line, 3, dialect), information,
         is_odometry ? Constraint::Trust::full : Constraint::Trust::doubtful});
    vertices_.try_emplace(from);
    vertices_.try_emplace(to);
  }

  PoseGraph graph_;
  std::map<uint64_t, std::optional<Pose>> vertices_;
};

}  // namespace

G2oGraph read_g2o(std::span<const FilePath> paths) {
  G2oReader reader;
  for (const FilePath& path : paths) {
    for (WordLines line(path); line.next();) reader.read(line);
  }
  G2oGraph file = reader.finish();
  if (file.ids.empty()) throw InputError(paths.front(), "holds no vertices or edges");
  return file;
}

void write_g2o(const FilePath& path, const G2oGraph& file) {
  const Dialect& dialect = dialect_of(file.graph.motion);
  std::string text;
  for (size_t node = 0; node < file.ids.size(); ++node) {
    text += fmt::format("{} {} {}\n", dialect.vertex, file.ids[node],
                        g2o_text_of(file.graph.world_from_node[node], dialect));
  }
  for (const Constraint& constraint : file.graph.constraints) {
    if (constraint.trust == Constraint::Trust::rejected) text += "# rejected ";
    text += fmt::format("{} {} {} {}", dialect.edge, file.ids[constraint.from],
                        file.ids[constraint.to], g2o_text_of(constraint.from_from_to, dialect));
    dialect.for_each_entry([&](int row, int column, double factor) {
      text += fmt::format(" {}", constraint.information(row, column) / factor);
    });
    text += '\n';
  }
  write_file(path, text);
}

}  // namespace cenote
