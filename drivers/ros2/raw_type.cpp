#include "cenote/drivers/ros2/raw_type.hpp"

#include <algorithm>
#include <cstring>
#include <span>

#include <dds/ddsi/ddsi_serdata.h>
#include <dds/ddsi/ddsi_sertype.h>
#include <dds/ddsi/q_radmin.h>

namespace cenote {
namespace {

struct RawSample : ddsi_serdata {
  std::string bytes;

  // The wire is read in whole words.
  RawSample(const ddsi_sertype* of_type, ddsi_serdata_kind of_kind, size_t size)
      : ddsi_serdata(), bytes((size + 3) / 4 * 4, '\0') {
    ddsi_serdata_init(this, of_type, of_kind);
  }
};

const std::string& raw_bytes(const ddsi_serdata* sample) {
  return static_cast<const RawSample*>(sample)->bytes;
}

// Fragments may overlap.
ddsi_serdata* from_fragments(const ddsi_sertype* type, ddsi_serdata_kind kind,
                             const nn_rdata* fragment, size_t size) {
  auto* sample = new RawSample(type, kind, size);
  for (; fragment != nullptr; fragment = fragment->nextfrag) {
    const size_t end = std::min<size_t>(fragment->maxp1, size);
    if (fragment->min < end)
      std::memcpy(&sample->bytes[fragment->min],
                  NN_RMSG_PAYLOADOFF(fragment->rmsg, NN_RDATA_PAYLOAD_OFF(fragment)),
                  end - fragment->min);
  }
  return sample;
}

ddsi_serdata* from_pieces(const ddsi_sertype* type, ddsi_serdata_kind kind,
                          ddsrt_msg_iovlen_t count, const ddsrt_iovec_t* pieces, size_t size) {
  auto* sample = new RawSample(type, kind, size);
  size_t done = 0;
  for (const ddsrt_iovec_t& piece : std::span(pieces, count)) {
    const size_t length = std::min<size_t>(piece.iov_len, size - done);
    std::memcpy(&sample->bytes[done], piece.iov_base, length);
    done += length;
  }
  return sample;
}

ddsi_serdata* from_string(const ddsi_sertype* type, ddsi_serdata_kind kind, const void* text) {
  if (kind != SDK_DATA) return new RawSample(type, kind, 4);
  const auto& bytes = *static_cast<const std::string*>(text);
  auto* sample = new RawSample(type, kind, bytes.size());
  std::ranges::copy(bytes, sample->bytes.begin());
  return sample;
}

constexpr ddsi_serdata_ops sample_operations() {
  ddsi_serdata_ops ops{};
  ops.eqkey = [](const ddsi_serdata*, const ddsi_serdata*) { return true; };
  ops.get_size = [](const ddsi_serdata* sample) {
    return static_cast<uint32_t>(raw_bytes(sample).size());
  };
  ops.from_ser = from_fragments;
  ops.from_ser_iov = from_pieces;
  ops.from_keyhash = [](const ddsi_sertype* type, const ddsi_keyhash*) {
    return from_string(type, SDK_KEY, nullptr);
  };
  ops.from_sample = from_string;
  ops.to_ser = [](const ddsi_serdata* sample, size_t offset, size_t size, void* out) {
    raw_bytes(sample).copy(static_cast<char*>(out), size, offset);
  };
  ops.to_ser_ref = [](const ddsi_serdata* sample, size_t offset, size_t size, ddsrt_iovec_t* view) {
    *view = {const_cast<char*>(raw_bytes(sample).data()) + offset, size};
    return ddsi_serdata_ref(sample);
  };
  ops.to_ser_unref = [](ddsi_serdata* sample, const ddsrt_iovec_t*) { ddsi_serdata_unref(sample); };
  ops.to_sample = [](const ddsi_serdata*, void*, void**, void*) { return false; };
  ops.to_untyped = [](const ddsi_serdata* sample) {
    ddsi_serdata* key = from_string(sample->type, SDK_KEY, nullptr);
    key->type = nullptr;
    return key;
  };
  ops.untyped_to_sample = [](const ddsi_sertype*, const ddsi_serdata*, void*, void**, void*) {
    return true;
  };
  ops.free = [](ddsi_serdata* sample) { delete static_cast<RawSample*>(sample); };
  ops.print = [](const ddsi_sertype*, const ddsi_serdata*, char* text, size_t) -> size_t {
    return *text = '\0';
  };
  ops.get_keyhash = [](const ddsi_serdata*, ddsi_keyhash* hash, bool) { *hash = {}; };
  return ops;
}

// Samples are only ever taken as CDR, so Cyclone never allocates any.
constexpr ddsi_sertype_ops type_operations() {
  ddsi_sertype_ops ops{};
  ops.version = ddsi_sertype_v0;
  ops.free = [](ddsi_sertype* type) {
    ddsi_sertype_fini(type);
    delete type;
  };
  ops.zero_samples = [](const ddsi_sertype*, void*, size_t) {};
  ops.realloc_samples = [](void** samples, const ddsi_sertype*, void*, size_t, size_t count) {
    std::fill_n(samples, count, nullptr);
  };
  ops.free_samples = [](const ddsi_sertype*, void**, size_t, dds_free_op_t) {};
  ops.equal = [](const ddsi_sertype*, const ddsi_sertype*) { return true; };
  ops.hash = [](const ddsi_sertype*) { return uint32_t{0}; };
  return ops;
}

}  // namespace

ddsi_sertype* new_raw_type(const std::string& name) {
  static constexpr ddsi_sertype_ops kOfType = type_operations();
  static constexpr ddsi_serdata_ops kOfSample = sample_operations();
  auto* type = new ddsi_sertype();
  ddsi_sertype_init_flags(type, name.c_str(), &kOfType, &kOfSample,
                          DDSI_SERTYPE_FLAG_TOPICKIND_NO_KEY);
  return type;
}

std::shared_ptr<const std::string> bytes_of_sample(ddsi_serdata* sample) {
  return {&raw_bytes(sample), [sample](const std::string*) { ddsi_serdata_unref(sample); }};
}

}  // namespace cenote
