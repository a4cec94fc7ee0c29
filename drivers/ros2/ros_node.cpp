#include "cenote/drivers/ros2/ros_node.hpp"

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

auto policies_with(const std::string& user_data) {
  std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> policies(dds_create_qos(), dds_delete_qos);
  if (!user_data.empty()) dds_qset_userdata(policies.get(), user_data.data(), user_data.size());
  return policies;
}

auto policies_of(const Channel& channel) {
  const Qos& qos = channel.qos;
  auto policies = policies_with(user_data_for(channel.type));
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

// Calls `visit` with the handle of each of the others' endpoints that has come or gone, and with
// its channel unless it has gone.
template <typename Visit>
void take_discoveries(dds_entity_t reader, dds_entity_t participant, Visit&& visit) {
  dds_instance_handle_t own = 0;
  dds_get_instance_handle(participant, &own);
  dds_sample_info_t info;
  for (void* sample = nullptr; dds_take(reader, &sample, &info, 1, 1) > 0; sample = nullptr) {
    const auto& endpoint = *static_cast<const dds_builtintopic_endpoint_t*>(sample);
    const bool is_there = info.valid_data && info.instance_state == DDS_IST_ALIVE &&
                          endpoint.participant_instance_handle != own;
    visit(info.instance_handle, is_there ? channel_of(endpoint) : std::nullopt);
    dds_return_loan(reader, &sample, 1);
  }
}

// Also drops deleted entities from the list.
std::vector<Guid> guids_of(std::vector<dds_entity_t>& entities) {
  std::vector<Guid> guids;
  std::erase_if(entities, [&](dds_entity_t entity) {
    dds_guid_t guid;
    if (dds_get_guid(entity, &guid) != DDS_RETCODE_OK) return true;
    guids.push_back(std::to_array(guid.v));
    return false;
  });
  return guids;
}

}  // namespace

Endpoint::~Endpoint() {
  if (entity_ != 0) dds_delete(entity_);
}

void Endpoint::write(const std::string& cdr) const { dds_write(entity_, &cdr); }

void Endpoint::flush(double seconds) const {
  if (is_open()) dds_wait_for_acks(entity_, duration_of(seconds));
}

std::vector<Message> Endpoint::take() const {
  std::vector<Message> messages;
  ddsi_serdata* sample = nullptr;
  for (dds_sample_info_t info; dds_takecdr(entity_, &sample, 1, &info, DDS_ANY_STATE) > 0;) {
    const std::shared_ptr<const std::string> bytes = bytes_of_sample(sample);
    if (info.valid_data) messages.push_back({bytes, *bytes, Encoding::cdr, node_time()});
  }
  return messages;
}

RosNode::RosNode(const Network& network, const std::string& name)
    : domain_(made(dds_create_domain(domain_of(network), cyclone_config_of(network).c_str()),
                   network.is_loopback() ? "the loopback network" : "--interface or --peers")) {
  if (network.is_loopback()) confine_udp_to_loopback();
  participant_ =
      made(dds_create_participant(domain_of(network),
                                  policies_with(name.empty() ? "" : "enclave=/;").get(), nullptr),
           "the participant");
  waitset_ = made(dds_create_waitset(participant_), "the participant");
  offers_ =
      made(dds_create_reader(participant_, DDS_BUILTIN_TOPIC_DCPSPUBLICATION, nullptr, nullptr),
           "the participant");
  requests_ =
      made(dds_create_reader(participant_, DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION, nullptr, nullptr),
           "the participant");
  if (name.empty()) return;
  info_.name = name.starts_with('/') ? name : "/" + name;
  graph_out_ = advertise({kGraphTopic, kGraphType, {.depth = 1, .is_latched = true}});
  graph_in_ = subscribe({kGraphTopic, kGraphType, {.depth = 100, .is_latched = true}});
  readers_.clear();
  writers_.clear();
  // The layout of that message is learnt from the peers, if any answer by then.
  graph_due_ = node_time() + duration_of(0.5);
}

RosNode::~RosNode() {
  graph_out_ = Endpoint();
  graph_in_ = Endpoint();
  dds_delete(domain_);
}

dds_entity_t RosNode::topic_for(const Channel& channel) {
  std::string type = channel.type + "_";
  ddsi_sertype* raw = new_raw_type(type.replace(type.find('/'), 1, kDdsInfix));
  const std::string name = channel.type == kGraphType
                               ? channel.topic
                               : (channel.topic.starts_with('/') ? "rt" : "rt/") + channel.topic;
  return made(dds_create_topic_sertype(participant_, name.c_str(), &raw, nullptr, nullptr, nullptr),
              "the topic " + in_quotes(channel.topic));
}

Endpoint RosNode::advertise(const Channel& channel) {
  return Endpoint(writers_.emplace_back(
      made(dds_create_writer(participant_, topic_for(channel), policies_of(channel).get(), nullptr),
           channel.topic)));
}

Endpoint RosNode::subscribe(const Channel& channel) {
  const dds_entity_t reader =
      made(dds_create_reader(participant_, topic_for(channel), policies_of(channel).get(), nullptr),
           channel.topic);
  dds_set_status_mask(reader, DDS_DATA_AVAILABLE_STATUS);
  dds_waitset_attach(waitset_, reader, 0);
  return Endpoint(readers_.emplace_back(reader));
}

std::vector<Channel> RosNode::new_offers() {
  std::vector<Channel> offers;
  take_discoveries(offers_, participant_, [&](uint64_t, const std::optional<Channel>& channel) {
    if (channel) offers.push_back(*channel);
  });
  return offers;
}

std::set<std::string> RosNode::types_subscribed_on(const std::string& topic) {
  take_discoveries(requests_, participant_,
                   [&](uint64_t handle, const std::optional<Channel>& channel) {
                     subscriptions_.erase(handle);
                     if (channel) subscriptions_[handle] = *channel;
                   });
  std::set<std::string> types;
  for (const auto& [handle, channel] : subscriptions_) {
    if (channel.topic == topic || channel.topic == "/" + topic) types.insert(channel.type);
  }
  return types;
}

void RosNode::update_graph() {
  if (!graph_out_.is_open()) return;
  std::vector<dds_entity_t> participant{participant_};
  NodeInfo info{info_.name, guids_of(participant).at(0), guids_of(readers_), guids_of(writers_),
                info_.has_long_ids};
  for (const Message& message : graph_in_.take())
    info.has_long_ids = has_long_ids(message).value_or(info.has_long_ids);
  if (node_time() < graph_due_) {
    info_.has_long_ids = info.has_long_ids;
  } else if (info != info_) {
    graph_out_.write(encode_node_info(info_ = info));
  }
}

void RosNode::wait(double seconds) {
  update_graph();
  dds_waitset_wait(waitset_, nullptr, 0, duration_of(seconds));
}

}  // namespace cenote
