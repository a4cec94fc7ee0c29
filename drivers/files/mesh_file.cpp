#include "cenote/drivers/files/mesh_file.hpp"

#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <assimp/version.h>
#include <fmt/core.h>

#include <assimp/Importer.hpp>
#include <cstring>
#include <set>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/cloud_header.hpp"
#include "cenote/drivers/files/word_lines.hpp"

namespace cenote {
namespace {

// Assimp hands these over with y up.
bool arrives_y_up(const std::string& extension) {
  return std::set<std::string>{".dae", ".gltf", ".glb", ".fbx", ".3ds"}.contains(extension);
}

double metadata_of(const aiScene& scene, const char* key, double otherwise) {
  double wide = 0;
  float narrow = 0;
  int32_t whole = 0;
  const aiMetadata* data = scene.mMetaData;
  if (data == nullptr) return otherwise;
  return data->Get(key, wide)     ? wide
         : data->Get(key, narrow) ? narrow
         : data->Get(key, whole)  ? whole
                                  : otherwise;
}

// Before 5.3, Assimp leaves an FBX file's axes as they are.
bool is_fbx_with_z_up(const aiScene& scene) {
  return aiGetVersionMajor() == 5 && aiGetVersionMinor() < 3 &&
         metadata_of(scene, "UpAxis", 1) == 2;
}

// Assimp reads a truncated STL file as a smaller mesh, which would be a world with holes.
void check_stl_is_whole(const FilePath& path) {
  constexpr size_t kHeaderBytes = 84;
  constexpr uint64_t kTriangleBytes = 50;
  const std::string bytes = read_bytes(path);
  uint32_t triangles = 0;
  if (bytes.size() >= kHeaderBytes) std::memcpy(&triangles, &bytes[80], sizeof triangles);
  if (bytes.size() >= kHeaderBytes + kTriangleBytes * triangles) return;
  if (bytes.find('\0') != std::string::npos) {
    throw InputError(path, fmt::format("truncated: {} bytes are too few for {} triangles",
                                       bytes.size(), triangles));
  }
  const size_t end = bytes.rfind("endsolid");
  if (end == std::string::npos || bytes.find("endfacet", end) != std::string::npos) {
    throw InputError(path, "truncated or not STL: it does not close with \"endsolid\"");
  }
}

// Assimp allocates for the counts in the header before it reads on.
void check_off_counts(const FilePath& path) {
  constexpr uint64_t kShortestLine = 4;
  WordLines line(path);
  line.next();
  size_t first = line.size() > 0 && line.word(0).ends_with("OFF") ? 1 : 0;
  if (first == line.size()) {
    first = 0;
    line.next();
  }
  if (line.size() < first + 2) line.fail("expected the counts of vertices and faces");
  if (std::max(line.whole_number(first), line.whole_number(first + 1)) >
      file_size(path) / kShortestLine)
    line.fail("truncated: the file is too short for these counts");
}

}  // namespace

Box Mesh::bounds() const {
  Box box;
  for (const Point& vertex : vertices) box.extend(vertex.cast<double>());
  return box;
}

bool is_mesh_file(const FilePath& path) {
  const std::string extension = extension_of(path);
  if (extension == ".ply") {
    return std::ranges::any_of(
        checked_ply_header(path).elements,
        [](const PlyHeader::Element& each) { return each.name == "face" && each.count > 0; });
  }
  return arrives_y_up(extension) ||
         std::set<std::string>{".stl", ".obj", ".off"}.contains(extension);
}

Mesh read_mesh(const FilePath& path) {
  require_file(path);
  const std::string extension = extension_of(path);
  if (extension == ".stl") check_stl_is_whole(path);
  if (extension == ".off") check_off_counts(path);
  if (extension == ".ply") checked_ply_header(path);
  Assimp::Importer importer;
  const aiScene* scene =
      importer.ReadFile(path, aiProcess_Triangulate | aiProcess_PreTransformVertices |
                                  aiProcess_ValidateDataStructure);
  if (scene == nullptr) throw InputError(path, importer.GetErrorString());

  Mesh mesh;
  const bool y_up = arrives_y_up(extension) && !is_fbx_with_z_up(*scene);
  mesh.had_y_up = y_up && extension != ".3ds";  // That one has z up, until Assimp turns it.
  if (extension == ".fbx") mesh.declared_unit = metadata_of(*scene, "UnitScaleFactor", 100) / 100;
  for (const aiMesh* part : std::span(scene->mMeshes, scene->mNumMeshes)) {
    const auto first = static_cast<uint32_t>(mesh.vertices.size());
    for (const aiVector3D& v : std::span(part->mVertices, part->mNumVertices)) {
      mesh.vertices.push_back(y_up ? Point(v.x, -v.z, v.y) : Point(v.x, v.y, v.z));
      if (!is_on_earth(mesh.vertices.back().cast<double>())) {
        throw InputError(path, "a vertex is not finite, or is beyond the limit of 10,000 km");
      }
    }
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces)) {
      if (face.mNumIndices != 3) continue;
      mesh.triangles.push_back(
          {first + face.mIndices[0], first + face.mIndices[1], first + face.mIndices[2]});
    }
  }
  if (mesh.triangles.empty()) throw InputError(path, "holds no triangles");
  return mesh;
}

}  // namespace cenote
