#include "cenote/team/internal/sharing/team_key.hpp"

#include <sodium.h>

#include "cenote/core/error.hpp"

namespace cenote::team {
namespace {

void start_sodium() {
  if (sodium_init() < 0) throw std::runtime_error("libsodium could not start");
}

const unsigned char* unsigned_data_of(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

}  // namespace

TeamKey::TeamKey(std::string_view secret, const std::string& name) {
  constexpr size_t kShortestSecret = 16;
  constexpr std::string_view kSpace = " \t\r\n";
  if (secret.starts_with("\xef\xbb\xbf")) secret.remove_prefix(3);
  secret.remove_prefix(std::min(secret.find_first_not_of(kSpace), secret.size()));
  secret = secret.substr(0, secret.find_last_not_of(kSpace) + 1);
  if (secret.size() < kShortestSecret)
    throw InputError(name, "a key needs at least 16 bytes; `cenote key FILE` makes one");
  start_sodium();
  crypto_generichash(key_.data(), key_.size(), unsigned_data_of(secret), secret.size(), nullptr, 0);
}

std::string TeamKey::new_secret() {
  start_sodium();
  std::array<unsigned char, 32> bytes{};
  randombytes_buf(bytes.data(), bytes.size());
  std::array<char, 65> digits{};
  return sodium_bin2hex(digits.data(), digits.size(), bytes.data(), bytes.size());
}

TeamKey::Tag TeamKey::tag_of(std::string_view bytes) const {
  Tag tag{};
  crypto_auth(tag.data(), unsigned_data_of(bytes), bytes.size(), key_.data());
  return tag;
}

bool TeamKey::has_made(const Tag& tag, std::string_view bytes) const {
  return crypto_auth_verify(tag.data(), unsigned_data_of(bytes), bytes.size(), key_.data()) == 0;
}

}  // namespace cenote::team
