// NOLINTBEGIN(readability-convert-member-functions-to-static): they are not so on Linux
#include "core/card.h"

namespace vkp::platform {

CardState probeCard(const std::string& /*path*/) { return CardState::Absent; }

Card::Card(uint32_t /*minor*/) {}
std::vector<uint32_t> Card::connectorIds() const { return {}; }
Connector Card::describe(uint32_t /*id*/) const { return {}; }
bool Card::refusesCommits(uint32_t /*connector*/) const { return false; }

File openUevents() { return File(); }
bool readUevents(const File& /*uevents*/) { return false; }

}  // namespace vkp::platform
// NOLINTEND(readability-convert-member-functions-to-static)
