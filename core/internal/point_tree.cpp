#include "cenote/core/internal/point_tree.hpp"

#include <algorithm>

namespace cenote {

struct PointTree::Search {
  Vector3 query;
  size_t count;
  double squared_reach;
  std::vector<std::pair<double, size_t>> found = {};

  void offer(const Item& item) {
    const std::pair entry((item.point - query).squaredNorm(), item.index);
    if (entry.first > squared_reach) return;
    found.insert(std::ranges::upper_bound(found, entry), entry);
    if (found.size() > count) found.pop_back();
    if (found.size() == count) squared_reach = found.back().first;
  }
};

PointTree::PointTree(const std::vector<Vector3>& points) {
  for (const Vector3& point : points) items_.push_back({point, items_.size(), 0});
  build(0, items_.size());
}

void PointTree::build(size_t first, size_t end) {
  if (end - first < 2) return;
  Box box;
  for (size_t i = first; i < end; ++i) box.extend(items_[i].point);
  int axis = 0;
  box.sizes().maxCoeff(&axis);
  const size_t middle = (first + end) / 2;
  Item* items = items_.data();
  std::nth_element(items + first, items + middle, items + end,
                   [&](const Item& a, const Item& b) { return a.point[axis] < b.point[axis]; });
  items_[middle].axis = axis;
  build(first, middle);
  build(middle + 1, end);
}

void PointTree::visit(size_t first, size_t end, Search& search) const {
  if (first == end) return;
  const size_t middle = (first + end) / 2;
  const Item& item = items_[middle];
  const double beyond = search.query[item.axis] - item.point[item.axis];
  beyond < 0 ? visit(first, middle, search) : visit(middle + 1, end, search);
  if (beyond * beyond > search.squared_reach) return;
  search.offer(item);
  beyond < 0 ? visit(middle + 1, end, search) : visit(first, middle, search);
}

std::vector<size_t> PointTree::nearest(const Vector3& query, size_t count, double radius) const {
  Search search{query, count, radius * radius};
  if (count > 0) visit(0, items_.size(), search);
  std::vector<size_t> indices;
  indices.reserve(search.found.size());
  for (const auto& entry : search.found) indices.push_back(entry.second);
  return indices;
}

}  // namespace cenote
