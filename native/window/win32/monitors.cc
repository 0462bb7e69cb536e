#include "window/win32/monitors.h"

#include <shellscalingapi.h>

#include <map>

#include "window/win32/messages.h"

namespace vkp {
namespace {

// By the name of each monitor's device.
std::map<std::wstring, DISPLAYCONFIG_PATH_TARGET_INFO> activeTargets() {
  UINT32 pathCount = 0;
  UINT32 modeCount = 0;
  if (GetDisplayConfigBufferSizes(QDC_ONLY_ACTIVE_PATHS, &pathCount, &modeCount) != ERROR_SUCCESS) return {};
  std::vector<DISPLAYCONFIG_PATH_INFO> paths(pathCount);
  std::vector<DISPLAYCONFIG_MODE_INFO> modes(modeCount);
  if (QueryDisplayConfig(QDC_ONLY_ACTIVE_PATHS, &pathCount, paths.data(), &modeCount, modes.data(),
                         nullptr) != ERROR_SUCCESS)
    return {};
  paths.resize(pathCount);
  std::map<std::wstring, DISPLAYCONFIG_PATH_TARGET_INFO> targets;
  for (const DISPLAYCONFIG_PATH_INFO& path : paths) {
    DISPLAYCONFIG_SOURCE_DEVICE_NAME source{{DISPLAYCONFIG_DEVICE_INFO_GET_SOURCE_NAME, sizeof source,
                                             path.sourceInfo.adapterId, path.sourceInfo.id}};
    if (DisplayConfigGetDeviceInfo(&source.header) == ERROR_SUCCESS)
      targets.emplace(source.viewGdiDeviceName, path.targetInfo);
  }
  return targets;
}

BOOL CALLBACK collectMonitor(HMONITOR monitor, HDC /*context*/, RECT* /*area*/, LPARAM list) {
  return attempt([&] { reinterpret_cast<std::vector<HMONITOR>*>(list)->push_back(monitor); }) ? FALSE : TRUE;
}

}  // namespace

std::vector<Monitor> win32Monitors() {
  std::vector<HMONITOR> handles;
  EnumDisplayMonitors(nullptr, nullptr, collectMonitor, reinterpret_cast<LPARAM>(&handles));
  auto targets = activeTargets();
  std::vector<Monitor> monitors;
  for (HMONITOR handle : handles) {
    MONITORINFOEXW info{{sizeof info}};
    if (GetMonitorInfoW(handle, &info) == 0) continue;
    UINT dpi = USER_DEFAULT_SCREEN_DPI;
    GetDpiForMonitor(handle, MDT_EFFECTIVE_DPI, &dpi, &dpi);
    const std::wstring device = info.szDevice;
    const auto [left, top, right, bottom] = info.rcMonitor;
    // EnumDisplaySettings would round 59.94 down.
    const auto [refreshes, seconds] = targets[device].refreshRate;
    monitors.insert((info.dwFlags & MONITORINFOF_PRIMARY) != 0 ? monitors.begin() : monitors.end(),
                    {toUtf8(device.substr(device.rfind(L'\\') + 1)), left, top, right - left, bottom - top,
                     scaleOfDpi(dpi), seconds == 0 ? 0 : static_cast<double>(refreshes) / seconds});
  }
  return monitors;
}

bool mayShowHdr(HMONITOR monitor) {
  MONITORINFOEXW info{{sizeof info}};
  if (GetMonitorInfoW(monitor, &info) == 0) return true;
  const DISPLAYCONFIG_PATH_TARGET_INFO target = activeTargets()[info.szDevice];
  DISPLAYCONFIG_GET_ADVANCED_COLOR_INFO colour{
      {DISPLAYCONFIG_DEVICE_INFO_GET_ADVANCED_COLOR_INFO, sizeof colour, target.adapterId, target.id}};
  // With only automatic colour management on, an SDR monitor has advanced colour too, but wide colour is
  // enforced.
  return DisplayConfigGetDeviceInfo(&colour.header) != ERROR_SUCCESS ||
         (colour.advancedColorEnabled != 0 && colour.wideColorEnforced == 0);
}

}  // namespace vkp
