// What Vulkan does not say of a card that drives displays, from its kernel driver. Windows has none. Any
// thread; all of it may block.
#pragma once

#include <string>
#include <vector>

#include "core/file.h"

namespace vkp::platform {

// Opens a card's device node for a moment, to find out why no display is to be had.
CardState probeCard(const std::string& path);

struct Connector {
  struct Mode {
    uint32_t width;
    uint32_t height;
    uint32_t millihertz;  // of whole frames, as Vulkan has it
    bool interlaced;
  };

  uint32_t id = 0;
  uint32_t type = 0;    // a DRM_MODE_CONNECTOR_* value
  uint32_t number = 0;  // among those of its type
  std::vector<Mode> modes;
};

// Only a card's master may probe its connectors or try a commit. So this borrows the descriptor through which
// the Vulkan driver is master, and else opens the card, which makes it that if nobody is. No swapchain may be
// made on the card while it lasts.
class Card {
 public:
  explicit Card(uint32_t minor);

  // Negative if the card cannot be opened, and it then has no connectors.
  int descriptor() const { return descriptor_; }
  std::vector<uint32_t> connectorIds() const;
  // As of its last probe.
  Connector describe(uint32_t id) const;
  // Whether a trial commit that changes nothing is turned down.
  bool refusesCommits(uint32_t connector) const;

 private:
  File own_;
  int descriptor_ = -1;
};

// The kernel's news of devices. It is negative where that is not to be had.
File openUevents();
// Takes all that has come, without blocking, and says whether any may be about displays.
bool readUevents(const File& uevents);

}  // namespace vkp::platform
