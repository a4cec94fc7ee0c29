#pragma once

namespace cenote {

// Why a closure that was carried as a hypothesis was dropped, as `Closure::refusal` has it.
constexpr const char* kNotBorneOut = "the next scans did not bear it out";
constexpr const char* kContradicted = "later scans contradicted it";
constexpr const char* kUndecided = "no scan told it from a rival place";
constexpr const char* kWithdrawn = "withdrawn when later scans contradicted it";
/// For the closures that were found on the strength of a withdrawn one.
constexpr const char* kFollowedWithdrawn = "it followed from a closure that was withdrawn";

}  // namespace cenote
