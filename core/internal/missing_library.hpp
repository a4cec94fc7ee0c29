#pragma once

#include "cenote/core/error.hpp"

namespace cenote {

/// The input needs an optional library, or a part of Cenote, that this build lacks.
class MissingLibrary : public InputError {
 public:
  /// `name` is as `./run add` takes it.
  MissingLibrary(const std::string& need, const char* name)
      : InputError(need + ", which this build lacks; `./run add " + name + "` adds it"),
        name_(name) {}
  MissingLibrary(const InputError& cause, const char* name) : InputError(cause), name_(name) {}

  const char* name() const { return name_; }

 private:
  const char* name_;
};

}  // namespace cenote
