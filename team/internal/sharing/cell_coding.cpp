#include "cenote/team/internal/sharing/cell_coding.hpp"

#include "cenote/core/error.hpp"
#include "cenote/team/internal/sharing/range_coder.hpp"

namespace cenote::team {
namespace {

constexpr size_t kMostBlocks = 400'000;
constexpr int kFarthestBlock = 1000;

class CellCoding {
 public:
  CellCoding(RangeCoder& coder, Cells& cells) : coder_(coder), cells_(cells) {}

  void run() {
    Odds flat;
    cells_.is_flat = coder_.bit(flat, cells_.is_flat);
    const std::vector<Block> blocks = code_blocks();
    for (const Block& block : blocks) code_states(block);
    for (const Block& block : blocks) code_points(block);
    require(!coder_.has_overrun());
  }

 private:
  void require(bool holds) const {
    if (!holds) throw InputError("a submap's cells are corrupt");
  }

  // Its length in bits, then those.
  int number(std::array<Odds, 32>& lengths, int value) {
    const auto folded = static_cast<uint32_t>(value > 0 ? 2 * value : 1 - 2 * value);
    const uint32_t length = coder_.symbol(lengths.data(), 5, std::bit_width(folded) - 1);
    require(length < 24);
    int result = 1;
    for (uint32_t i = length; i-- > 0;) {
      Odds even;
      result = 2 * result + (coder_.bit(even, folded >> i & 1) ? 1 : 0);
    }
    return result % 2 == 0 ? result / 2 : (1 - result) / 2;
  }

  // In order of z, y and x, so that the neighbours below each one come before it.
  std::vector<Block> code_blocks() {
    std::vector<Block> blocks;
    for (const auto& entry : cells_.groups) blocks.push_back(entry.first);
    std::ranges::sort(blocks, {}, [](const Block& b) { return std::tuple(b.z(), b.y(), b.x()); });
    std::array<std::array<Odds, 32>, 4> lengths;
    const auto count = static_cast<size_t>(number(lengths[3], static_cast<int>(blocks.size())));
    require(count <= kMostBlocks);
    Block last = Block::Zero();
    for (size_t i = 0; i < count; ++i) {
      if (coder_.is_decoding()) blocks.emplace_back(Block::Zero());
      Block step = blocks[i] - last;
      for (int axis = 0; axis < 3; ++axis) step[axis] = number(lengths[axis], step[axis]);
      blocks[i] = last += step;
      require(last.cwiseAbs().maxCoeff() <= kFarthestBlock && !coder_.has_overrun());
    }
    return blocks;
  }

  void code_states(const Block& block) {
    constexpr std::array<std::array<int, 3>, 6> kBehind{
        {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}}};
    Cells::Surroundings around(cells_, block);
    Cells::Group& group = cells_.groups[block];
    for (int index = 0; index < 64; ++index) {
      const Voxel cell = Cells::cell_in_block(index);
      size_t context = 0;
      for (const auto& [x, y, z] : kBehind)
        context = 3 * context + around.at(cell - Voxel(x, y, z)).state;
      std::array<Odds, 2>& odds = states_[context];
      Cells::State& state = group[index].state;
      state = coder_.bit(odds[0], state == Cells::surface) ? Cells::surface
              : coder_.bit(odds[1], state == Cells::free)  ? Cells::free
                                                           : Cells::unknown;
      around.at(cell).state = state;
    }
  }

  // Along each axis, by what lies on either side and by the same step of a cell beside it.
  void code_points(const Block& block) {
    Cells::Group& group = cells_.groups[block];
    if (std::ranges::count(group, Cells::surface, &Cells::Cell::state) == 0) return;
    Cells::Surroundings around(cells_, block);
    for (int index = 0; index < 64; ++index) {
      if (group[index].state != Cells::surface) continue;
      const Voxel cell = Cells::cell_in_block(index);
      for (int axis = 0; axis < (cells_.is_flat ? 2 : 3); ++axis) {
        size_t context = 3 * (3 * axis + around.at(cell - Voxel::Unit(axis)).state) +
                         around.at(cell + Voxel::Unit(axis)).state;
        for (const int other : {(axis + 1) % 3, (axis + 2) % 3}) {
          const Cells::Cell& beside = around.at(cell - Voxel::Unit(other));
          context = (Cells::kSteps + 1) * context +
                    (beside.state == Cells::surface ? beside.steps[axis] : Cells::kSteps);
        }
        uint8_t& step = group[index].steps[axis];
        step = code_step(steps_[context], step);
        around.at(cell).steps[axis] = step;
      }
    }
  }

  // The centre, which is by far the commonest, or else one of the eight others.
  uint8_t code_step(std::array<Odds, 8>& odds, uint8_t step) {
    constexpr uint8_t kCentre = Cells::kSteps / 2;
    if (coder_.bit(odds[0], step == kCentre)) return kCentre;
    const uint32_t other = coder_.symbol(odds.data(), 3, step > kCentre ? step - 1 : step);
    return static_cast<uint8_t>(other >= kCentre ? other + 1 : other);
  }

  RangeCoder& coder_;
  Cells& cells_;
  std::vector<std::array<Odds, 2>> states_ = decltype(states_)(729);
  std::vector<std::array<Odds, 8>> steps_ = decltype(steps_)(2700);
};

}  // namespace

std::string packed(Cells cells) {
  RangeCoder coder;
  CellCoding(coder, cells).run();
  return coder.finish();
}

Cells unpacked(std::string_view bytes) {
  RangeCoder coder(bytes);
  Cells cells;
  CellCoding(coder, cells).run();
  return cells;
}

}  // namespace cenote::team
