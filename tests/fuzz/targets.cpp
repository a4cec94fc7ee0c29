// One libFuzzer target for each parser. A parser may refuse its input, but do nothing worse.
//
//   cenote-fuzz --target=NAME [libFuzzer's flags] CORPUS
//
// It first adds the target's samples to CORPUS. `--list` prints the names.

#include <iostream>

#include "cenote/drivers/bags/bag_log.hpp"
#include "cenote/drivers/bags/depth_messages.hpp"
#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/checks/check_log.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/depth_png.hpp"
#include "cenote/drivers/files/g2o_file.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/sensor_tables.hpp"
#include "cenote/drivers/files/sonar_table.hpp"
#include "cenote/drivers/files/spin_table.hpp"
#include "cenote/drivers/files/warp_file.hpp"
#include "cenote/drivers/runs/saved_run.hpp"
#include "cenote/planner/internal/mission/command.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"
#include "cenote/team/internal/coordination/change_sharing.hpp"
#include "cenote/team/internal/coordination/instructions.hpp"
#include "cenote/team/internal/coordination/member.hpp"
#include "cenote/team/internal/sharing/cell_coding.hpp"
#include "cenote/tests/fuzz/samples.hpp"

namespace cenote {
namespace {

const Scratch& scratch() {
  static const Scratch folder;
  return folder;
}

void attempt(const std::function<void()>& read) { refusal_of(read); }

void read_log(const FilePath& path) {
  const std::unique_ptr<Log> log = open_log(path);
  check_log(*log);
  for (size_t i = 0; i < std::min<size_t>(log->size(), 8); ++i) attempt([&] { log->frame(i); });
  log->frame(log->size() - 1);
}

void read_message(std::string_view bytes) {
  for (const Encoding encoding : {Encoding::ros1, Encoding::cdr}) {
    const Message message{nullptr, bytes, encoding};
    for (const auto decode :
         {decode_cloud, decode_livox, decode_laser, decode_multi_echo_laser, decode_range})
      attempt([&] { decode(message); });
    for (const auto decode : {decode_depth, decode_compressed_depth})
      attempt([&] { decode(message, 1000); });
    attempt([&] { decode_camera(message).camera_for(2, false).rays(2, 2); });
    for (const auto decode : {decode_transforms, decode_odometry, decode_pose})
      attempt([&] { decode(message); });
    attempt([&] { decode_imu(message); });
  }
}

void read_table(std::string_view bytes) {
  const std::string path = scratch().write("a.xyz", bytes);
  attempt([&] { read_cloud(path); });
  attempt([&] { read_poses(path); });
  attempt([&] { read_relations(path); });
  attempt([&] { read_warps(path); });
  attempt([&] { read_kitti_calibration(path); });
  attempt([&] { read_3dtk_pose(path); });
  attempt([&] {
    GpsConfig gps;
    read_fixes(path, gps);
  });
  attempt([&] { read_imu(path); });
  attempt([&] { read_heights(path); });
  attempt([&] { read_places(path); });
  attempt([&] { read_feature_tracks(path, path); });
  for (const auto& entry : kReadingTopics) attempt([&] { ReadingTable().add(entry.first, path); });
  attempt([&] { beams_of(read_spin_table(path)); });
  attempt([&] { open_sonar_table(path)->frame(0); });
}

void read_scan_file(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG"))
    return attempt([&] { read_depth_png(scratch().write("a.png", bytes), 1000); });
  read_cloud(scratch().write(bytes.starts_with("ply") ? "a.ply"
                             : bytes.starts_with("K") ? "a.bin"
                                                      : "a.pcd",
                             bytes));
}

// Past the checksum, which would turn every mutation away.
void read_state(std::string_view bytes) {
  Archive archive = Archive::loading(
      [&](std::span<char> out) {
        const size_t count = bytes.copy(out.data(), out.size());
        bytes.remove_prefix(count);
        return count;
      },
      Archive::kNewestVersion, "state");
  RunRecord record;
  archive(record);
  Slam slam(sample_slam_config());
  SlamArchive::archive(archive, slam);
}

// Past the checksum too, and on into the graph of a member that follows the sender.
void read_team_message(std::string_view bytes) {
  using namespace team;
  const Basis basis{0.1, Motion::free};
  const std::string body(bytes.substr(bytes.empty() ? 0 : 1));
  if (bytes.starts_with('c')) return attempt([&] { map_of(unpacked(body), basis.resolution); });
  Member member({2, "own", 0}, basis, {}, {});
  member.publish(SubmapSummary{{1, 0}});
  member.publish(SubmapSummary{{1, 1}, SubmapId{1, 0}});
  member.receive(encoded({1, basis, Inventory{1, {1, 1}}}).bytes, 0);
  member.step(0);
  member.receive(bytes.starts_with('r') ? encoded({1, basis, RecordMessage{1, 0, body}}).bytes
                                        : with_checksum(body),
                 1);
  for (const Envelope& envelope : member.take_inbox()) {
    attempt([&] {
      if (const auto* change = std::get_if<Change>(&envelope.body))
        return void(map_patch_of(*change, Pose::Identity(), basis.resolution));
      const Instruction instruction = unverified(std::get<Signed>(envelope.body));
      if (const auto* order = std::get_if<Order>(&instruction.body)) parse_command(order->text);
    });
  }
  for (const double now : {2, 20}) member.step(now);
}

struct Target {
  std::function<void(std::string_view)> read;
  std::vector<std::string> (*samples)();
};

const std::map<std::string, Target>& targets() {
  const auto as_log = [](const char* name) {
    return [name](std::string_view bytes) { read_log(scratch().write(name, bytes)); };
  };
  static const std::map<std::string, Target> all{
      {"ros1", {as_log("a.bag"), ros1_samples}},
      {"mcap", {as_log("a.mcap"), mcap_samples}},
      {"carmen", {as_log("a.clf"), carmen_samples}},
      {"message", {read_message, message_samples}},
      {"table", {read_table, table_samples}},
      {"scan", {read_scan_file, scan_samples}},
      {"state", {read_state, state_samples}},
      {"team", {read_team_message, team_samples}},
      {"octomap",
       {[](std::string_view bytes) { read_octomap(scratch().write("a.ot", bytes)); },
        octomap_samples}},
      {"g2o",
       {[](std::string_view bytes) {
          read_g2o(std::array<FilePath, 1>{scratch().write("a.g2o", bytes)});
        },
        g2o_samples}}};
  return all;
}

const Target* chosen = nullptr;

}  // namespace
}  // namespace cenote

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  using namespace cenote;
  const std::vector<std::string> words(*arguments + 1, *arguments + *count);
  for (const auto& [name, target] : targets()) {
    if (std::ranges::count(words, "--target=" + name) > 0) chosen = &target;
  }
  if (chosen == nullptr) {
    for (const auto& [name, target] : targets()) std::cout << name << '\n';
    std::exit(std::ranges::count(words, "--list") > 0 ? 0 : 2);
  }
  const FilePath corpus = words.back();
  if (!is_directory(corpus)) return 0;
  const std::vector<std::string> samples = chosen->samples();
  for (size_t i = 0; i < samples.size(); ++i)
    write_file(corpus / ("sample" + std::to_string(i)), samples[i]);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  cenote::attempt([&] { cenote::chosen->read({data, size}); });
  return 0;
}
