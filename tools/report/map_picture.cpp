#include "cenote/tools/report/map_picture.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/results/projection.hpp"
#include "cenote/tools/report/canvas.hpp"

namespace cenote {
namespace {

constexpr int kWidth = 1600;
constexpr double kMargin = 40;
constexpr double kHeader = 110;
constexpr double kFooter = 80;
constexpr double kTallestPlan = 1300;
constexpr double kTallestSide = 400;

Colour rgb(uint32_t hex) { return Colour(hex >> 16, hex >> 8 & 0xff, hex & 0xff) / 255; }
Colour mix(const Colour& from, const Colour& to, double share) {
  return from + share * (to - from);
}
Colour background() { return rgb(0x0d141c); }
Colour ink() { return rgb(0xf2f5f7); }
Colour faint_ink() { return rgb(0x8fa3b3); }

// Deep water to sand.
Colour height_colour(double share) {
  constexpr std::array<uint32_t, 5> kStops{0x27407f, 0x226f9c, 0x2a9d9a, 0x6dbb83, 0xd3cf8a};
  const double position = std::clamp(share, 0.0, 0.9999) * (kStops.size() - 1);
  const auto stop = static_cast<size_t>(position);
  return mix(rgb(kStops[stop]), rgb(kStops[stop + 1]), position - std::floor(position));
}

Colour track_colour(const std::vector<Track>& tracks, size_t number) {
  constexpr std::array<uint32_t, 3> kColours{0xff9f1c, 0xffffff, 0xe0629a};
  return rgb(tracks[number].is_teammate ? teammate_colour(number)
                                        : kColours[(tracks.size() - 1 - number) % kColours.size()]);
}

// With no map, the picture is of the tracks and the landmarks.
MapViews views_of(const Octree& map, const std::vector<Track>& tracks,
                  std::span<const Landmark> landmarks) {
  if (!map.bounds().isEmpty()) return project(map, kWidth);
  Box box;
  for (const Track& track : tracks) {
    for (const StampedPose& each : track.poses) box.extend(each.pose.translation());
  }
  for (const Landmark& each : landmarks) box.extend(each.position);
  return box.isEmpty() ? MapViews() : blank_views(box, kWidth / 4);
}

class Picture {
 public:
  Picture(const Octree& map, const std::vector<Track>& tracks, std::span<const Landmark> landmarks)
      : views_(views_of(map, tracks, landmarks)),
        tracks_(tracks),
        landmarks_(landmarks),
        has_map_(!map.bounds().isEmpty()),
        extent_(views_.bounds.sizes().cwiseMax(map.resolution())),
        scale_(std::min({(kWidth - 2 * kMargin) / extent_.x(), kTallestPlan / extent_.y(),
                         kTallestSide / extent_.z()})),
        has_side_(views_.side.size.y() > 1),
        side_top_(kHeader + scale_ * extent_.y() + kMargin),
        bottom_(has_side_ ? side_top_ + scale_ * extent_.z() : side_top_ - kMargin),
        canvas_(kWidth, static_cast<int>(bottom_ + kFooter), background()) {
    std::vector<float> heights;
    for (const Sightline& line : views_.top.lines) {
      if (line.has_ground) heights.push_back(line.height);
    }
    // A level floor sits low in the palette, and the steps of single voxels stay faint.
    low_ = percentile(heights, 0.01) - 4 * map.resolution();
    high_ = std::max<double>(percentile(heights, 0.99), low_ + 20 * map.resolution());
  }

  std::string draw(const std::string& title, const std::string& caption) {
    canvas_.text({kMargin, 56}, title, 32, ink());
    canvas_.text({kMargin, 86}, caption, 17, faint_ink());
    draw_view(views_.top, 1, kHeader,
              [&](int column, int row) { return plan_colour(column, row); });
    if (has_side_) {
      const double densest = densest_side_line();
      draw_view(views_.side, 2, side_top_,
                [&](int column, int row) { return side_colour(column, row, densest); });
      if (has_map_) draw_height_key();
    }
    draw_track_key();
    draw_scale_bar();
    return canvas_.png();
  }

 private:
  Colour colour_at_height(double height) const {
    return height_colour((height - low_) / (high_ - low_));
  }

  // Lit from the top left, by the slope over a few pixels.
  double relief(int column, int row) const {
    const Projection& top = views_.top;
    double slope = 0;
    for (int reach = 1; reach <= 3; ++reach) {
      const Sightline& lit =
          top.at(std::max(column - reach, 0), std::min(row + reach, top.size.y() - 1));
      const Sightline& shaded =
          top.at(std::min(column + reach, top.size.x() - 1), std::max(row - reach, 0));
      if (!lit.has_ground || !shaded.has_ground) continue;
      slope += std::clamp((shaded.height - lit.height) / (2 * reach * top.pixel), -1.5, 1.5) / 3;
    }
    return 1 + 0.25 * slope;
  }

  Colour plan_colour(int column, int row) const {
    const Sightline& line = views_.top.at(column, row);
    Colour colour = background();
    if (line.has_ground) {
      colour = colour_at_height(line.height) * relief(column, row);
    } else if (line.free > 0) {
      const Colour air = has_side_ ? colour_at_height(line.height) : height_colour(0.25);
      colour = mix(colour, air, has_side_ ? 0.6 * (1 - std::exp(-line.free / 12)) : 0.6);
    }
    return mix(colour, ink(), 1 - std::exp(-std::pow(line.occupied / 6, 1.5)));
  }

  double densest_side_line() const {
    std::vector<float> counts;
    for (const Sightline& line : views_.side.lines) {
      if (line.occupied > 0) counts.push_back(line.occupied);
    }
    return std::max(percentile(counts, 0.9), 1.0F);
  }

  Colour side_colour(int column, int row, double densest) const {
    const Projection& side = views_.side;
    const double density = std::sqrt(side.at(column, row).occupied / densest);
    const Colour colour = colour_at_height(side.corner.y() + (row + 0.5) * side.pixel);
    return mix(background(), colour, std::min(density, 1.2));
  }

  void draw_view(const Projection& view, int up_axis, double top,
                 const std::function<Colour(int, int)>& colour_at) {
    const Pixel size = view.size.cast<double>() * view.pixel * scale_;
    const Pixel corner((kWidth - size.x()) / 2, top);
    canvas_.image(corner, size, view.size, colour_at);
    const auto pixel_of = [&](const Vector3& position) {
      const Pixel offset = (Pixel(position.x(), position[up_axis]) - view.corner) * scale_;
      return Pixel(corner.x() + offset.x(), corner.y() + size.y() - offset.y());
    };
    canvas_.clipped(corner - Pixel(20, 20), size + Pixel(40, 40), [&] {
      for (size_t i = 0; i < tracks_.size(); ++i) {
        std::vector<Pixel> points(tracks_[i].poses.size());
        std::ranges::transform(tracks_[i].poses, points.begin(), [&](const StampedPose& each) {
          return pixel_of(each.pose.translation());
        });
        draw_track(points, i);
      }
      for (const Landmark& each : landmarks_) {
        if (each.is_in_map) canvas_.dot(pixel_of(each.position), 4, rgb(0xff7bf0));
      }
    });
  }

  void draw_track(const std::vector<Pixel>& points, size_t number) {
    if (points.empty()) return;
    const Colour colour = track_colour(tracks_, number);
    if (number + 1 < tracks_.size() && !tracks_[number].is_teammate)
      return canvas_.line(points, 1.3, colour, 0.7);
    canvas_.line(points, 4, background(), 0.35);
    canvas_.line(points, 2, colour);
    canvas_.dot(points.back(), 5, colour);
    draw_start(points.front());
  }

  void draw_start(const Pixel& at) {
    canvas_.dot(at, 8, ink());
    canvas_.dot(at, 5, background());
  }

  void draw_track_key() {
    double right = kWidth - kMargin;
    constexpr size_t kMostInTheKey = 5;
    for (size_t i = tracks_.size() > kMostInTheKey ? 0 : tracks_.size(); i-- > 0;) {
      right -= canvas_.text({right, 86}, tracks_[i].label, 17, faint_ink(), 1) + 10;
      canvas_.line(std::array{Pixel(right - 28, 80), Pixel(right, 80)}, 2.5,
                   track_colour(tracks_, i));
      right -= 56;
    }
    draw_start({right - canvas_.text({right, 86}, "start", 17, faint_ink(), 1) - 16, 80});
  }

  void draw_height_key() {
    constexpr int kLength = 240;
    const double y = bottom_ + kFooter / 2;
    double right = kWidth - kMargin;
    right -= canvas_.text({right, y + 6}, fmt::format("{:.1f} m", high_), 17, faint_ink(), 1) + 10;
    canvas_.image({right - kLength, y - 6}, {kLength, 12}, {kLength, 1},
                  [](int column, int) { return height_colour(column / (kLength - 1.0)); });
    canvas_.text({right - kLength - 10, y + 6}, fmt::format("height  {:.1f}", low_), 17,
                 faint_ink(), 1);
  }

  void draw_scale_bar() {
    const double longest = 300 / scale_;
    double length = std::pow(10, std::floor(std::log10(longest)));
    length *= longest >= 5 * length ? 5 : (longest >= 2 * length ? 2 : 1);
    const double y = bottom_ + kFooter / 2;
    const double right = kMargin + length * scale_;
    canvas_.line(std::array{Pixel(kMargin, y - 4), Pixel(kMargin, y + 4), Pixel(right, y + 4),
                            Pixel(right, y - 4)},
                 2, faint_ink());
    canvas_.text({right + 12, y + 6}, fmt::format("{:g} m", length), 17, faint_ink());
  }

  MapViews views_;
  const std::vector<Track>& tracks_;
  std::span<const Landmark> landmarks_;
  bool has_map_;
  Vector3 extent_;
  double scale_;  // pixels a metre
  bool has_side_;
  double side_top_;
  double bottom_;
  Canvas canvas_;
  double low_ = 0;
  double high_ = 0;
};

}  // namespace

uint32_t teammate_colour(size_t number) {
  constexpr std::array<uint32_t, 7> kColours{0xff9f1c, 0xffffff, 0xe0629a, 0xffe45e,
                                             0xb79cff, 0xff5d5d, 0xb9f25d};
  return kColours[number % kColours.size()];
}

std::string map_picture(const Octree& map, const std::vector<Track>& tracks,
                        std::span<const Landmark> landmarks, const std::string& title,
                        const std::string& caption) {
  return Picture(map, tracks, landmarks).draw(title, caption);
}

}  // namespace cenote
