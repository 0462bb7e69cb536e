// The card's parts, as the settings have them.
#include "card.h"

#include <drm_fourcc.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <numeric>
#include <sstream>

namespace kms {
namespace {

constexpr uint32_t kFirstBlob = 1000;

std::string setting(const char* name, const char* otherwise) {
  const char* value = getenv(name);  // NOLINT(concurrency-mt-unsafe): the drivers read theirs likewise
  return value != nullptr ? value : otherwise;
}

std::string inFolder(const char* name) {
  static const auto* const folder = new std::string(setting("KMS_DIR", "/nonexistent"));
  return *folder + "/" + name;
}

std::vector<drm_mode_modeinfo> readModes(const std::string& text) {
  std::vector<drm_mode_modeinfo> modes;
  std::istringstream list(text);
  drm_mode_modeinfo mode{};
  for (char between = 0; list >> mode.hdisplay >> between >> mode.vdisplay >> between >> mode.vrefresh;) {
    const bool interlaced = between == 'i';
    mode.flags = interlaced ? DRM_MODE_FLAG_INTERLACE : 0;
    // Totals that give the rate exactly.
    mode.htotal = (mode.hdisplay / 100 + 2) * 100;
    mode.vtotal = (mode.vdisplay / 10 + 4) * 10;
    mode.clock = mode.htotal * mode.vtotal / 1000 * mode.vrefresh / (interlaced ? 2 : 1);
    mode.hsync_start = mode.hdisplay + 8;
    mode.hsync_end = mode.hdisplay + 40;
    mode.vsync_start = mode.vdisplay + 3;
    mode.vsync_end = mode.vdisplay + 8;
    mode.type = modes.empty() ? DRM_MODE_TYPE_PREFERRED : DRM_MODE_TYPE_DRIVER;
    modes.push_back(mode);
  }
  return modes;
}

// A monitor named Lab. With KMS_HDR it also claims BT.2020 and PQ, up to about 1,000 nits.
std::vector<uint8_t> makeEdid() {
  const bool hdr = !setting("KMS_HDR", "").empty();
  std::vector<uint8_t> edid(256);
  const auto put = [&](int at, std::vector<uint8_t> bytes) {
    std::copy(bytes.begin(), bytes.end(), edid.begin() + at);
  };
  put(0, {0, 255, 255, 255, 255, 255, 255, 0, 0x59, 0x70, 1});
  put(17, {30, 1, 4, 0xb5, 60, 34, 120, 2, 0, 0, 181, 75, 44, 204, 34, 12, 80, 84});
  put(38, std::vector<uint8_t>(16, 1));
  put(57, {0xfc, 0, 'L', 'a', 'b', '\n'});
  put(63, std::vector<uint8_t>(9, ' '));
  edid[75] = edid[93] = edid[111] = 0x10;
  edid[126] = hdr ? 1 : 0;
  put(128, {2, 3, 15, 0, 0xe3, 5, 0x80, 0, 0xe6, 6, 5, 1, 138, 96, 18});
  for (const int block : {0, 128}) edid[block + 127] = -std::accumulate(&edid[block], &edid[block + 127], 0);
  edid.resize(hdr ? 256 : 128);
  return edid;
}

struct Layouts {
  drm_format_modifier_blob head{1, 0, 4, offsetof(Layouts, formats), 1, offsetof(Layouts, linear)};
  uint32_t formats[4]{DRM_FORMAT_XRGB8888, DRM_FORMAT_XRGB2101010, DRM_FORMAT_XBGR2101010,
                      DRM_FORMAT_XBGR16161616F};
  drm_format_modifier linear{.formats = 0b1111};
};

}  // namespace

Card::Card() : outputs(std::stoi(setting("KMS_OUTPUTS", "1"))), origin(now()) {
  const auto edid = makeEdid();
  const Layouts layouts;
  std::vector<std::vector<drm_mode_modeinfo>> lists;
  std::istringstream text(setting("KMS_MODES", "1920x1080@60 1280x720@120"));
  for (std::string list; std::getline(text, list, '|');) lists.push_back(readModes(list));
  modes = lists.back();
  std::istringstream phases(setting("KMS_PHASES", ""));
  for (Output& output : outputs) {
    if (numberOf(output) + 1 < lists.size()) output.modes = lists[numberOf(output)];
    if (Nanos ms = 0; phases >> ms) {
      origin = 0;
      output.phase = ms * 1'000'000;
    }
    output.period = periodOf(modes.at(0));
    output.values[kType] = 1;  // a primary plane
    output.values[kEdid] = addBlob(edid.data(), edid.size());
    output.values[kInFormats] = addBlob(&layouts, sizeof layouts);
  }
}

uint32_t Card::addBlob(const void* data, size_t size) {
  blobs.emplace_back(static_cast<const char*>(data), size);
  return kFirstBlob + blobs.size() - 1;
}

const std::string* Card::findBlob(uint64_t id) const {
  return id - kFirstBlob < blobs.size() ? &blobs[id - kFirstBlob] : nullptr;
}

Output* Card::outputOf(uint32_t id, Kind kind) {
  return id - kind < outputs.size() ? &outputs[id - kind] : nullptr;
}

Card& card() {
  // Never destroyed: a driver's thread may outlive the start of the exit.
  static auto* const one = new Card;
  return *one;
}

Nanos now() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1'000'000'000ULL + time.tv_nsec;
}

Nanos periodOf(const drm_mode_modeinfo& mode) {
  return 1'000'000ULL * mode.htotal * mode.vtotal / mode.clock;
}

bool hasFault(const char* name) { return access(inFolder(name).c_str(), F_OK) == 0; }

bool hasFault(const char* name, const Output& output) {
  return hasFault(std::string(name).append("-").append(std::to_string(card().numberOf(output))).c_str());
}

int openUevents() {
  mkfifo(inFolder("uevents").c_str(), 0600);
  return openat(AT_FDCWD, inFolder("uevents").c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC);
}

void log(const char* format, ...) {
  static const int file =
      openat(AT_FDCWD, inFolder("log").c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
  va_list values;
  va_start(values, format);
  vdprintf(file, format, values);
  va_end(values);
}

}  // namespace kms
