// The ioctls that change something, and the events that they lead to.
#include <sys/timerfd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include "card.h"

namespace kms {
namespace {

constexpr Nanos kSecond = 1'000'000'000;

struct Event {
  int file;
  uint32_t type;
  uint32_t output;
  uint64_t sequence;
  uint64_t user;
  uint64_t framebuffer;
  Nanos due;
};
// The soonest first.
auto& events = *new std::vector<Event>;

template <class Item>
Item* at(uint64_t address) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): as the kernel has its pointers
  return reinterpret_cast<Item*>(address);
}

auto nextEventOf(int file) {
  return std::find_if(events.begin(), events.end(), [&](const Event& event) { return event.file == file; });
}

void arm(int file, Nanos notBefore = 0) {
  const auto next = nextEventOf(file);
  const Nanos due = next == events.end() ? 0 : std::max(next->due, notBefore);
  const itimerspec timer{.it_value = {time_t(due / kSecond), long(due % kSecond)}};
  timerfd_settime(file, TFD_TIMER_ABSTIME, &timer, nullptr);
}

uint64_t sequenceNow(const Output& output) { return (now() - card().origin - output.phase) / output.period; }
Nanos timeOf(const Output& output, uint64_t sequence) {
  return card().origin + output.phase + sequence * output.period;
}

void queueEvent(int file, const Output& output, uint32_t type, uint64_t sequence, uint64_t user) {
  const Event event{
      file, type, card().numberOf(output), sequence, user, output.values[kFbId], timeOf(output, sequence)};
  events.insert(
      std::find_if(events.begin(), events.end(), [&](const Event& each) { return each.due > event.due; }),
      event);
  arm(file);
}

void flip(int file, Output& output, uint32_t flags, uint64_t user) {
  const uint64_t next = sequenceNow(output) + 1;
  output.busyUntil = timeOf(output, next);
  if ((flags & DRM_MODE_PAGE_FLIP_EVENT) != 0) queueEvent(file, output, DRM_EVENT_FLIP_COMPLETE, next, user);
}

void setPower(Output& output, uint64_t state) {
  if (std::exchange(output.values[kDpms], state) != state)
    log("power output=%u on=%d\n", card().numberOf(output), state == DRM_MODE_DPMS_ON ? 1 : 0);
}

void setMode(Output& output, const drm_mode_modeinfo& mode) {
  output.period = periodOf(mode);
  log("mode output=%u width=%u height=%u period=%lu interlaced=%d\n", card().numberOf(output), mode.hdisplay,
      mode.vdisplay, output.period, (mode.flags & DRM_MODE_FLAG_INTERLACE) != 0 ? 1 : 0);
  setPower(output, DRM_MODE_DPMS_ON);
}

bool isMaster(int file) { return file == card().master && !hasFault("vt-away"); }

// An output that is switched off takes no flip, until a mode is set.
int refusal(int file, const Output* output, bool onlyFlips = false) {
  const bool isDead = output != nullptr &&
                      (hasFault("dead", *output) || (onlyFlips && output->values[kDpms] != DRM_MODE_DPMS_ON));
  const int error = !isMaster(file) ? EACCES : hasFault("reject") || isDead ? EINVAL : 0;
  if (error != 0) log("refused errno=%d\n", error);
  return error;
}

void setProperty(Output& output, uint32_t id, uint64_t value) {
  output.values.at(id) = value;
  const std::string* blob = card().findBlob(value);
  if (id == kModeId && blob != nullptr)
    setMode(output, *reinterpret_cast<const drm_mode_modeinfo*>(blob->data()));
  if (id == kColorspace) log("colorspace output=%u value=%lu\n", card().numberOf(output), value);
  if (id != kHdrMetadata) return;
  const auto hdr = blob == nullptr
                       ? hdr_metadata_infoframe{}
                       : reinterpret_cast<const hdr_output_metadata*>(blob->data())->hdmi_metadata_type1;
  log("hdr output=%u eotf=%u maxNits=%u maxCll=%u maxFall=%u\n", card().numberOf(output), hdr.eotf,
      hdr.max_display_mastering_luminance, hdr.max_cll, hdr.max_fall);
}

int commit(int file, const drm_mode_atomic& request) {
  const uint32_t* objects = at<uint32_t>(request.objs_ptr);
  // libdrm sorts them by id, so the last is the plane.
  Output* output = card().outputOf(objects[request.count_objs - 1], kPlane);
  const bool isTrial = (request.flags & DRM_MODE_ATOMIC_TEST_ONLY) != 0;
  const int refused = refusal(file, output, !isTrial && (request.flags & DRM_MODE_ATOMIC_ALLOW_MODESET) == 0);
  if (refused != 0 || isTrial) return refused;
  if (output == nullptr) return ENOENT;
  if (now() < output->busyUntil) return EBUSY;
  const uint32_t* ids = at<uint32_t>(request.props_ptr);
  const uint64_t* values = at<uint64_t>(request.prop_values_ptr);
  for (uint32_t object = 0; object < request.count_objs; object++) {
    for (uint32_t left = at<uint32_t>(request.count_props_ptr)[object]; left > 0; left--) {
      if (*ids == 0 || *ids >= kPropertyEnd) return ENOENT;
      setProperty(*output, *ids++, *values++);
    }
  }
  flip(file, *output, request.flags, request.user_data);
  return 0;
}

// Mesa 25 uses this and the next in place of commit().
int setCrtc(int file, const drm_mode_crtc& request) {
  Output* output = card().outputOf(request.crtc_id, kCrtc);
  const int refused = output == nullptr ? ENOENT : refusal(file, output);
  if (refused != 0 || request.mode_valid == 0) return refused;
  setMode(*output, request.mode);
  output->values[kFbId] = request.fb_id;
  return 0;
}

int pageFlip(int file, const drm_mode_crtc_page_flip& request) {
  Output* output = card().outputOf(request.crtc_id, kCrtc);
  if (const int refused = output == nullptr ? ENOENT : refusal(file, output, true)) return refused;
  if (now() < output->busyUntil) return EBUSY;
  output->values[kFbId] = request.fb_id;
  flip(file, *output, request.flags, request.user_data);
  return 0;
}

// Removing the buffer on show blanks its output, and blocks until then.
Nanos removeBuffer(uint32_t framebuffer) {
  for (Output& output : card().outputs) {
    if (output.values[kFbId] != framebuffer) continue;
    output.values[kFbId] = 0;
    log("blank output=%u\n", card().numberOf(output));
    return 2 * output.period;
  }
  return 0;
}

int getSequence(drm_crtc_get_sequence& out) {
  const Output* output = card().outputOf(out.crtc_id, kCrtc);
  if (output == nullptr) return ENOENT;
  out.active = 1;
  out.sequence = sequenceNow(*output);
  out.sequence_ns = timeOf(*output, out.sequence);
  return 0;
}

int queueSequence(int file, drm_crtc_queue_sequence& request) {
  const Output* output = card().outputOf(request.crtc_id, kCrtc);
  if (output == nullptr) return ENOENT;
  const uint64_t current = sequenceNow(*output);
  if ((request.flags & DRM_CRTC_SEQUENCE_RELATIVE) != 0) request.sequence += current;
  if (request.sequence <= current)
    request.sequence = current + ((request.flags & DRM_CRTC_SEQUENCE_NEXT_ON_MISS) != 0 ? 1 : 0);
  queueEvent(file, *output, DRM_EVENT_CRTC_SEQUENCE, request.sequence, request.user_data);
  return 0;
}

}  // namespace

int change(int file, uint32_t request, void* argument, Nanos& sleep) {
  Card& one = card();
  switch (request) {
    case DRM_IOCTL_SET_CLIENT_CAP:
    case DRM_IOCTL_GEM_CLOSE:
    case DRM_IOCTL_MODE_DESTROYPROPBLOB:
    case DRM_IOCTL_MODE_CURSOR:
      return 0;
    case DRM_IOCTL_MODE_SETPROPERTY: {
      const auto& property = *static_cast<drm_mode_connector_set_property*>(argument);
      Output* output = one.outputOf(property.connector_id, kConnector);
      if (output == nullptr || !isMaster(file)) return output == nullptr ? ENOENT : EACCES;
      if (property.prop_id == kDpms) setPower(*output, property.value);
      return 0;
    }
    case DRM_IOCTL_AUTH_MAGIC:
      return isMaster(file) ? EINVAL : EACCES;
    case DRM_IOCTL_SET_MASTER:
      if ((one.master >= 0 && one.master != file) || hasFault("vt-away")) return EBUSY;
      one.master = file;
      return 0;
    case DRM_IOCTL_DROP_MASTER:
      if (one.master != file) return EINVAL;
      one.master = -1;
      return 0;
    case DRM_IOCTL_PRIME_FD_TO_HANDLE: {
      auto& buffer = *static_cast<drm_prime_handle*>(argument);
      buffer.handle = buffer.fd;
      return buffer.fd < 0 ? EBADF : 0;
    }
    case DRM_IOCTL_MODE_CREATEPROPBLOB: {
      auto& blob = *static_cast<drm_mode_create_blob*>(argument);
      blob.blob_id = one.addBlob(at<void>(blob.data), blob.length);
      return 0;
    }
    case DRM_IOCTL_MODE_ADDFB2:
      static_cast<drm_mode_fb_cmd2*>(argument)->fb_id = ++one.lastFramebuffer;
      return 0;
    case DRM_IOCTL_MODE_RMFB:
      sleep = removeBuffer(*static_cast<uint32_t*>(argument));
      return 0;
    case DRM_IOCTL_MODE_ATOMIC:
      return commit(file, *static_cast<drm_mode_atomic*>(argument));
    case DRM_IOCTL_MODE_SETCRTC:
      return setCrtc(file, *static_cast<drm_mode_crtc*>(argument));
    case DRM_IOCTL_MODE_PAGE_FLIP:
      return pageFlip(file, *static_cast<drm_mode_crtc_page_flip*>(argument));
    case DRM_IOCTL_CRTC_GET_SEQUENCE:
      return getSequence(*static_cast<drm_crtc_get_sequence*>(argument));
    case DRM_IOCTL_CRTC_QUEUE_SEQUENCE:
      return queueSequence(file, *static_cast<drm_crtc_queue_sequence*>(argument));
    default:
      return kNotMine;
  }
}

size_t readEvents(int file, void* buffer, size_t room) {
  static_assert(sizeof(drm_event_vblank) == sizeof(drm_event_crtc_sequence));
  constexpr uint32_t kSize = sizeof(drm_event_vblank);
  const bool stalled = hasFault("stall");
  size_t used = 0;
  for (; !stalled && used + kSize <= room; used += kSize) {
    const auto event = nextEventOf(file);
    if (event == events.end() || event->due > now()) break;
    const drm_event_vblank flipped{{event->type, kSize},           event->user,
                                   uint32_t(event->due / kSecond), uint32_t(event->due % kSecond / 1000),
                                   uint32_t(event->sequence),      kCrtc + event->output};
    const drm_event_crtc_sequence ticked{
        {event->type, kSize}, event->user, int64_t(event->due), event->sequence};
    const bool isFlip = event->type == DRM_EVENT_FLIP_COMPLETE;
    if (isFlip)
      log("flip output=%u fb=%lu sequence=%lu ns=%lu\n", event->output, event->framebuffer, event->sequence,
          event->due);
    std::memcpy(static_cast<char*>(buffer) + used, isFlip ? static_cast<const void*>(&flipped) : &ticked,
                kSize);
    events.erase(event);
  }
  arm(file, stalled ? now() + kSecond / 200 : 0);
  return used;
}

void forgetEvents(int file) {
  std::erase_if(events, [&](const Event& event) { return event.file == file; });
}

}  // namespace kms
