#include "cenote/core/internal/fields.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

void check_range(const Field& field, double number) {
  if (number >= field.lowest && number <= field.highest) return;
  throw InputError(field.key, fmt::format("{} is outside the range from {} to {}", number,
                                          field.lowest, field.highest));
}

}  // namespace

void validate(const Fields& fields) {
  for (const Field& field : fields) {
    if (const auto* whole = std::get_if<int*>(&field.value)) check_range(field, **whole);
    if (const auto* real = std::get_if<double*>(&field.value)) check_range(field, **real);
    if (const auto* list = std::get_if<std::vector<double>*>(&field.value)) {
      for (const double number : **list) check_range(field, number);
    }
  }
}

}  // namespace cenote
