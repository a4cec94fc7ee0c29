#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

/// A k-d tree for nearest neighbours.
class PointTree {
 public:
  explicit PointTree(const std::vector<Vector3>& points);

  /// The indices of up to `count` points within `radius`, nearest first.
  std::vector<size_t> nearest(const Vector3& query, size_t count, double radius) const;

 private:
  struct Item {
    Vector3 point;
    size_t index;
    int axis;  // along which it splits the range that it is the middle of
  };
  struct Search;

  void build(size_t first, size_t end);
  void visit(size_t first, size_t end, Search& search) const;

  std::vector<Item> items_;
};

}  // namespace cenote
