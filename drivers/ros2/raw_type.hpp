#pragma once

#include <memory>
#include <string>

struct ddsi_serdata;
struct ddsi_sertype;

namespace cenote {

/// A DDS type with no key whose samples are `std::string`s of CDR, header included. That lets the
/// code that reads and writes bags do the encoding. Cyclone takes it over with the topic.
ddsi_sertype* new_raw_type(const std::string& name);

/// Takes over one reference to a sample of such a type.
std::shared_ptr<const std::string> bytes_of_sample(ddsi_serdata* sample);

}  // namespace cenote
