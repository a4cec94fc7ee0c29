#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

namespace cenote::team {

/// The running odds of one binary choice. It learns quickly at first.
class Odds {
 public:
  /// Out of 65,536.
  uint32_t of_one() const { return std::clamp<uint32_t>(of_one_, 32, 65504); }
  void learn(bool bit) {
    constexpr int kMemory = 120;
    seen_ = std::min(seen_ + 1, kMemory);
    of_one_ += ((bit ? 65535 : 0) - of_one_) / seen_;
  }

 private:
  int of_one_ = 32768;
  int seen_ = 1;
};

/// A binary arithmetic coder. One sequence of calls describes a format in both directions.
class RangeCoder {
 public:
  RangeCoder() = default;
  /// Decodes. Any bytes at all give some sequence of bits.
  explicit RangeCoder(std::string_view input) : is_decoding_(true), input_(input) {
    for (int i = 0; i < 4; ++i) code_ = code_ << 8 | next_byte();
  }

  bool is_decoding() const { return is_decoding_; }
  bool has_overrun() const { return read_ > input_.size(); }

  /// Writes `value` and returns it, or ignores it and returns what was read.
  bool bit(Odds& odds, bool value) {
    const auto split = static_cast<uint32_t>(low_ + (uint64_t{high_ - low_} * odds.of_one() >> 16));
    if (is_decoding_) value = code_ <= split;
    value ? high_ = split : low_ = split + 1;
    odds.learn(value);
    for (; (low_ ^ high_) >> 24 == 0; low_ <<= 8, high_ = high_ << 8 | 0xff) {
      if (is_decoding_) {
        code_ = code_ << 8 | next_byte();
      } else {
        output_ += static_cast<char>(low_ >> 24);
      }
    }
    return value;
  }

  /// A number of `bits` bits, with 2^bits odds.
  uint32_t symbol(Odds* tree, int bits, uint32_t value) {
    uint32_t node = 1;
    for (int i = bits - 1; i >= 0; --i) node = 2 * node + (bit(tree[node], value >> i & 1) ? 1 : 0);
    return node - (1U << bits);
  }

  std::string finish() {
    for (int shift = 24; shift >= 0; shift -= 8) output_ += static_cast<char>(low_ >> shift);
    return std::move(output_);
  }

 private:
  uint8_t next_byte() { return read_++ < input_.size() ? input_[read_ - 1] : 0; }

  bool is_decoding_ = false;
  std::string_view input_;
  size_t read_ = 0;
  std::string output_;
  uint32_t low_ = 0;
  uint32_t high_ = UINT32_MAX;
  uint32_t code_ = 0;
};

}  // namespace cenote::team
