#include "cenote/tests/support/bags.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <sqlite3.h>
#include <zlib.h>
#include <zstd.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/mcap_writer.hpp"

namespace cenote {
namespace {

template <typename... Numbers>
std::string raw(Numbers... numbers) {
  std::string bytes;
  (put(bytes, numbers), ...);
  return bytes;
}

std::string counted(const std::string& bytes) {
  return raw(static_cast<uint32_t>(bytes.size())) + bytes;
}

std::string raw_time(Nanoseconds time) {
  return raw(static_cast<uint32_t>(time / kSecond), static_cast<uint32_t>(time % kSecond));
}

std::string ros1_record(char op, const std::vector<std::string>& fields, const std::string& data) {
  std::string header = counted(std::string("op=") + op);
  for (const std::string& field : fields) header += counted(field);
  return counted(header) + counted(data);
}

std::string png_chunk(const std::string& kind_and_data) {
  return raw(__builtin_bswap32(kind_and_data.size() - 4)) + kind_and_data +
         raw(__builtin_bswap32(crc_of(kind_and_data)));
}

}  // namespace

std::string packed(std::string_view bytes, Codec codec) {
  std::string in(bytes);
  std::string out(2 * in.size() + 1000, '\0');
  auto size = static_cast<unsigned>(out.size());
  if (codec == Codec::none) return in;
  if (codec == Codec::bzip2)
    BZ2_bzBuffToBuffCompress(out.data(), &size, in.data(), in.size(), 1, 0, 0);
  if (codec == Codec::lz4)
    size = LZ4F_compressFrame(out.data(), size, in.data(), in.size(), nullptr);
  if (codec == Codec::zstd) size = ZSTD_compress(out.data(), size, in.data(), in.size(), 1);
  return out.substr(0, size);
}

std::string ros1_bag_of(const std::vector<Recorded>& messages, Codec codec, bool is_indexed) {
  std::string bag =
      "#ROSBAG V2.0\n" + ros1_record(3, {"index_pos=" + raw(uint64_t{is_indexed})}, "");
  std::map<std::string, uint32_t> connections;
  for (size_t first = 0; first < messages.size(); first += 3) {
    std::string chunk;
    std::map<uint32_t, std::string> indexes;
    for (size_t i = first; i < std::min(first + 3, messages.size()); ++i) {
      const auto& [topic, type, time, data] = messages[i];
      const auto [entry, is_new] = connections.emplace(topic, connections.size());
      const std::string connection = "conn=" + raw(entry->second);
      if (is_new) chunk += ros1_record(7, {connection, "topic=" + topic}, counted("type=" + type));
      indexes[entry->second] += raw_time(time) + raw(static_cast<uint32_t>(chunk.size()));
      chunk += ros1_record(2, {connection, "time=" + raw_time(time)}, data);
    }
    const std::string name = codec == Codec::none ? "none" : codec == Codec::lz4 ? "lz4" : "bz2";
    bag +=
        ros1_record(5, {"compression=" + name, "size=" + raw(static_cast<uint32_t>(chunk.size()))},
                    packed(chunk, codec));
    for (const auto& [id, entries] : indexes) {
      if (is_indexed)
        bag += ros1_record(
            4, {"conn=" + raw(id), "count=" + raw(static_cast<uint32_t>(entries.size() / 12))},
            entries);
    }
  }
  return bag;
}

std::string write_mcap(const std::string& path, const std::vector<Recorded>& messages) {
  McapWriter writer(path);
  std::map<std::string, uint16_t> channels;
  for (const auto& [topic, type, time, data] : messages) {
    if (!channels.contains(topic)) channels[topic] = writer.add_channel(topic, type, "");
    writer.write(channels[topic], time, data);
  }
  writer.close();
  return path;
}

std::string write_sqlite(const std::string& path, const std::vector<Recorded>& messages) {
  std::string script =
      "PRAGMA synchronous = OFF; BEGIN; CREATE TABLE topics(id INTEGER PRIMARY KEY, name UNIQUE, "
      "type, serialization_format);"
      "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);";
  for (const auto& [topic, type, time, data] : messages) {
    script += "INSERT OR IGNORE INTO topics VALUES(NULL, '" + topic + "', '" + type + "', 'cdr');";
    script += "INSERT INTO messages SELECT NULL, id, " + std::to_string(time) + ", x'";
    for (const unsigned char byte : data)
      script += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
    script += "' FROM topics WHERE name = '" + topic + "';";
  }
  sqlite3* database = nullptr;
  sqlite3_open(path.c_str(), &database);
  sqlite3_exec(database, (script + "COMMIT;").c_str(), nullptr, nullptr, nullptr);
  sqlite3_close(database);
  return path;
}

std::string laser_message(const Header& header, const std::vector<float>& ranges, Encoding encoding,
                          float time_step) {
  std::string body = raw(0.0F, 0.0F, static_cast<float>(kPi / 2), time_step, 0.0F, 0.1F, 30.0F,
                         static_cast<uint32_t>(ranges.size()));
  for (const float range : ranges) put(body, range);
  if (encoding == Encoding::ros1)
    return raw(0) + raw_time(header.stamp) + counted(header.frame) + body + raw(0);
  std::string start = CdrWriter().header(header).data();
  start.resize((start.size() + 3) / 4 * 4);
  return start + body + raw(0);
}

std::string cloud_message(const Header& header, const std::vector<CloudField>& fields) {
  const auto points = static_cast<uint32_t>(fields.front().values.size());
  CdrWriter writer;
  writer.header(header).number(1U).number(points).number(static_cast<uint32_t>(fields.size()));
  uint32_t point_bytes = 0;
  for (const CloudField& field : fields) {
    writer.text(field.name).number(point_bytes + 3).number(field.datatype).number(1U);
    point_bytes += field.datatype == 8 ? 11 : 7;
  }
  std::string data;
  for (size_t i = 0; i < points; ++i) {
    for (const auto& [name, datatype, values] : fields) {
      data.append(3, 'p');
      data += datatype == 8   ? raw(values[i])
              : datatype == 7 ? raw(static_cast<float>(values[i]))
                              : raw(static_cast<uint32_t>(values[i]));
    }
  }
  return writer.number(false)
      .number(point_bytes)
      .number(points * point_bytes)
      .bytes(data)
      .number(true)
      .data();
}

std::string depth_message(const Header& header, uint32_t width,
                          const std::vector<uint16_t>& millimetres) {
  return CdrWriter()
      .header(header)
      .number(static_cast<uint32_t>(millimetres.size() / width))
      .number(width)
      .text("16UC1")
      .number(false)
      .number(2 * width)
      .bytes({reinterpret_cast<const char*>(millimetres.data()), 2 * millimetres.size()})
      .data();
}

std::string camera_message(const Header& header, uint32_t width, const Camera& camera) {
  CdrWriter writer;
  writer.header(header).number(1U).number(width).text("plumb_bob").number(5U).zeros(5);
  for (const double entry : {camera.fx, 0.0, camera.cx, 0.0, camera.fy, camera.cy, 0.0, 0.0, 1.0})
    writer.number(entry);
  return writer.zeros(9 + 12 + 4).data();
}

std::string compressed_depth_message(const Header& header, const std::string& format,
                                     const std::string& body, float scale, float offset) {
  return CdrWriter().header(header).text(format).bytes(raw(0, scale, offset) + body).data();
}

std::string livox_message(const Header& header, const Points& points) {
  const auto count = static_cast<uint32_t>(points.size());
  CdrWriter writer;
  writer.header(header).number(header.stamp).number(count).number(0U).number(count);
  for (uint32_t i = 0; i < count; ++i) {
    writer.number(i * 10'000'000);
    for (const float part : points[i]) writer.number(part);
    for (int unused = 0; unused < 3; ++unused) writer.number(uint8_t{0});
  }
  return writer.data();
}

std::string multi_echo_message(const Header& header, const std::vector<std::vector<float>>& beams) {
  CdrWriter writer;
  writer.header(header);
  for (const float field : {0.0F, 0.0F, static_cast<float>(kPi / 2), 0.0F, 0.0F, 0.1F, 30.0F})
    writer.number(field);
  writer.number(static_cast<uint32_t>(beams.size()));
  for (const std::vector<float>& echoes : beams) {
    writer.number(static_cast<uint32_t>(echoes.size()));
    for (const float echo : echoes) writer.number(echo);
  }
  return writer.number(0U).data();
}

std::string range_message(const Header& header, float range) {
  return CdrWriter()
      .header(header)
      .number(uint8_t{0})
      .number(0.1F)
      .number(0.2F)
      .number(5.0F)
      .number(range)
      .data();
}

std::string imu_message(const Header& header, const Vector3& turn_rate) {
  return CdrWriter()
      .header(header)
      .zeros(13)
      .number(turn_rate.x())
      .number(turn_rate.y())
      .number(turn_rate.z())
      .zeros(21)
      .data();
}

std::string depth_png_of(uint32_t width, const std::vector<uint16_t>& units) {
  std::string rows;
  for (size_t i = 0; i < units.size(); ++i)
    rows += std::string(i % width == 0 ? 1 : 0, '\0') + raw(__builtin_bswap16(units[i]));
  std::string deflated(rows.size() + 100, '\0');
  uLongf size = deflated.size();
  compress(reinterpret_cast<Bytef*>(deflated.data()), &size,
           reinterpret_cast<const Bytef*>(rows.data()), rows.size());
  return "\x89PNG\r\n\x1a\n" +
         png_chunk("IHDR" + raw(__builtin_bswap32(width), __builtin_bswap32(units.size() / width),
                                uint8_t{16}, 0)) +
         png_chunk("IDAT" + deflated.substr(0, size)) + png_chunk("IEND");
}

}  // namespace cenote
