#include "cenote/team/internal/coordination/instructions.hpp"

#include "cenote/core/error.hpp"

namespace cenote::team {
namespace {

void transfer_instructed(Archive& archive, Order& order) {
  archive(order.robot, order.number, order.text, order.island);
}

void transfer_instructed(Archive& archive, SubmapLead& body) {
  constexpr double kFarthest = 1e4;  // m
  auto& [shape, route, travelled, speed, chain_share, chain_rate, has_ended] = body.lead;
  archive.choice(shape, Formation::chain);
  archive(body.submap, travelled, speed, chain_share, chain_rate, has_ended);
  archive.each(route, [&](Vector3& point) {
    Point brief = archive.is_loading() ? Point::Zero() : Point(point.cast<float>());
    archive(brief);
    point = brief.cast<double>();
    archive.require(point.norm() < kFarthest, "a route");
  });
  archive.require(!route.empty() &&
                      Eigen::Vector4d(travelled, speed, chain_share, chain_rate).norm() < kFarthest,
                  "a formation");
}

void transfer_instruction(Archive& archive, Instruction& instruction) {
  archive(instruction.sender, instruction.count, instruction.recipients);
  transfer_any(archive, instruction.body, [&](auto& body) { transfer_instructed(archive, body); });
}

}  // namespace

Signed Signer::signed_for(std::vector<MemberId> recipients, std::variant<Order, SubmapLead> body) {
  Instruction instruction{sender_, ++count_, std::move(recipients), std::move(body)};
  std::string bytes = bytes_of([&](Archive& out) { transfer_instruction(out, instruction); });
  const TeamKey::Tag tag = key_.tag_of(bytes);
  return {std::move(bytes), tag};
}

Instruction unverified(const Signed& message) {
  Instruction instruction;
  read_from(message.instruction, "a command",
            [&](Archive& in) { transfer_instruction(in, instruction); });
  return instruction;
}

void Verifier::verify(const Signed& message) {
  if (!key_.has_made(message.tag, message.instruction))
    throw InputError("it is not signed with this robot's key");
  const Instruction instruction = unverified(message);
  if (std::ranges::count(instruction.recipients, recipient_) == 0)
    throw InputError("it was replayed from before this robot started");
  uint64_t& highest = counts_[instruction.sender];
  if (instruction.count <= highest) throw InputError("it was replayed");
  highest = instruction.count;
}

}  // namespace cenote::team
