#include "cenote/drivers/ros2/ros_node.hpp"

#include <chrono>

#include <dds/dds.h>
#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/ros2/raw_type.hpp"

namespace cenote {
namespace {

constexpr std::string_view kDdsInfix = "::msg::dds_::";

dds_entity_t made(dds_entity_t entity, const std::string& what) {
  if (entity < 0) throw InputError(what, fmt::format("DDS refused it: {}", dds_strretcode(entity)));
  return entity;
}

dds_duration_t duration_of(double seconds) { return std::llround(std::max(seconds, 0.0) * 1e9); }

auto policies_of(const Qos& qos) {
  std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> policies(dds_create_qos(), dds_delete_qos);
  dds_qset_history(policies.get(), DDS_HISTORY_KEEP_LAST, qos.depth);
  dds_qset_reliability(policies.get(),
                       qos.is_reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT, 0);
  dds_qset_durability(policies.get(),
                      qos.is_latched ? DDS_DURABILITY_TRANSIENT_LOCAL : DDS_DURABILITY_VOLATILE);
  dds_qset_ignorelocal(policies.get(), DDS_IGNORELOCAL_PARTICIPANT);
  return policies;
}

std::optional<Channel> channel_of(const dds_builtintopic_endpoint_t& publisher) {
  const std::string topic = publisher.topic_name;
  std::string type = publisher.type_name;
  const size_t infix = type.find(kDdsInfix);
  if (!topic.starts_with("rt/") || infix == std::string::npos || !type.ends_with('_'))
    return std::nullopt;
  type.pop_back();
  type.erase(infix, kDdsInfix.size() - 1)[infix] = '/';
  dds_reliability_kind_t reliability = DDS_RELIABILITY_RELIABLE;
  dds_durability_kind_t durability = DDS_DURABILITY_VOLATILE;
  dds_qget_reliability(publisher.qos, &reliability, nullptr);
  dds_qget_durability(publisher.qos, &durability);
  return Channel{topic.substr(2),
                 type,
                 {.is_reliable = reliability == DDS_RELIABILITY_RELIABLE,
                  .is_latched = durability != DDS_DURABILITY_VOLATILE}};
}

}  // namespace

Nanoseconds node_time() {
  const auto now = []<typename Clock>(Clock) {
    return std::chrono::nanoseconds(Clock::now().time_since_epoch()).count();
  };
  static const Nanoseconds offset =
      now(std::chrono::system_clock()) - now(std::chrono::steady_clock());
  return offset + now(std::chrono::steady_clock());
}

Endpoint::~Endpoint() {
  if (entity_ != 0) dds_delete(entity_);
}

void Endpoint::write(const std::string& cdr) const { dds_write(entity_, &cdr); }

void Endpoint::flush(double seconds) const { dds_wait_for_acks(entity_, duration_of(seconds)); }

std::vector<Message> Endpoint::take() const {
  std::vector<Message> messages;
  ddsi_serdata* sample = nullptr;
  for (dds_sample_info_t info; dds_takecdr(entity_, &sample, 1, &info, DDS_ANY_STATE) > 0;) {
    const std::shared_ptr<const std::string> bytes = bytes_of_sample(sample);
    if (info.valid_data) messages.push_back({bytes, *bytes, Encoding::cdr, node_time()});
  }
  return messages;
}

RosNode::RosNode(const Network& network)
    : domain_(made(dds_create_domain(domain_of(network), cyclone_config_of(network).c_str()),
                   network.is_loopback() ? "the loopback network" : "--interface or --peers")) {
  if (network.is_loopback()) confine_udp_to_loopback();
  participant_ =
      made(dds_create_participant(domain_of(network), nullptr, nullptr), "the participant");
  waitset_ = made(dds_create_waitset(participant_), "the participant");
  offers_ =
      made(dds_create_reader(participant_, DDS_BUILTIN_TOPIC_DCPSPUBLICATION, nullptr, nullptr),
           "the participant");
}

RosNode::~RosNode() { dds_delete(domain_); }

dds_entity_t RosNode::topic_for(const Channel& channel) {
  std::string type = channel.type + "_";
  ddsi_sertype* raw = new_raw_type(type.replace(type.find('/'), 1, kDdsInfix));
  const std::string name = (channel.topic.starts_with('/') ? "rt" : "rt/") + channel.topic;
  return made(dds_create_topic_sertype(participant_, name.c_str(), &raw, nullptr, nullptr, nullptr),
              "the topic " + in_quotes(channel.topic));
}

Endpoint RosNode::advertise(const Channel& channel) {
  return Endpoint(made(
      dds_create_writer(participant_, topic_for(channel), policies_of(channel.qos).get(), nullptr),
      channel.topic));
}

Endpoint RosNode::subscribe(const Channel& channel) {
  const dds_entity_t reader = made(
      dds_create_reader(participant_, topic_for(channel), policies_of(channel.qos).get(), nullptr),
      channel.topic);
  dds_set_status_mask(reader, DDS_DATA_AVAILABLE_STATUS);
  dds_waitset_attach(waitset_, reader, 0);
  return Endpoint(reader);
}

std::vector<Channel> RosNode::new_offers() {
  dds_instance_handle_t own = 0;
  dds_get_instance_handle(participant_, &own);
  std::vector<Channel> offers;
  dds_sample_info_t info;
  for (void* sample = nullptr; dds_take(offers_, &sample, &info, 1, 1) > 0; sample = nullptr) {
    const auto& publisher = *static_cast<const dds_builtintopic_endpoint_t*>(sample);
    if (info.valid_data && info.instance_state == DDS_IST_ALIVE &&
        publisher.participant_instance_handle != own) {
      if (std::optional<Channel> channel = channel_of(publisher))
        offers.push_back(*std::move(channel));
    }
    dds_return_loan(offers_, &sample, 1);
  }
  return offers;
}

void RosNode::wait(double seconds) const {
  dds_waitset_wait(waitset_, nullptr, 0, duration_of(seconds));
}

}  // namespace cenote
