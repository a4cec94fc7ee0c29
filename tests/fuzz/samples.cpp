#include "cenote/tests/fuzz/samples.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/mcap.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/runs/saved_run.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"
#include "cenote/team/internal/coordination/instructions.hpp"
#include "cenote/team/internal/coordination/member.hpp"
#include "cenote/team/internal/sharing/cell_coding.hpp"

namespace cenote {
namespace {

std::vector<Recorded> robot_messages() {
  const Header header{kSecond, "eye"};
  const Pose pose = level_pose({1, 2, 3}, 0.5);
  return {
      {"/tf_static", "tf2_msgs/TFMessage", kSecond,
       encode_transforms({{{kSecond, "base_link"}, "eye", pose}})},
      {"/tf", "tf2_msgs/TFMessage", kSecond,
       encode_transforms(
           {{{kSecond, "odom"}, "base_link", pose}, {{2 * kSecond, "odom"}, "base_link", pose}})},
      {"/imu", "sensor_msgs/Imu", kSecond, imu_message(header, {0, 0, 1})},
      {"/odom", "nav_msgs/Odometry", kSecond,
       encode_odometry({{kSecond, "odom"}, "base_link", pose})},
      {"/sonar", "sensor_msgs/Range", kSecond, range_message(header, 2)},
      {"/eye/camera_info", "sensor_msgs/CameraInfo", kSecond,
       camera_message(header, 2, {1, 1, 0, 0})},
      {"/eye/image", "sensor_msgs/Image", kSecond, depth_message(header, 2, {1, 2, 3, 4})},
      {"/scan", "sensor_msgs/LaserScan", kSecond,
       laser_message(header, {1, 2, 40}, Encoding::cdr, 0.01F)},
      {"/points", "sensor_msgs/PointCloud2", kSecond,
       cloud_message(header,
                     {{"x", 7, {1, 2}}, {"y", 8, {3, 4}}, {"z", 7, {5, 6}}, {"t", 6, {0, 1e8}}})}};
}

// The records of a file's one chunk, standing alone, so that mutations reach them.
std::string unchunked(const std::string& mcap) {
  const size_t start = mcap.find("\x28\xb5\x2f\xfd");
  return std::string(kMcapMagic) +
         Unpacker(mcap.substr(start), Codec::zstd).read_up_to(kLargestChunk);
}

}  // namespace

std::vector<std::string> ros1_samples() {
  std::vector<Recorded> messages;
  for (const Nanoseconds time : {kSecond, 2 * kSecond, 3 * kSecond, 4 * kSecond})
    messages.push_back({"/scan", "sensor_msgs/LaserScan", time,
                        laser_message({time, "a"}, {1, 2}, Encoding::ros1)});
  return {ros1_bag_of(messages, Codec::none), ros1_bag_of(messages, Codec::none, false),
          ros1_bag_of(messages, Codec::lz4), ros1_bag_of(messages, Codec::bzip2)};
}

std::vector<std::string> mcap_samples() {
  const Scratch scratch;
  std::vector<std::string> samples;
  for (std::vector<Recorded> messages = robot_messages(); messages.size() > 4;
       messages.pop_back()) {
    samples.push_back(read_bytes(write_mcap(scratch.path("a"), messages)));
    samples.push_back(unchunked(samples.back()));
  }
  return samples;
}

std::vector<std::string> carmen_samples() {
  const std::string text =
      "PARAM robot_frontlaser_offset 0.25 host 0\nPARAM laser_front_laser_fov 180 host 0\nFLASER 3 "
      "1.0 81.83 2.0 9 9 9 1 2 0.5 976052857.3 host 0.1\n";
  return {
      text, packed(text, Codec::bzip2),
      "ROBOTLASER1 0 0 1.57 1.57 30 0.01 1 2 4 30 2 7 7 1.1 0 0 1 0 0 0 0 0 0 0 12.5 host 1\r\n"};
}

std::vector<std::string> message_samples() {
  const Header header{kSecond, "a"};
  std::vector<std::string> samples{
      laser_message(header, {1, 2}, Encoding::ros1),
      livox_message(header, {Point(1, 2, 3), Point(4, 5, 6)}),
      multi_echo_message(header, {{1, 2}, {}, {3}}),
      compressed_depth_message(header, "32FC1; compressedDepth png", depth_png_of(2, {1, 2, 3, 4})),
      compressed_depth_message(header, "16UC1; compressedDepth rvl",
                               std::string("\2\0\0\0\1\0\0\0\0\0\x42\x02", 12))};
  for (const Recorded& message : robot_messages()) samples.push_back(message.data);
  return samples;
}

std::vector<std::string> table_samples() {
  return {"# time x y z qx qy qz qw\n7.5 1.5 2 3 0 0 1 0\n",
          "0 -1 0 6 1 0 0 5 0 0 1 3\r\n",
          "Title\nT (ms);X;Y;Yaw (deg);Note\n7,5;1;2;90;a\n8;1;2;91;\n",
          "x,y,z,sample,dx,dy,dz,rx,ry,rz\n1,2,3,0,0,0,0,0,0,0\n",
          "time,x,y,yaw,azimuth (deg),range,max_range\n1,0,0,0,90,2,9\n2,1,0,0,0,9,9\n",
          "time,id,range,x,y,z,sigma\n1,\"a\"\"\",2,3,4,5,1\n",
          "Tr: 0 -1 0 0 0 0 -1 0 1 0 0 0\n",
          "1 0 0 1\n0 1 0 2\n0 0 1 3\n0 0 0 1\n",
          "time,x,y,yaw\nms,mm,mm,deg\n1,2,3,4\n",
          "roll,angle,range\n0,1,2\n1,1,2\n",
          "2 x 1\n1 2 3\n\"4\"\t5\t6\n",
          std::string("\xff\xfe"
                      "1\0 \0"
                      "2\0 \0"
                      "3\0\n\0",
                      14)};
}

std::vector<std::string> scan_samples() {
  const Scratch scratch;
  const std::string pcd =
      "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 1\nHEIGHT 1\nPOINTS "
      "1\nDATA ";
  const std::string lzf_head("\x0d\0\0\0\x0c\0\0\0\x0b", 9);
  const std::string ply =
      "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float "
      "z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n";
  std::vector<std::string> samples{
      pcd + "ascii\n1 2 3\n",   pcd + "binary_compressed\n" + lzf_head + "twelve bytes",
      ply + "1 2 3\n3 0 0 0\n", "KITTI's point...",
      std::string(1200, 'K'),   depth_png_of(2, {1, 2, 3, 4})};
  for (const char* name : {"a.pcd", "a.ply"}) {
    write_points(scratch.path(name), std::array{Vector3(1, 2, 3), Vector3(4, 5, 6)});
    samples.push_back(read_bytes(scratch.path(name)));
  }
  return samples;
}

SlamConfig sample_slam_config() {
  return {.resolution = 1,
          .max_range = 10,
          .motion = Motion::planar,
          .filter = {.particles = 2},
          .segment_drift_voxels = 0.1};
}

std::vector<std::string> state_samples() {
  std::vector<std::string> samples;
  Slam slam(sample_slam_config());
  for (int scan = 0; scan < 3; ++scan) {
    slam.update({0,
                 level_pose({5.0 * scan, 0, 0}, 0),
                 Pose::Identity(),
                 {{Point(2, 1, 0), Point(2, 2, 0)}, {}}});
    slam.live_map();
    std::string& bytes = samples.emplace_back();
    Archive archive = Archive::saving(
        [&](std::span<const char> more) { bytes.append(more.data(), more.size()); });
    RunRecord record{"replay"};
    archive(record);
    SlamArchive::archive(archive, slam);
    archive.flush();
  }
  return samples;
}

std::vector<std::string> octomap_samples() {
  const Scratch scratch;
  Octree map(0.1);
  map.fill({0, 0, 0}, 2, kSurelyFree);
  map.fill({-1, 3, 0}, 1, kSurelyOccupied);
  for (const char* name : {"a.bt", "a.ot"}) write_octomap(scratch.path(name), map);
  return {read_bytes(scratch.path("a.bt")), read_bytes(scratch.path("a.ot"))};
}

std::vector<std::string> team_samples() {
  using namespace team;
  Octree map(0.1);
  map.insert({{Point(1, 0, 0), Point(0, 1, 0)}, {}}, Pose::Identity());
  const std::string cells = packed(cells_of(map, false));
  std::vector<std::string> samples{"c" + cells};
  const SubmapId one{1, 0};
  const SubmapId two{1, 1};
  Signer signer(1, TeamKey("a key for fuzzing only", "key"));
  for (Record record : std::vector<Record>{
           MemberInfo{"a", 1}, SubmapSummary{{1, 2}, two},
           Contents{two, std::make_shared<const std::string>(cells)}, Link{one, two, {}},
           Match{.from = one, .to = two, .verdict = Match::Verdict::fits, .modes = {Mode()}},
           Correction{.submap = two, .sigma = 1},
           ReadingBatch{.from = one,
           .to = two,
           .track = {{0}, {1}},
           .ranges = {{"unknown", 1, 1, std::nullopt, 0.5}},
           .visits = {{{"a", Vector3::Ones(), 1, 0}}, {{"a", Vector3::Zero(), 1, 1}}}}})
    samples.push_back("r" + bytes_of([&](Archive& out) { out(record); }));
  for (const auto& body : std::vector<decltype(Envelope::body)>{
           Heartbeat{.ahead = {Point::Ones()}}, Inventory{.holdings = {{1, 2}}},
           PoseBatch{0, 1, {{two, {one}}}},
           OpenSubmap{two, Pose::Identity(), std::make_shared<const std::string>(cells)},
           Change{two, Pose::Identity(), {2, 3, 4}, "\x15\x22"}, RobotStatus{.name = "own"},
           signer.signed_for({2}, Order{"own", 1, "keep_out 1,2,3 4,5,6"}),
           signer.signed_for({2}, SubmapLead{two, {.route = {Vector3::Ones()}}})}) {
    const std::string bytes = encoded({1, {0.1, Motion::free}, body}).bytes;
    samples.push_back("e" + bytes.substr(0, bytes.size() - sizeof(uint32_t)));
  }
  return samples;
}

std::vector<std::string> g2o_samples() {
  return {"VERTEX_SE2 0 0 0 0\nFIX 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n",
          "VERTEX_SE3:QUAT 1 0 0 0 0 0 0 1\nEDGE_SE3:QUAT 1 2 1 0 0 0 0 0 1 1 0 0 0 0 0 1 0 0 0 0 "
          "1 0 0 0 40 0 0 40 0 40\n"};
}

}  // namespace cenote
