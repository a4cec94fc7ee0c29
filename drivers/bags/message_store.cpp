#include "cenote/drivers/bags/message_store.hpp"

#include <fmt/core.h>

#include <zstd.h>
#include "cenote/core/error.hpp"

namespace cenote {
namespace {

std::string unpacked_message(std::string_view packed, const std::string& place) {
  uint64_t size = ZSTD_getFrameContentSize(packed.data(), packed.size());
  if (size >= ZSTD_CONTENTSIZE_ERROR) {
    Unpacker counter(std::string(packed), Codec::zstd);
    std::string block(1 << 17, '\0');
    size = 0;
    for (size_t count = 0; size <= kLargestChunk && (count = counter.read(block)) > 0;)
      size += count;
  }
  if (size > kLargestChunk) throw InputError(place, "unpacks to over the limit of 1 GiB");
  return Unpacker(std::string(packed), Codec::zstd).read_up_to(size);
}

}  // namespace

std::string MessageStore::place_of(size_t topic, size_t index) const {
  return fmt::format("{}: {}, message {}", path().string(), topics()[topic].name, index);
}

Message TopicReader::at(size_t index) {
  if (index < held_.first || index >= held_.first + held_.messages.size()) {
    held_ = {};  // Lets go of the old piece first.
    held_ = store_->slice_with(topic_, index);
  }
  Message message = held_.messages[index - held_.first];
  // ROS 2 can compress each message alone. No CDR message starts as that does.
  if (message.encoding == Encoding::cdr && codec_of(message.data) == Codec::zstd) {
    message.owner = std::make_shared<std::string>(unpacked_message(message.data, place_of(index)));
    message.data = *message.owner;
  }
  return message;
}

}  // namespace cenote
