#include "cenote/drivers/runs/run.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/warp_file.hpp"
#include "cenote/drivers/results/comparison.hpp"
#include "cenote/drivers/results/geographic_files.hpp"
#include "cenote/drivers/results/map_files.hpp"
#include "cenote/drivers/results/mission_tables.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/runs/aerial_setup.hpp"
#include "cenote/drivers/settings/ignored_inputs.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/planner/internal/explorer_access.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/scanless_slam.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"

namespace cenote {
namespace {

constexpr size_t kSavedSamples = 20;

std::string name_of_motion(Motion motion) {
  return std::array{"planar", "gravity", "free"}.at(static_cast<size_t>(motion));
}

Facts planner_facts(Robot& robot) {
  const RobotAccess access(robot);
  if (access.explorer() == nullptr) return {};
  const PlannerDiagnostics planner = ExplorerAccess::diagnostics(*access.explorer());
  const Response& response = planner.response;
  const SensorView view = access.sensing().value().view;
  return {
      {"ballots", planner.ballot_ms.size()},
      {"ballot_ms_p99", percentile(planner.ballot_ms, 0.99)},
      {"vehicle_lag_s", response.lag[0]},
      {"vehicle_delay_s", response.delay[0] + response.rise[0]},
      {"view_degrees", Fact::Numbers{degrees(view.width), degrees(view.low), degrees(view.high)}}};
}

std::string closure_table(std::vector<Closure> closures, size_t first_scan) {
  std::ranges::stable_sort(closures, {}, &Closure::scan);
  std::string text = "scan,earlier_scan,distance_m,correction_m,agreement,conflict,verdict\n";
  for (const Closure& closure : closures) {
    text += fmt::format("{},{},{:.3f},{:.3f},{:.3f},{:.3f},{}\n", first_scan + closure.scan,
                        first_scan + closure.earlier_scan,
                        closure.earlier_from_body.translation().norm(), closure.correction,
                        closure.agreement, closure.conflict,
                        closure.refusal.empty() ? "accepted" : "refused: " + closure.refusal);
  }
  return text;
}

}  // namespace

Run::Run(const Request& request, Settings settings, RunRecord record, SavedRun* saved)
    : settings_(std::move(settings)),
      record_(std::move(record)),
      folder_(claimed_folder(request, record_.command, folder_of(saved))),
      threads_(use_processors(settings_)),
      robot_(RobotAccess::around(saved != nullptr ? saved->load_slam(settings_.slam)
                                                  : Slam(settings_.slam))),
      reporter_(request.reporter) {
  require_safe_from(folder_, settings_.replay);
  backdrop_ = use_aerial_image(settings_, slam_, folder_);
  if (request.view && reporter_ != nullptr) viewer_ = reporter_->serve(request.port);
  if (viewer_) fmt::print(stderr, "follow the run at {}\n", viewer_->url());
  controls_.emplace(viewer_.get(), settings_.mission.accepts_commands);
  if (!settings_.earlier_run.empty())
    earlier_map_ = read_earlier_map(settings_.earlier_run = lasting_path(settings_.earlier_run),
                                    settings_.slam.resolution);
  Belief(slam_).recognise_by(
      recognition_by(settings_.replay.recognizer, settings_.slam.motion.value()));
  record_.has_ended = false;
  record_.settings = toml_of(fields_of(settings_));
  if (saved != nullptr) fmt::print(stderr, "resuming after {} scans\n", scans());
  const SlamConfig& slam = settings_.slam;
  if (slam.weighing == Weighing::readings) {
    fmt::print(stderr, "no scans, {} motion\n", name_of_motion(slam.motion.value()));
    return;
  }
  fmt::print(stderr, "{:g} m voxels, {:g} m range, {} motion, {} particles{}\n", slam.resolution,
             slam.max_range, name_of_motion(slam.motion.value()), slam.filter.particles,
             slam.weighing == Weighing::casting ? ", weighed as a sonar's" : "");
}

void Run::set_gps_origin(const std::vector<double>& origin) {
  if (std::exchange(settings_.gps.origin, origin) != origin)
    record_.settings = toml_of(fields_of(settings_));
}

void Run::begin(std::function<ReportContent()> report_content,
                std::function<void(Archive&)> own_state) {
  report_content_ = std::move(report_content);
  own_state_ = std::move(own_state);
  checkpoint();
  if (checkpoint_failure_) throw *checkpoint_failure_;
  remove(folder_ / "summary.json");  // It marks a run that has ended.
}

void Run::checkpoint() {
  checkpoint_failure_.reset();
  checkpoints_.run([&] {
    try {
      write_state(folder_ / kStateName, [&](Archive& archive) {
        RunRecord record = record_;
        record.wall_seconds = wall_seconds();
        archive(record);
        SlamArchive::archive(archive, slam_);
        if (own_state_) own_state_(archive);
      });
    } catch (const std::system_error& error) {
      checkpoint_failure_ = error;
    }
  });
}

void Run::checkpoint_if_due() {
  if (!checkpoints_.is_due()) return;
  const bool had_failed = checkpoint_failure_.has_value();
  checkpoint();
  if (checkpoint_failure_ && !had_failed)
    warn(fmt::format("{}; the last checkpoint stands", checkpoint_failure_->what()));
}

void Run::end(bool has_ended) {
  record_.has_ended = has_ended;
  checkpoint();
  slam_.finish();
}

RobotStep Run::step(Frame frame) {
  const size_t losses_before = slam_.losses().size();
  const double time = frame.time;
  drop_ignored(settings_.replay, frame);
  controls_->attend(robot_);
  RobotStep step = robot_.step(std::move(frame));
  imu_warnings_.check(Belief(slam_).inertial(), record_.next_scan);
  record_.update_ms.push_back(step.update_ms);
  record_.particles_summed += slam_.particle_count();
  ++record_.next_scan;
  record_.last_time = time;
  record_.history.note_belief(scans() - 1, slam_);
  if (const Explorer* explorer = RobotAccess(robot_).explorer())
    record_.history.note_plan(scans() - 1, slam_, *explorer, step.plan.path);
  if (viewer_ && report_content_ && viewer_->wants_scene()) {
    Scene scene = scene_with(slam_.live_map());
    scene.summary = common_facts(scene);
    scene.is_running = true;
    viewer_->show(std::move(scene));
  }
  const std::optional<Sensing> sensing = RobotAccess(robot_).sensing();
  const Vehicle& vehicle = settings_.explorer.vehicle;
  if (scans() == 1 && sensing && vehicle.is_wheeled() && !sensing->sees_floor(vehicle))
    warn(
        "the sensor does not see the floor nearby, so that is taken to be level, "
        "with no drops");
  if (slam_.losses().size() > losses_before)
    warn(fmt::format("tracking was lost at scan {}", record_.first_scan + slam_.losses().back()));
  return step;
}

void Run::save() {
  checkpoint();
  if (checkpoint_failure_) throw *checkpoint_failure_;
  write_tum(folder_ / "trajectory.tum", slam_.trajectory());
  write_octomap(folder_ / "map.bt", slam_.live_map());
}

Scene Run::scene_with(Octree map) {
  ReportContent told = report_content_();
  Scene scene{told.title, std::move(map), std::move(told.references)};
  const ScanlessSlam* team = Belief(slam_).scanless();
  if (team != nullptr && team->team().size() > 1) {
    for (size_t robot = 0; robot < team->team().size(); ++robot)
      scene.tracks.push_back({team->team()[robot], team->trajectory(robot), true});
  } else {
    scene.tracks.push_back({"estimate", slam_.trajectory()});
  }
  scene.segment_starts = Belief(slam_).segment_starts();
  scene.closures = slam_.closures();
  scene.landmarks = slam_.landmarks();
  scene.moments = record_.history.moments();
  scene.decisions = std::move(told.decisions);
  scene.map_samples = settings_.explorer.map_samples;
  scene.update_ms = record_.update_ms;
  scene.plan_ms = std::move(told.plan_ms);
  controls_->complete(scene, robot_);
  return scene;
}

Facts Run::common_facts(const Scene& scene) const {
  return {{"scans", scans()},
          {"segments", slam_.segment_count()},
          {"loop_closures", slam_.loop_closure_count()},
          {"tracking_losses", slam_.losses().size()},
          {"islands", slam_.island_count()},
          {"mean_particles", static_cast<double>(record_.particles_summed) /
                                 static_cast<double>(std::max<size_t>(scans(), 1))},
          {"path_m", path_length(scene.tracks.back().poses)},
          {"resolution", scene.map.resolution()},
          {"max_range", settings_.slam.max_range},
          {"motion", name_of_motion(settings_.slam.motion.value())},
          {"update_ms_p50", percentile(record_.update_ms, 0.5)},
          {"update_ms_p99", percentile(record_.update_ms, 0.99)}};
}

// Also puts the anchors and the aerial image into the scene.
Facts Run::write_reading_results(Scene& scene) {
  Belief belief(slam_);
  const ReadingResults results = belief.reading_results();
  std::ranges::copy(results.anchors, std::back_inserter(scene.landmarks));
  Facts facts = write_reading_files(folder_, scene.landmarks, results);
  if (const ScanlessSlam* scanless = belief.scanless(); scanless != nullptr && scans() > 0) {
    write_landmark_covariance(folder_, scanless->best().landmark_covariance());
    append(facts,
           {{"robots", scanless->team().size()}, {"rivals_followed", scanless->rivals_followed()}});
  }
  if (backdrop_ && !results.aerial_matches && belief.scanless() == nullptr)
    warn(
        "no segment fitted the aerial image; is the start within 3 m and 21 degrees of "
        "aerial.start?");
  scene.backdrop = backdrop_;
  const std::optional<Georeference> georeference = Georeference::from(settings_.gps.origin);
  if (georeference && scans() > 0 &&
      (belief.is_georeferenced() || settings_.slam.weighing == Weighing::casting))
    append(facts, write_geographic_files(folder_, scene, *georeference));
  return facts;
}

Facts Run::write_changes(Scene& scene) const {
  if (!earlier_map_) return {};
  scene.changes = changes_since(*earlier_map_, scene.map, settings_.slam.motion.value());
  write_file(folder_ / "changes.csv", change_table(scene.changes));
  return {{"changes", scene.changes.size()}};
}

Facts Run::finish(const Facts& extra,
                  const std::vector<std::pair<std::string, std::string>>& tables) {
  Scene scene = scene_with(Octree(settings_.slam.resolution));
  const Trajectory& trajectory = scene.tracks.back().poses;
  remove_extras(folder_);
  write_tracks(folder_, scene.tracks);
  write_file(folder_ / "config.toml", record_.settings);
  write_file(folder_ / "closures.csv", closure_table(scene.closures, record_.first_scan));
  const std::vector<Warp> warps = Belief(slam_).global_warps(kSavedSamples);
  if (!warps.empty()) write_warps(folder_ / "map_samples.csv", warps);
  for (const auto& [name, text] : tables) write_file(folder_ / name, text);

  Belief::TracedMap traced = Belief(slam_).traced();
  const Octree& map = scene.map = traced.map;
  scene.keyframes = std::move(traced.keyframes);
  scene.growth = std::move(traced.growth);
  scene.summary = extra;
  append(scene.summary, common_facts(scene));
  append(scene.summary, planner_facts(robot_));
  append(scene.summary, imu_facts(Belief(slam_).inertial(), Belief(slam_).odometry().has_value()));
  append(scene.summary, facts_of(map.statistics()));
  append(scene.summary, write_reading_results(scene));
  append(scene.summary, write_changes(scene));
  append(scene.summary, goal_facts(scene.goals));
  if (!scene.goals.empty())
    write_file(folder_ / "goals.csv",
               goal_table(scene.goals, std::get<std::string>(value_of(extra, "stop_detail"))));
  if (slam_.island_count() > 1)
    warn(fmt::format(
        "the run is in {} parts that never rejoined, and the map holds only the largest",
        slam_.island_count()));
  const std::string caption =
      Belief(slam_).scanless() != nullptr
          ? fmt::format("no scans, {:.0f} m travelled", path_length(trajectory))
          : fmt::format("{} scans, {:.0f} m travelled, {:g} m voxels", scans(),
                        path_length(trajectory), map.resolution());
  Facts summary = scene.summary;
  append(summary, write_map_files(folder_, scene, caption, reporter_));
  summary.emplace_back("wall_s", wall_seconds());
  append(summary, diagnostics());
  Facts stored = summary;
  if (settings_.slam.method != Method::known_poses && scans() > 0)
    stored.emplace_back("final_covariance", lists_of(Matrix6(slam_.covariance()).rowwise()));
  write_file(folder_ / "summary.json", json_of(stored));
  if (viewer_) viewer_->show(std::move(scene));
  if (checkpoint_failure_) throw *checkpoint_failure_;
  summary.emplace_back("out", folder_.string());
  return summary;
}

Facts facts_of(const MapStatistics& statistics) {
  return {{"entropy_bits", statistics.entropy_bits},
          {"observed_voxels", statistics.observed_voxels()},
          {"mean_information", statistics.mean_information()},
          {"occupied_voxels", statistics.occupied_voxels},
          {"free_voxels", statistics.free_voxels}};
}

}  // namespace cenote
