#pragma once

#include <cstdio>
#include <exception>

#include "cenote/core/error.hpp"

namespace cenote {

constexpr int kExitDone = 0;
constexpr int kExitFailed = 1;
constexpr int kExitBadInput = 2;

/// Runs a program's body, and turns what it throws into a message and an exit status.
template <typename Body>
int exit_status_of(Body&& body) noexcept {
  try {
    return body();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return dynamic_cast<const InputError*>(&error) != nullptr ? kExitBadInput : kExitFailed;
  }
}

}  // namespace cenote
