// The ioctls that only ask.
#include <amdgpu_drm.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <numeric>

#include "card.h"

namespace kms {
namespace {

// clang-format off
constexpr const char* kPropertyNames[kPropertyEnd] = {
    "", "DPMS", "EDID", "HDR_OUTPUT_METADATA", "Colorspace", "CRTC_ID", "FB_ID", "type", "IN_FORMATS",
    "SRC_X", "SRC_Y", "SRC_W", "SRC_H", "CRTC_X", "CRTC_Y", "CRTC_W", "CRTC_H", "MODE_ID", "ACTIVE"};
// clang-format on

// Answers one of the kernel's queries that first count, and then fill.
template <class Items>
void give(uint64_t address, uint32_t& count, const Items& items) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): as the kernel has its pointers
  auto* const to = reinterpret_cast<typename Items::value_type*>(address);
  if (address != 0 && count >= items.size()) std::copy(items.begin(), items.end(), to);
  count = items.size();
}

std::vector<uint32_t> run(uint32_t first, size_t count) {
  std::vector<uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

void giveProperties(const Output& output, Kind kind, uint64_t ids, uint64_t values, uint32_t& count) {
  const Property first = kind == kConnector ? kDpms : kind == kPlane ? kCrtcId : kModeId;
  const Property last = kind == kConnector ? kCrtcId : kind == kPlane ? kCrtcH : kActive;
  uint32_t room = count;
  give(ids, room, run(first, last - first + 1));
  give(values, count, std::vector(output.values.begin() + first, output.values.begin() + last + 1));
}

int answer(drm_mode_card_res& out) {
  const size_t count = card().outputs.size();
  give(out.connector_id_ptr, out.count_connectors, run(kConnector, count));
  give(out.encoder_id_ptr, out.count_encoders, run(kEncoder, count));
  give(out.crtc_id_ptr, out.count_crtcs, run(kCrtc, count));
  out.count_fbs = 0;
  out.max_width = out.max_height = 8192;
  return 0;
}

int answer(drm_mode_get_plane_res& out) {
  give(out.plane_id_ptr, out.count_planes, run(kPlane, card().outputs.size()));
  return 0;
}

int answer(drm_mode_get_connector& out) {
  const Output* output = card().outputOf(out.connector_id, kConnector);
  if (output == nullptr) return ENOENT;
  const bool connected = !hasFault("unplug") && !hasFault("off", *output);
  out.connection = connected ? 1 : 2;
  out.encoder_id = kEncoder + card().numberOf(*output);
  out.mm_width = 600;
  out.mm_height = 340;
  out.connector_type = DRM_MODE_CONNECTOR_DisplayPort;
  out.connector_type_id = card().numberOf(*output) + 1;
  const auto& modes = output->modes.empty() ? card().modes : output->modes;
  give(out.modes_ptr, out.count_modes, connected ? modes : std::vector<drm_mode_modeinfo>());
  give(out.encoders_ptr, out.count_encoders, run(out.encoder_id, 1));
  giveProperties(*output, kConnector, out.props_ptr, out.prop_values_ptr, out.count_props);
  return 0;
}

int answer(drm_mode_get_encoder& out) {
  const Output* output = card().outputOf(out.encoder_id, kEncoder);
  if (output == nullptr) return ENOENT;
  out.crtc_id = kCrtc + card().numberOf(*output);
  out.possible_crtcs = 1 << card().numberOf(*output);
  return 0;
}

int answer(drm_mode_crtc& out) {
  const Output* output = card().outputOf(out.crtc_id, kCrtc);
  if (output == nullptr) return ENOENT;
  out.fb_id = output->values[kFbId];
  return 0;
}

int answer(drm_mode_get_plane& out) {
  const Output* output = card().outputOf(out.plane_id, kPlane);
  if (output == nullptr) return ENOENT;
  const std::string& layouts = *card().findBlob(output->values[kInFormats]);
  const auto& head = *reinterpret_cast<const drm_format_modifier_blob*>(layouts.data());
  const auto* formats = reinterpret_cast<const uint32_t*>(layouts.data() + head.formats_offset);
  out.possible_crtcs = 1 << card().numberOf(*output);
  give(out.format_type_ptr, out.count_format_types, std::vector(formats, formats + head.count_formats));
  return 0;
}

int answer(drm_mode_obj_get_properties& out) {
  const auto kind = Kind(out.obj_id / 100 * 100);
  const Output* output = card().outputOf(out.obj_id, kind);
  if (output == nullptr) return ENOENT;
  giveProperties(*output, kind, out.props_ptr, out.prop_values_ptr, out.count_props);
  return 0;
}

int answer(drm_mode_get_property& out) {
  if (out.prop_id == 0 || out.prop_id >= kPropertyEnd) return ENOENT;
  std::vector<drm_mode_property_enum> choices;
  if (out.prop_id == kColorspace) choices = {{0, "Default"}, {9, "BT2020_RGB"}};
  if (out.prop_id == kDpms) choices = {{DRM_MODE_DPMS_ON, "On"}, {DRM_MODE_DPMS_OFF, "Off"}};
  std::strncpy(out.name, kPropertyNames[out.prop_id], sizeof out.name - 1);
  out.count_values = 0;
  out.flags = choices.empty() ? 0 : DRM_MODE_PROP_ENUM;
  give(out.enum_blob_ptr, out.count_enum_blobs, choices);
  return 0;
}

int answer(drm_mode_get_blob& out) {
  const std::string* blob = card().findBlob(out.blob_id);
  if (blob == nullptr) return ENOENT;
  give(out.data, out.length, *blob);
  return 0;
}

int answer(drm_get_cap& out) {
  out.value =
      out.capability == DRM_CAP_TIMESTAMP_MONOTONIC || out.capability == DRM_CAP_ADDFB2_MODIFIERS ? 1 : 0;
  return 0;
}

// RADV asks this before it uses a card.
int answer(drm_amdgpu_info& out) {
  if (out.query != AMDGPU_INFO_ACCEL_WORKING) return EINVAL;
  uint32_t room = 1;
  give(out.return_pointer, room, run(1, 1));
  return 0;
}

}  // namespace

int describe(uint32_t request, void* argument) {
#define ANSWER(name, type) \
  case DRM_IOCTL_##name:   \
    return answer(*static_cast<struct type*>(argument))
  switch (request) {
    ANSWER(AMDGPU_INFO, drm_amdgpu_info);
    ANSWER(GET_CAP, drm_get_cap);
    ANSWER(MODE_GETRESOURCES, drm_mode_card_res);
    ANSWER(MODE_GETPLANERESOURCES, drm_mode_get_plane_res);
    ANSWER(MODE_GETCONNECTOR, drm_mode_get_connector);
    ANSWER(MODE_GETENCODER, drm_mode_get_encoder);
    ANSWER(MODE_GETCRTC, drm_mode_crtc);
    ANSWER(MODE_GETPLANE, drm_mode_get_plane);
    ANSWER(MODE_OBJ_GETPROPERTIES, drm_mode_obj_get_properties);
    ANSWER(MODE_GETPROPERTY, drm_mode_get_property);
    ANSWER(MODE_GETPROPBLOB, drm_mode_get_blob);
    default:
      return kNotMine;
  }
#undef ANSWER
}

}  // namespace kms
