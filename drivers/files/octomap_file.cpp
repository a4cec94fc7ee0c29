#include "cenote/drivers/files/octomap_file.hpp"

#include <fmt/core.h>
#include <octomap/ColorOcTree.h>
#include <octomap/OcTree.h>

#include <bit>
#include <iomanip>
#include <sstream>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

constexpr int kOctomapDepth = 16;
constexpr int kOctomapCentre = 1 << (kOctomapDepth - 1);

struct OctomapHeader {
  bool is_binary = false;
  std::string type;
  double resolution = 0;
  uint64_t nodes = 0;
};

OctomapHeader read_octomap_header(std::istream& stream, const FilePath& path) {
  OctomapHeader header;
  std::string line;
  std::getline(stream, line);
  header.is_binary = line.starts_with("# Octomap OcTree binary file");
  if (!header.is_binary && !line.starts_with("# Octomap OcTree file")) {
    throw InputError(path, "does not start with an OctoMap header");
  }
  for (std::string keyword; keyword != "data";) {
    if (!std::getline(stream, line)) throw InputError(path, "truncated in the header");
    std::istringstream words(line);
    if (!(words >> keyword)) continue;
    if (keyword == "id") words >> header.type;
    if (keyword == "res") words >> header.resolution;
    if (keyword == "size") words >> header.nodes;
  }
  if (!(header.resolution >= 0.005 && header.resolution <= 100)) {
    throw InputError(path, "the header's resolution is not from 0.005 m to 100 m");
  }
  return header;
}

// OctoMap's readers recurse as deep as the data says and run on past its end, so walk it first.
// Each stored node is `node_bytes` long and ends with the flags of its children.
void check_subtree(std::string_view& data, bool is_binary, size_t node_bytes, int depth,
                   const FilePath& path) {
  if (data.size() < node_bytes) throw InputError(path, "truncated: the tree ends early");
  if (depth > kOctomapDepth - (is_binary ? 1 : 0)) throw InputError(path, "the tree is too deep");
  unsigned stored_children = static_cast<uint8_t>(data[node_bytes - 1]);
  if (is_binary) {
    const unsigned pairs = stored_children << 8 | static_cast<uint8_t>(data[0]);
    stored_children = pairs & pairs >> 1 & 0x5555;
  }
  data.remove_prefix(node_bytes);
  for (int child = 0; child < std::popcount(stored_children); ++child) {
    check_subtree(data, is_binary, node_bytes, depth + 1, path);
  }
}

template <typename OctomapTree>
Octree read_tree(std::istringstream& stream, const OctomapHeader& header, size_t node_bytes,
                 const FilePath& path) {
  Octree map(header.resolution);
  if (header.nodes == 0) return map;
  std::string_view data = stream.view();
  data.remove_prefix(stream.eof() ? data.size() : static_cast<size_t>(stream.tellg()));
  check_subtree(data, header.is_binary, node_bytes, 0, path);

  OctomapTree tree(header.resolution);
  header.is_binary ? tree.readBinaryData(stream) : tree.readData(stream);
  if (tree.size() != header.nodes) {
    throw InputError(
        path, fmt::format("damaged: {} nodes, but the header says {}", tree.size(), header.nodes));
  }
  // One node can stand for trillions of voxels.
  constexpr double kMostVoxels = 1e10;
  double voxels = 0;
  for (auto leaf = tree.begin_leafs(), end = tree.end_leafs(); leaf != end; ++leaf) {
    voxels += std::pow(8.0, kOctomapDepth - leaf.getDepth());
    if (voxels > kMostVoxels)
      throw InputError(path, "is over the limit of 10 billion known voxels");
    if (std::isnan(leaf->getLogOdds())) throw InputError(path, "a node's value is not a number");
    const octomap::OcTreeKey key = leaf.getIndexKey();
    map.fill(Voxel(key[0], key[1], key[2]).array() - kOctomapCentre,
             1 << (kOctomapDepth - leaf.getDepth()), evidence_of(leaf->getOccupancy()));
  }
  map.compact(Compaction::lossless);
  return map;
}

// Calls `visit(key, size)` for the parts of a cube that are nodes of OctoMap's tree.
template <typename Visit>
void for_each_node_in(const Voxel& key, int size, const Visit& visit) {
  if (size <= kOctomapCentre && ((key.x() | key.y() | key.z()) & (size - 1)) == 0)
    return visit(key, size);
  for (int i = 0; i < 8; ++i)
    for_each_node_in(key + Voxel(i & 1, i >> 1 & 1, i >> 2) * (size / 2), size / 2, visit);
}

// The child, of a node whose children are `side` wide, that holds `key`.
unsigned child_at(const Voxel& key, int side) {
  return ((key.x() & side) != 0 ? 1 : 0) | ((key.y() & side) != 0 ? 2 : 0) |
         ((key.z() & side) != 0 ? 4 : 0);
}

// Sets whole cubes at once, which OctoMap's own interface can only do voxel by voxel.
class FullTree : public octomap::OcTree {
 public:
  using OcTree::OcTree;

  void set(const Voxel& key, int size, Evidence evidence) {
    if (root == nullptr) {
      root = new octomap::OcTreeNode();
      ++tree_size;
    }
    octomap::OcTreeNode* node = root;
    for (int side = kOctomapCentre; side >= size; side /= 2) {
      const unsigned child = child_at(key, side);
      node =
          nodeChildExists(node, child) ? getNodeChild(node, child) : createNodeChild(node, child);
    }
    node->setLogOdds(octomap::logodds(probability_of(evidence)));
  }

  std::string file() {
    std::ostringstream stream;
    updateInnerOccupancy();
    write(stream << std::setprecision(15));
    return std::move(stream).str();
  }
};

// Every run writes a .bt file. With OctoMap's own nodes, that takes a fifth of a replay's time.
class BinaryTree {
 public:
  explicit BinaryTree(double resolution) : resolution_(resolution) {}

  void set(const Voxel& key, int size, Evidence evidence) {
    size_t node = 0;
    for (int side = kOctomapCentre; side > size; side /= 2) {
      const unsigned child = child_at(key, side);
      if (inner_[node][child] == 0) {
        inner_[node][child] = kInner + inner_.size();
        inner_.emplace_back();
      }
      node = inner_[node][child] - kInner;
    }
    inner_[node][child_at(key, size)] = evidence > 0 ? kOccupied : kFree;
    ++leaves_;
  }

  std::string data() const {
    std::string bytes;
    if (leaves_ > 0) append_subtree(0, bytes);
    return bytes;
  }

  std::string file() const {
    return fmt::format("# Octomap OcTree binary file\nid OcTree\nsize {}\nres {:.15g}\ndata\n",
                       leaves_ > 0 ? leaves_ + inner_.size() : 0, resolution_) +
           data();
  }

 private:
  // The file's two bits for a child. Here an inner one has its index added.
  static constexpr uint32_t kFree = 1;
  static constexpr uint32_t kOccupied = 2;
  static constexpr uint32_t kInner = 3;

  void append_subtree(size_t node, std::string& bytes) const {
    uint32_t flags = 0;
    for (int i = 0; i < 8; ++i) flags |= std::min(inner_[node][i], kInner) << 2 * i;
    bytes += {static_cast<char>(flags), static_cast<char>(flags >> 8)};
    for (const uint32_t child : inner_[node]) {
      if (child >= kInner) append_subtree(child - kInner, bytes);
    }
  }

  double resolution_;
  std::vector<std::array<uint32_t, 8>> inner_ = decltype(inner_)(1);
  size_t leaves_ = 0;
};

template <typename FileTree>
void fill(FileTree& tree, Octree map, Compaction compaction, const Voxel& origin) {
  map.compact(compaction);
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    for_each_node_in((corner - origin).array() + kOctomapCentre, size,
                     [&](const Voxel& key, int side) { tree.set(key, side, evidence); });
  });
}

template <typename FileTree>
std::string file_of(const Octree& map, Compaction compaction, const Voxel& origin) {
  FileTree tree(map.resolution());
  fill(tree, map, compaction, origin);
  return tree.file();
}

Voxel file_origin(const Octree& map, const FilePath& path) {
  if (map.bounds().isEmpty()) return Voxel::Zero();
  const Vector3 inset = Vector3::Constant(map.resolution() / 2);
  const Voxel low = map.voxel_at(map.bounds().min() + inset);
  const Voxel high = map.voxel_at(map.bounds().max() - inset);
  const auto fits = [&](const Voxel& origin) {
    return (low - origin).minCoeff() >= -kOctomapCentre &&
           (high - origin).maxCoeff() < kOctomapCentre;
  };
  if (fits(Voxel::Zero())) return Voxel::Zero();
  constexpr int kStep = 128;  // voxels; keeps folded regions whole
  Voxel origin = (low + high) / (2 * kStep) * kStep;
  if (!fits(origin)) {
    throw InputError(path, "OctoMap holds 65,536 voxels each way; choose a coarser resolution");
  }
  return origin;
}

}  // namespace

bool is_octomap_file(const FilePath& path) {
  return extension_of(path) == ".bt" || extension_of(path) == ".ot";
}

Octree read_octomap(const FilePath& path) {
  std::istringstream stream(read_bytes(path));
  const OctomapHeader header = read_octomap_header(stream, path);
  if (header.is_binary) return read_tree<octomap::OcTree>(stream, header, 2, path);
  if (header.type == "ColorOcTree") return read_tree<octomap::ColorOcTree>(stream, header, 8, path);
  if (header.type != "OcTree" && header.type != "OcTreeStamped") {
    throw InputError(path, "a tree of type \"" + header.type + "\" holds no occupancy");
  }
  return read_tree<octomap::OcTree>(stream, header, 5, path);
}

std::optional<std::string> octomap_binary_data(const Octree& map) {
  if (!file_origin(map, "the map").isZero()) return std::nullopt;
  BinaryTree tree(map.resolution());
  fill(tree, map, Compaction::thresholded, Voxel::Zero());
  return tree.data();
}

Vector3 write_octomap(const FilePath& path, const Octree& map) {
  const Voxel origin = file_origin(map, path);
  write_file(path, extension_of(path) == ".bt"
                       ? file_of<BinaryTree>(map, Compaction::thresholded, origin)
                       : file_of<FullTree>(map, Compaction::lossless, origin));
  return origin.cast<double>() * map.resolution();
}

}  // namespace cenote
