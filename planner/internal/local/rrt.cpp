#include "cenote/planner/internal/local/rrt.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

#include <ompl/base/Goal.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/datastructures/NearestNeighborsLinear.h>
#include <ompl/geometric/planners/rrt/RRT.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>
#include <ompl/util/Console.h>

#include <unordered_map>
#include "cenote/planner/internal/local/config.hpp"

namespace cenote {
namespace {

namespace ob = ompl::base;

Eigen::Map<Vector3> position_of(const ob::State* state) {
  return Eigen::Map<Vector3>(state->as<ob::RealVectorStateSpace::StateType>()->values);
}

// Draws from our own stream, since OMPL's generator is seeded globally. Most of a box around a
// tunnel is rock, so it tries a few times for a point that is known to be free.
class KnownSpaceSampler : public ob::RealVectorStateSampler {
 public:
  KnownSpaceSampler(const ob::StateSpace* space, const Octree& map, const Box& region,
                    Random random)
      : RealVectorStateSampler(space), map_(map), region_(region), random_(random) {}

  void sampleUniform(ob::State* state) override {
    auto point = position_of(state);
    for (int attempt = 0; attempt < kRrt.sample_tries; ++attempt) {
      for (int axis = 0; axis < 3; ++axis) {
        point[axis] = random_.uniform(region_.min()[axis], region_.max()[axis]);
      }
      if (map_.evidence(map_.voxel_at(point)) < 0) return;
    }
  }

 private:
  const Octree& map_;
  Box region_;
  Random random_;
};

// Draws the points of a path in order, so that the tree is sure to get through, and then points
// near it.
class GuidedSampler : public ob::RealVectorStateSampler {
 public:
  GuidedSampler(const ob::StateSpace* space, Path guide, double spread, Random random)
      : RealVectorStateSampler(space), guide_(std::move(guide)), spread_(spread), random_(random) {}

  void sampleUniform(ob::State* state) override {
    auto point = position_of(state);
    if (next_ < guide_.size()) {
      point = guide_[next_++];
      return;
    }
    point = guide_[random_.index(guide_.size())];
    const double sigma = spread_ * random_.uniform();
    for (double& part : point) part += sigma * random_.normal();
  }

 private:
  Path guide_;
  double spread_;
  Random random_;
  size_t next_ = 1;
};

class SweptSphereValidator : public ob::MotionValidator {
 public:
  SweptSphereValidator(const ob::SpaceInformationPtr& information, const FreeSpace& space)
      : MotionValidator(information), space_(space) {}

  bool checkMotion(const ob::State* from, const ob::State* to) const override {
    return space_.connects(position_of(from), position_of(to));
  }

  bool checkMotion(const ob::State* from, const ob::State* to,
                   std::pair<ob::State*, double>& last_valid) const override {
    if (checkMotion(from, to)) return true;
    if (last_valid.first != nullptr) si_->copyState(last_valid.first, from);
    last_valid.second = 0;
    return false;
  }

 private:
  const FreeSpace& space_;
};

// Exploration wants the whole tree, not a path to somewhere.
class NoGoal : public ob::Goal {
 public:
  using Goal::Goal;
  bool isSatisfied(const ob::State* /*state*/) const override { return false; }
};

class OpenRrt : public ompl::geometric::RRT {
 public:
  using RRT::RRT;

  std::vector<RrtNode> nodes() const {
    std::vector<Motion*> motions;
    nn_->list(motions);  // The linear structure lists them in the order they were added.
    std::unordered_map<const Motion*, size_t> index_of{{nullptr, 0}};
    std::vector<RrtNode> tree;
    for (const Motion* motion : motions) {
      index_of[motion] = tree.size();
      tree.push_back({position_of(motion->state), index_of.at(motion->parent)});
    }
    return tree;
  }
};

ob::ProblemDefinitionPtr problem_from(const Vector3& root, const Box& limits,
                                      const FreeSpace& space,
                                      const ob::StateSamplerAllocator& make_sampler) {
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  const auto states = std::make_shared<ob::RealVectorStateSpace>();
  for (int axis = 0; axis < 3; ++axis) states->addDimension(limits.min()[axis], limits.max()[axis]);
  states->setStateSamplerAllocator(make_sampler);

  const auto information = std::make_shared<ob::SpaceInformation>(states);
  // The root is where the robot is, like it or not, and every motion checks its own end.
  information->setStateValidityChecker([](const ob::State*) { return true; });
  information->setMotionValidator(std::make_shared<SweptSphereValidator>(information, space));
  information->setup();

  ob::ScopedState<> start(states);
  position_of(start.get()) = root;
  auto problem = std::make_shared<ob::ProblemDefinition>(information);
  problem->addStartState(start);
  return problem;
}

}  // namespace

Path shortest_like(const Path& path, const FreeSpace& space, Random random) {
  const double spread = 3 * space.clearance();
  Path taut = shortened(path, space);
  const Path guide = subdivided(taut, spread);
  if (guide.size() < 3) return {path.front(), path.back()};
  Box limits;
  for (const Vector3& point : guide) limits.extend(point);
  const auto problem = problem_from(
      path.front(), grown(limits, 10 * spread), space, [&](const ob::StateSpace* owner) {
        return std::make_shared<GuidedSampler>(owner, guide, spread, random);
      });
  ob::ScopedState<> goal(problem->getSpaceInformation());
  position_of(goal.get()) = path.back();
  problem->setGoalState(goal, 1e-6);

  ompl::geometric::RRTstar planner(problem->getSpaceInformation());
  planner.setProblemDefinition(problem);
  planner.setGoalBias(0);  // It would draw from OMPL's own generator.
  planner.setRange(4 * spread);
  planner.setKNearest(false);
  planner.setNearestNeighbors<ompl::NearestNeighborsLinear>();
  auto iterations =
      static_cast<ptrdiff_t>(guide.size() + std::min<size_t>(30 * guide.size(), 6000));
  planner.solve(ob::PlannerTerminationCondition([&] { return iterations-- <= 0; }));
  if (!problem->hasExactSolution()) return taut;
  Path better;
  for (const ob::State* state :
       problem->getSolutionPath()->as<ompl::geometric::PathGeometric>()->getStates())
    better.emplace_back(position_of(state));
  return shortened(better, space);
}

std::vector<RrtNode> grow_rrt(const FreeSpace& space, const Vector3& root, const Box& region,
                              double longest_edge, int iterations, Random random) {
  if (!(region.sizes().array() > 0).all()) return {{root, 0}};
  const auto problem =
      problem_from(root, Box(region).extend(root), space, [&](const ob::StateSpace* owner) {
        return std::make_shared<KnownSpaceSampler>(owner, space.map(), region, random);
      });
  const ob::SpaceInformationPtr& information = problem->getSpaceInformation();
  problem->setGoal(std::make_shared<NoGoal>(information));

  OpenRrt rrt(information);
  rrt.setProblemDefinition(problem);
  rrt.setRange(longest_edge);
  rrt.setNearestNeighbors<ompl::NearestNeighborsLinear>();
  rrt.solve(ob::PlannerTerminationCondition([&] { return iterations-- <= 0; }));
  return rrt.nodes();
}

Path path_to(const std::vector<RrtNode>& tree, size_t node) {
  Path path{tree[node].position};
  while (node != 0) {
    node = tree[node].parent;
    path.push_back(tree[node].position);
  }
  std::ranges::reverse(path);
  return path;
}

}  // namespace cenote
