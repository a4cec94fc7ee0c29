#pragma once

#include <csignal>

namespace cenote {

/// While one exists, Ctrl-C and SIGTERM only raise a flag, so that a run can write its results.
class Interruption {
 public:
  Interruption() : old_int_(std::signal(SIGINT, raise)), old_term_(std::signal(SIGTERM, raise)) {
    raised_ = 0;
  }
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption() {
    std::signal(SIGINT, old_int_);
    std::signal(SIGTERM, old_term_);
  }

  static bool is_requested() { return raised_ != 0; }

 private:
  static void raise(int /*signal*/) { raised_ = 1; }

  static inline volatile std::sig_atomic_t raised_ = 0;
  void (*old_int_)(int);
  void (*old_term_)(int);
};

}  // namespace cenote
