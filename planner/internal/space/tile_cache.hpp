#pragma once

#include <memory>
#include <unordered_map>

#include "cenote/octree/internal/voxel_hash.hpp"

namespace cenote {

/// A value for each x, y and layer, which starts out empty. It is kept in dense squares, since
/// searches over the ground ask about neighbours many times over. References stay valid.
template <typename Value>
class TileCache {
 public:
  std::optional<Value>& operator[](const Voxel& key) {
    const Voxel square(key.x() >> kBits, key.y() >> kBits, key.z());
    Recent& recent = recent_[(square.x() & 3) | (square.y() & 3) << 2 | (square.z() & 1) << 4];
    if (recent.values == nullptr || recent.square != square) {
      std::unique_ptr<Square>& values = squares_[square];
      if (!values) values = std::make_unique<Square>();
      recent = {square, values.get()};
    }
    return (*recent.values)[(key.x() & kLast) | (key.y() & kLast) << kBits];
  }

 private:
  static constexpr int kBits = 4;
  static constexpr int kLast = (1 << kBits) - 1;
  using Square = std::array<std::optional<Value>, 1 << 2 * kBits>;
  struct Recent {
    Voxel square = Voxel::Zero();
    Square* values = nullptr;
  };

  std::unordered_map<Voxel, std::unique_ptr<Square>, VoxelHash> squares_;
  std::array<Recent, 32> recent_;
};

}  // namespace cenote
