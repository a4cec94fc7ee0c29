#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include "cenote/drivers/vision/image_processing.hpp"

namespace cenote {
namespace {

// OpenCV's matrices have no read-only kind, but nothing here writes to this one.
cv::Mat view_of(const BrightnessImage& image) {
  return {image.height(), image.width, CV_8U, const_cast<uint8_t*>(image.values.data())};
}

}  // namespace

void require_opencv() {}

Pixels find_corners(const BrightnessImage& image, std::span<const Eigen::Vector2f> taken, int count,
                    int spacing) {
  constexpr double kLeastQuality = 0.01;  // of the best corner's
  if (count <= 0 || image.values.empty()) return {};
  cv::Mat open(image.height(), image.width, CV_8U, cv::Scalar(255));
  for (const Eigen::Vector2f& each : taken)
    cv::circle(open, cv::Point2f(each.x(), each.y()), spacing, cv::Scalar(0), cv::FILLED);
  std::vector<cv::Point2f> corners;
  cv::goodFeaturesToTrack(view_of(image), corners, count, kLeastQuality, spacing, open);
  Pixels found;
  for (const cv::Point2f& each : corners) found.emplace_back(each.x, each.y);
  return found;
}

std::vector<std::optional<Eigen::Vector2f>> follow_pixels(const BrightnessImage& before,
                                                          const BrightnessImage& after,
                                                          std::span<const Eigen::Vector2f> pixels) {
  constexpr double kMostMiss = 0.5;  // pixels, there and back
  std::vector<std::optional<Eigen::Vector2f>> found(pixels.size());
  if (pixels.empty() || before.width != after.width || before.height() != after.height())
    return found;
  std::vector<cv::Point2f> from;
  for (const Eigen::Vector2f& each : pixels) from.emplace_back(each.x(), each.y());
  std::vector<cv::Point2f> to;
  std::vector<cv::Point2f> back;
  std::vector<uint8_t> went;
  std::vector<uint8_t> returned;
  cv::calcOpticalFlowPyrLK(view_of(before), view_of(after), from, to, went, cv::noArray());
  cv::calcOpticalFlowPyrLK(view_of(after), view_of(before), to, back, returned, cv::noArray());
  const cv::Rect2f frame(0, 0, static_cast<float>(after.width - 1),
                         static_cast<float>(after.height() - 1));
  for (size_t i = 0; i < found.size(); ++i) {
    if (went[i] != 0 && returned[i] != 0 && cv::norm(back[i] - from[i]) < kMostMiss &&
        frame.contains(to[i]))
      found[i].emplace(to[i].x, to[i].y);
  }
  return found;
}

BrightnessImage find_edges(const BrightnessImage& image) {
  constexpr double kWeakest = 40;  // Sobel's gradient is four times a step in brightness.
  cv::Mat smooth;
  cv::GaussianBlur(view_of(image), smooth, {}, 1);
  cv::Mat edges;
  cv::Canny(smooth, edges, kWeakest, 2 * kWeakest, 3, true);
  return {image.width, {edges.datastart, edges.dataend}};
}

Eigen::ArrayXXf distances_from_edges(const BrightnessImage& edges) {
  cv::Mat distances;
  cv::distanceTransform(view_of(edges) < 128, distances, cv::DIST_L2, cv::DIST_MASK_PRECISE);
  return Eigen::ArrayXXf::Map(distances.ptr<float>(), edges.width, edges.height());
}

}  // namespace cenote
