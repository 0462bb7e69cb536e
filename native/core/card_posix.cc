#include <dirent.h>
#include <fcntl.h>
#include <libdrm/drm.h>
#include <linux/netlink.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cmath>
#include <memory>

#include "core/card.h"

namespace vkp::platform {
namespace {

constexpr unsigned kDrmMajor = 226;

// Returns an errno value.
int askCard(int card, unsigned long request, void* argument) {
  while (ioctl(card, request, argument) < 0) {
    if (errno != EINTR && errno != EAGAIN) return errno;
  }
  return 0;
}

// Only the master may authenticate others, and no client has the number 0.
bool isMaster(int card) {
  drm_auth nobody{};
  return askCard(card, DRM_IOCTL_AUTH_MAGIC, &nobody) == EINVAL;
}

int findMaster(uint32_t minor) {
  const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir("/proc/self/fd"), closedir);
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream
  while (const dirent* entry = folder ? readdir(folder.get()) : nullptr) {
    const auto file = static_cast<int>(strtol(entry->d_name, nullptr, 10));
    struct stat status {};
    if (fstat(file, &status) == 0 && S_ISCHR(status.st_mode) && status.st_rdev == makedev(kDrmMajor, minor) &&
        isMaster(file))
      return file;
  }
  return -1;
}

// Runs a query that fills `items` only if they have room. With none at all, the kernel would probe again.
template <class Item, class Query>
std::vector<Item> askForAll(Query query) {
  for (std::vector<Item> items(1);;) {
    const size_t room = items.size();
    items.resize(query(reinterpret_cast<uintptr_t>(items.data()), static_cast<uint32_t>(room)));
    if (items.size() <= room) return items;
  }
}

}  // namespace

CardState probeCard(const std::string& path) {
  const File card(open(path.c_str(), O_RDWR | O_CLOEXEC));
  if (card.get() < 0) return errno == EACCES || errno == EPERM ? CardState::Forbidden : CardState::Absent;
  return isMaster(card.get()) ? CardState::Free : CardState::Held;
}

Card::Card(uint32_t minor) : descriptor_(findMaster(minor)) {
  if (descriptor_ >= 0) return;
  own_ = File(open(("/dev/dri/card" + std::to_string(minor)).c_str(), O_RDWR | O_CLOEXEC));
  descriptor_ = own_.get();
}

std::vector<uint32_t> Card::connectorIds() const {
  return askForAll<uint32_t>([&](uint64_t address, uint32_t room) {
    drm_mode_card_res found{.connector_id_ptr = address, .count_connectors = room};
    return askCard(descriptor_, DRM_IOCTL_MODE_GETRESOURCES, &found) == 0 ? found.count_connectors : 0;
  });
}

Connector Card::describe(uint32_t id) const {
  drm_mode_get_connector found{};
  const auto modes = askForAll<drm_mode_modeinfo>([&](uint64_t address, uint32_t room) {
    found = {.modes_ptr = address, .count_modes = room, .connector_id = id};
    return askCard(descriptor_, DRM_IOCTL_MODE_GETCONNECTOR, &found) == 0 ? found.count_modes : 0;
  });
  Connector connector{id, found.connector_type, found.connector_type_id};
  for (const drm_mode_modeinfo& mode : modes) {
    const double pixels = 1.0 * mode.htotal * mode.vtotal * std::max<int>(mode.vscan, 1);
    connector.modes.push_back({mode.hdisplay, mode.vdisplay,
                               static_cast<uint32_t>(std::lround(mode.clock * 1e6 / pixels)),
                               (mode.flags & DRM_MODE_FLAG_INTERLACE) != 0});
  }
  return connector;
}

bool Card::refusesCommits(uint32_t connector) const {
  drm_set_client_cap atomic{DRM_CLIENT_CAP_ATOMIC, 1};
  if (askCard(descriptor_, DRM_IOCTL_SET_CLIENT_CAP, &atomic) != 0) return false;
  const uint32_t noProperties = 0;
  drm_mode_atomic commit{.flags = DRM_MODE_ATOMIC_TEST_ONLY,
                         .count_objs = 1,
                         .objs_ptr = reinterpret_cast<uintptr_t>(&connector),
                         .count_props_ptr = reinterpret_cast<uintptr_t>(&noProperties)};
  return askCard(descriptor_, DRM_IOCTL_MODE_ATOMIC, &commit) != 0;
}

// Straight from the kernel, which needs no udev running.
File openUevents() {
  File uevents(socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT));
  const sockaddr_nl kernel{.nl_family = AF_NETLINK, .nl_groups = 1};
  if (uevents.get() < 0 || bind(uevents.get(), reinterpret_cast<const sockaddr*>(&kernel), sizeof kernel) < 0)
    return File();
  return uevents;
}

bool readUevents(const File& uevents) {
  using namespace std::string_view_literals;
  bool found = false;
  std::array<char, 4096> text{};
  for (ssize_t size = 0; (size = read(uevents.get(), text.data(), text.size())) != 0;) {
    // With ENOBUFS, some were dropped.
    if (size < 0 && errno != ENOBUFS) break;
    found = found || size < 0 ||
            std::string_view(text.data(), size).find("\0SUBSYSTEM=drm\0"sv) != std::string_view::npos;
  }
  return found;
}

}  // namespace vkp::platform
