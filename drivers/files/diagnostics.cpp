#include "cenote/drivers/files/diagnostics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

namespace cenote {
namespace {

struct Said {
  std::mutex mutex;
  Fact::Sentences warnings;
  Fact::Sentences notes;
};

Said& said() {
  static Said all;
  return all;
}

// Returns whether the sentence is new.
bool keep(Fact::Sentences& kept, const std::string& sentence) {
  constexpr size_t kMostKept = 100;
  const std::lock_guard lock(said().mutex);
  if (std::ranges::count(kept, sentence) > 0) return false;
  if (kept.size() < kMostKept) kept.push_back(sentence);
  return true;
}

}  // namespace

void warn(const std::string& sentence) {
  keep(said().warnings, sentence);
  fmt::print(stderr, "warning: {}\n", sentence);
}

void warn_once(const std::string& sentence) {
  if (keep(said().warnings, sentence)) fmt::print(stderr, "warning: {}\n", sentence);
}

void note(const std::string& sentence) {
  if (keep(said().notes, sentence)) fmt::print(stderr, "{}\n", sentence);
}

Facts diagnostics() {
  const std::lock_guard lock(said().mutex);
  return {{"warnings", said().warnings}, {"notes", said().notes}};
}

void forget_diagnostics() {
  const std::lock_guard lock(said().mutex);
  said().warnings.clear();
  said().notes.clear();
}

}  // namespace cenote
