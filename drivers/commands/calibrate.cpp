#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/bag.hpp"
#include "cenote/drivers/bags/spin_bag.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/files/spin_table.hpp"
#include "cenote/drivers/runs/log_plan.hpp"

namespace cenote {
namespace {

std::vector<SpinBeam> spin_beams_in(const FilePath& path, const LogOptions& options) {
  if (exists(path) && is_bag(path)) return read_spin_bag(path, options);
  if (exists(path) &&
      std::ranges::count(std::array{".csv", ".tsv", ".txt"}, extension_of(path)) == 0)
    throw InputError(path,
                     "has no spinning laser; that needs a bag with LaserScan and tf, or a .csv "
                     "table of roll, angle and range");
  return beams_of(read_spin_table(path));
}

}  // namespace

Facts calibrate_laser(const Request& request) {
  const FilePath path = request.inputs.front();
  const std::vector<SpinBeam> beams = spin_beams_in(path, log_options_of(settings_from(request)));
  SpinCalibration found;
  try {
    found = calibrate_spin(beams);
  } catch (const InputError& error) {
    throw InputError(path, error.what());
  }
  const Vector6 offsets = difference(found.mount_from_laser, Pose::Identity());
  return {{"accepted", found.refusal.empty()},
          {"reason", found.refusal.empty() ? "the two half-turns agree" : found.refusal},
          {"shift_m", list_of(offsets.head<3>())},
          {"turn_deg", list_of(offsets.tail<3>().unaryExpr(&degrees).eval())},
          {"mount_from_laser", lists_of(found.mount_from_laser.matrix().rowwise())},
          {"spin_axis", list_of(found.axis)},
          {"unobservable", std::string("the shift along the spin axis, and the turn about it")},
          {"shift_sigma_m", found.shift_sigma},
          {"turn_sigma_deg", degrees(found.turn_sigma)},
          {"gap_before_m", found.gap_before},
          {"gap_after_m", found.gap_after},
          {"beams", beams.size()}};
}

}  // namespace cenote
