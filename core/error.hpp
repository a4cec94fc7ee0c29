#pragma once

#include <stdexcept>
#include <string>

namespace cenote {

/// Bad input or usage. The message names the file or setting, the place and the cause.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message) : std::runtime_error(message) {}
  InputError(const std::string& place, const std::string& cause)
      : std::runtime_error(place + ": " + cause) {}
};

}  // namespace cenote
