// A model of a card with displays, at the level of its ioctls, so that libdrm's and Mesa's real display code
// run on it. It draws nothing. Preloaded ahead of Mesa's no-op shim, it is private to one process.
//
// Each output has one connector, encoder, CRTC and primary plane. Flips complete on a fixed grid of
// CLOCK_MONOTONIC. test/rigs/kms.mjs has the settings, the faults and the log's lines.
#pragma once

#include <xf86drm.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace kms {

using Nanos = uint64_t;

// An object's id is its kind plus the number of its output.
enum Kind : uint32_t { kConnector = 100, kEncoder = 200, kCrtc = 300, kPlane = 400 };

// clang-format off
enum Property : uint32_t {
  kDpms = 1, kEdid, kHdrMetadata, kColorspace, kCrtcId, kFbId, kType, kInFormats,
  kSrcX, kSrcY, kSrcW, kSrcH, kCrtcX, kCrtcY, kCrtcW, kCrtcH, kModeId, kActive, kPropertyEnd
};
// clang-format on

struct Output {
  std::vector<drm_mode_modeinfo> modes;  // empty for the card's
  Nanos phase = 0;
  Nanos period = 0;
  Nanos busyUntil = 0;
  std::array<uint64_t, kPropertyEnd> values{};
};

// model_node.cc lets one thread at a time at it.
struct Card {
  Card();
  uint32_t addBlob(const void* data, size_t size);
  const std::string* findBlob(uint64_t id) const;
  // Null if the id is not of that kind, or of no output.
  Output* outputOf(uint32_t id, Kind kind);
  uint32_t numberOf(const Output& output) const { return &output - outputs.data(); }

  std::vector<Output> outputs;
  std::vector<drm_mode_modeinfo> modes;
  std::vector<std::string> blobs;
  Nanos origin;
  uint32_t lastFramebuffer = 0;
  int master = -1;
};

Card& card();
Nanos now();
Nanos periodOf(const drm_mode_modeinfo& mode);
bool hasFault(const char* name);
// One that is named for an output, such as off-2.
bool hasFault(const char* name, const Output& output);
// A pipe in the card's folder, which stands for the kernel's netlink socket.
int openUevents();
__attribute__((format(printf, 1, 2))) void log(const char* format, ...);

// These answer an ioctl with an errno value, or with this if it is not theirs.
constexpr int kNotMine = -1;
int describe(uint32_t request, void* argument);
// `sleep` is for how long the caller must then block.
int change(int file, uint32_t request, void* argument, Nanos& sleep);

// An open card is a timerfd that runs out at its next event. So poll() needs no help, and as on a real card
// no thread of the process is woken to make an event.
size_t readEvents(int file, void* buffer, size_t room);
void forgetEvents(int file);

}  // namespace kms
