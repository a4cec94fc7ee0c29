#pragma once

#include <array>
#include <string>

namespace cenote::team {

/// The secret that all who may steer a team share. It makes and checks HMAC-SHA-512/256 tags.
class TeamKey {
 public:
  using Tag = std::array<unsigned char, 32>;

  /// Takes a key file's bytes. A byte-order mark and any white space around the secret are no part
  /// of it. Throws `InputError`, with `name` as the place, if under 16 bytes are left.
  TeamKey(std::string_view secret, const std::string& name);
  /// The text of a new key file, from the system's random source.
  static std::string new_secret();

  Tag tag_of(std::string_view bytes) const;
  /// It takes the same time however the tag differs.
  bool has_made(const Tag& tag, std::string_view bytes) const;

 private:
  std::array<unsigned char, 32> key_{};
};

}  // namespace cenote::team
