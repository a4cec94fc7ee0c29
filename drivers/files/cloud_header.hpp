#pragma once

#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/files/number_type.hpp"

namespace cenote {

constexpr uint64_t kMostPoints = 50'000'000;

/// Throws `InputError` for more than that.
void require_few_enough_points(double points, const std::string& place);

// These check what a header says against the file, before anything is allocated for it.

struct PcdHeader {
  enum class Encoding { text, binary, compressed };
  struct Field {
    std::string name;
    NumberType type;
    size_t count = 1;
  };

  uint64_t points = 0;
  uint64_t length = 0;  ///< bytes
  Encoding encoding = Encoding::text;
  std::vector<Field> fields;
  std::vector<std::string> viewpoint;  ///< x, y, z, qw, qx, qy and qz, if it has one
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
