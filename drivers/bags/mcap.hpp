#pragma once

#include <cstdint>
#include <string_view>

namespace cenote {

constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";

/// Each record is one of these, a 64-bit length, and that many bytes.
enum class McapOp : uint8_t {
  header = 0x01,
  footer = 0x02,
  schema = 0x03,
  channel = 0x04,
  message = 0x05,
  chunk = 0x06,
  message_index = 0x07,
  chunk_index = 0x08,
  statistics = 0x0b,
  data_end = 0x0f,
};

}  // namespace cenote
