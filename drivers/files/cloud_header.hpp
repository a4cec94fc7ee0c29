#pragma once

#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/files/number_type.hpp"

namespace cenote {

constexpr uint64_t kMostPoints = 50'000'000;

/// Throws `InputError` for more than that.
void require_few_enough_points(double points, const std::string& place);

// PCL and Assimp allocate whatever a header asks for and trust what it says, so these check it
// against the file before either sees it.

struct PcdHeader {
  uint64_t points = 0;
  uint64_t length = 0;  ///< bytes
};

PcdHeader checked_pcd_header(const FilePath& path);

struct PlyHeader {
  struct Property {
    std::string name;
    NumberType type;
    std::optional<NumberType> length;  ///< if it is a list
  };
  struct Element {
    std::string name;
    uint64_t count;
    std::vector<Property> properties;
  };

  bool is_text = false;
  bool is_big_endian = false;
  uint64_t length = 0;  ///< bytes
  std::vector<Element> elements;
};

PlyHeader checked_ply_header(const FilePath& path);

}  // namespace cenote
