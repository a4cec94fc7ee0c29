#pragma once

#include <Eigen/Core>
#include <functional>
#include <memory>
#include <span>
#include <string>

namespace cenote {

using Colour = Eigen::Vector3d;  ///< red, green and blue, from 0 to 1
using Pixel = Eigen::Vector2d;   ///< from the top left

/// Anti-aliased drawing into an image, through Cairo.
class Canvas {
 public:
  Canvas(int width, int height, const Colour& background);
  ~Canvas();

  /// Stretches a grid of colours, row 0 at the bottom, over a rectangle.
  void image(const Pixel& top_left, const Pixel& size, const Eigen::Vector2i& cells,
             const std::function<Colour(int column, int row)>& colour_at);
  void line(std::span<const Pixel> points, double width, const Colour& colour, double opacity = 1);
  void dot(const Pixel& centre, double radius, const Colour& colour);
  /// `anchor` is 0 for text that starts at `at` and 1 for text that ends there. Returns its width.
  double text(const Pixel& at, const std::string& words, double size, const Colour& colour,
              double anchor = 0);
  /// Confines all drawing that `draw` does to a rectangle.
  void clipped(const Pixel& top_left, const Pixel& size, const std::function<void()>& draw);

  std::string png() const;

 private:
  struct Cairo;
  std::unique_ptr<Cairo> cairo_;
};

}  // namespace cenote
