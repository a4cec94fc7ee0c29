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

// Sets whole cubes at once, which OctoMap's own interface can only do voxel by voxel.
class CubeTree : public octomap::OcTree {
 public:
  CubeTree(Octree map, Compaction compaction, const Voxel& origin) : OcTree(map.resolution()) {
    map.compact(compaction);
    map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
      set_cube((corner - origin).array() + kOctomapCentre, size,
               octomap::logodds(probability_of(evidence)));
    });
  }

 private:
  void set_cube(const Voxel& key, int size, float log_odds) {
    if (((key.x() | key.y() | key.z()) & (size - 1)) != 0) {
      for (int i = 0; i < 8; ++i) {
        set_cube(key + Voxel(i & 1, i >> 1 & 1, i >> 2) * (size / 2), size / 2, log_odds);
      }
      return;
    }
    if (root == nullptr) {
      root = new octomap::OcTreeNode();
      ++tree_size;
    }
    octomap::OcTreeNode* node = root;
    for (int bit = kOctomapDepth - 1; bit >= 0 && 1 << bit >= size; --bit) {
      const unsigned child =
          (key.x() >> bit & 1) | (key.y() >> bit & 1) << 1 | (key.z() >> bit & 1) << 2;
      node =
          nodeChildExists(node, child) ? getNodeChild(node, child) : createNodeChild(node, child);
    }
    node->setLogOdds(log_odds);
  }
};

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
  std::ostringstream stream;
  CubeTree(map, Compaction::thresholded, Voxel::Zero()).writeBinaryData(stream);
  return stream.str();
}

Vector3 write_octomap(const FilePath& path, const Octree& map) {
  const bool is_binary = extension_of(path) == ".bt";
  const Voxel origin = file_origin(map, path);
  CubeTree tree(map, is_binary ? Compaction::thresholded : Compaction::lossless, origin);
  std::ostringstream stream;
  stream << std::setprecision(15);
  if (is_binary) {
    // OctoMap's own function for the header also chatters on standard error.
    stream << "# Octomap OcTree binary file\nid OcTree\nsize " << tree.size() << "\nres "
           << map.resolution() << "\ndata\n";
    tree.writeBinaryData(stream);
  } else {
    tree.updateInnerOccupancy();
    tree.write(stream);
  }
  write_file(path, stream.view());
  return origin.cast<double>() * map.resolution();
}

}  // namespace cenote
