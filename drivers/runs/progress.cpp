#include "cenote/drivers/runs/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace cenote {

Progress::Progress() : is_terminal_(isatty(STDERR_FILENO) == 1) {}

Progress::~Progress() {
  if (is_terminal_ && times_shown_ > 0) std::fputs("\r\x1b[K", stderr);
}

bool Progress::is_due() const { return since_shown_.seconds() > (is_terminal_ ? 0.1 : 5); }

void Progress::show(std::optional<double> fraction, const std::string& text) {
  constexpr int kCells = 20;
  std::string bar;
  for (int cell = 0; cell < kCells; ++cell) {
    const bool lit = fraction ? cell + 0.5 < *fraction * kCells
                              : (cell + kCells - times_shown_ % kCells) % kCells < 4;
    bar += lit ? '#' : '.';
  }
  fmt::print(stderr, "{}[{}] {}{}", is_terminal_ ? "\r" : "", bar, text,
             is_terminal_ ? "\x1b[K" : "\n");
  since_shown_ = {};
  ++times_shown_;
}

}  // namespace cenote
