#include "cenote/tools/report/canvas.hpp"

#include <cairo.h>

#include <numbers>
#include <vector>

namespace cenote {

struct Canvas::Cairo {
  std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface;
  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context;

  cairo_t* with(const Colour& colour, double opacity = 1) const {
    cairo_set_source_rgba(context.get(), colour[0], colour[1], colour[2], opacity);
    return context.get();
  }
};

Canvas::Canvas(int width, int height, const Colour& background) {
  cairo_surface_t* surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
  cairo_ = std::make_unique<Cairo>(
      Cairo{{surface, cairo_surface_destroy}, {cairo_create(surface), cairo_destroy}});
  cairo_t* context = cairo_->with(background);
  cairo_paint(context);
  cairo_set_line_join(context, CAIRO_LINE_JOIN_ROUND);
  cairo_set_line_cap(context, CAIRO_LINE_CAP_ROUND);
  cairo_select_font_face(context, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
}

Canvas::~Canvas() = default;

void Canvas::image(const Pixel& top_left, const Pixel& size, const Eigen::Vector2i& cells,
                   const std::function<Colour(int, int)>& colour_at) {
  std::vector<uint32_t> pixels;
  for (int row = cells.y() - 1; row >= 0; --row) {
    for (int column = 0; column < cells.x(); ++column) {
      const Eigen::Array3i bytes =
          (colour_at(column, row).array().max(0).min(1) * 255).round().cast<int>();
      pixels.push_back(bytes[0] << 16 | bytes[1] << 8 | bytes[2]);
    }
  }
  cairo_surface_t* source =
      cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(pixels.data()),
                                          CAIRO_FORMAT_RGB24, cells.x(), cells.y(), 4 * cells.x());
  cairo_t* context = cairo_->context.get();
  cairo_save(context);
  cairo_translate(context, top_left.x(), top_left.y());
  cairo_scale(context, size.x() / cells.x(), size.y() / cells.y());
  cairo_set_source_surface(context, source, 0, 0);
  cairo_pattern_set_extend(cairo_get_source(context), CAIRO_EXTEND_PAD);
  cairo_rectangle(context, 0, 0, cells.x(), cells.y());
  cairo_fill(context);
  cairo_restore(context);
  cairo_surface_destroy(source);
}

void Canvas::line(std::span<const Pixel> points, double width, const Colour& colour,
                  double opacity) {
  cairo_t* context = cairo_->with(colour, opacity);
  cairo_new_path(context);
  for (const Pixel& point : points) cairo_line_to(context, point.x(), point.y());
  cairo_set_line_width(context, width);
  cairo_stroke(context);
}

void Canvas::dot(const Pixel& centre, double radius, const Colour& colour) {
  cairo_t* context = cairo_->with(colour);
  cairo_new_path(context);
  cairo_arc(context, centre.x(), centre.y(), radius, 0, 2 * std::numbers::pi);
  cairo_fill(context);
}

double Canvas::text(const Pixel& at, const std::string& words, double size, const Colour& colour,
                    double anchor) {
  // Cairo gives up on a context for good if it is handed bytes that are not UTF-8, as a file's name
  // may be, so the text is measured on a spare one first.
  cairo_t* context = cairo_->with(colour);
  cairo_set_font_size(context, size);
  cairo_t* spare = cairo_create(cairo_->surface.get());
  cairo_set_scaled_font(spare, cairo_get_scaled_font(context));
  cairo_text_extents_t extents{};
  cairo_text_extents(spare, words.c_str(), &extents);
  const bool is_drawable = cairo_status(spare) == CAIRO_STATUS_SUCCESS;
  cairo_destroy(spare);
  if (!is_drawable) return 0;
  cairo_move_to(context, at.x() - anchor * extents.x_advance, at.y());
  cairo_show_text(context, words.c_str());
  return extents.x_advance;
}

void Canvas::clipped(const Pixel& top_left, const Pixel& size, const std::function<void()>& draw) {
  cairo_t* context = cairo_->context.get();
  cairo_new_path(context);
  cairo_rectangle(context, top_left.x(), top_left.y(), size.x(), size.y());
  cairo_clip(context);
  draw();
  cairo_reset_clip(context);
}

std::string Canvas::png() const {
  std::string bytes;
  const auto collect = [](void* into, const unsigned char* data, unsigned length) {
    static_cast<std::string*>(into)->append(reinterpret_cast<const char*>(data), length);
    return CAIRO_STATUS_SUCCESS;
  };
  const cairo_status_t status =
      cairo_surface_write_to_png_stream(cairo_->surface.get(), collect, &bytes);
  if (status != CAIRO_STATUS_SUCCESS) throw std::runtime_error(cairo_status_to_string(status));
  return bytes;
}

}  // namespace cenote
