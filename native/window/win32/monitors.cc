#include "window/win32/monitors.h"

#include <shellscalingapi.h>

#include <map>

#include "window/win32/messages.h"

namespace vkp {
namespace {

// By the name of each monitor's device. EnumDisplaySettings would round 59.94 down.
std::map<std::wstring, double> refreshRates() {
  UINT32 pathCount = 0;
  UINT32 modeCount = 0;
  if (GetDisplayConfigBufferSizes(QDC_ONLY_ACTIVE_PATHS, &pathCount, &modeCount) != ERROR_SUCCESS) return {};
  std::vector<DISPLAYCONFIG_PATH_INFO> paths(pathCount);
  std::vector<DISPLAYCONFIG_MODE_INFO> modes(modeCount);
  if (QueryDisplayConfig(QDC_ONLY_ACTIVE_PATHS, &pathCount, paths.data(), &modeCount, modes.data(),
                         nullptr) != ERROR_SUCCESS)
    return {};
  paths.resize(pathCount);
  std::map<std::wstring, double> rates;
  for (const DISPLAYCONFIG_PATH_INFO& path : paths) {
    DISPLAYCONFIG_SOURCE_DEVICE_NAME source{{DISPLAYCONFIG_DEVICE_INFO_GET_SOURCE_NAME, sizeof source,
                                             path.sourceInfo.adapterId, path.sourceInfo.id}};
    const auto [refreshes, seconds] = path.targetInfo.refreshRate;
    if (seconds != 0 && DisplayConfigGetDeviceInfo(&source.header) == ERROR_SUCCESS)
      rates.emplace(source.viewGdiDeviceName, static_cast<double>(refreshes) / seconds);
  }
  return rates;
}

BOOL CALLBACK collectMonitor(HMONITOR monitor, HDC /*context*/, RECT* /*area*/, LPARAM list) {
  return attempt([&] { reinterpret_cast<std::vector<HMONITOR>*>(list)->push_back(monitor); }) ? FALSE : TRUE;
}

}  // namespace

std::vector<Monitor> win32Monitors() {
  std::vector<HMONITOR> handles;
  EnumDisplayMonitors(nullptr, nullptr, collectMonitor, reinterpret_cast<LPARAM>(&handles));
  auto rates = refreshRates();
  std::vector<Monitor> monitors;
  for (HMONITOR handle : handles) {
    MONITORINFOEXW info{{sizeof info}};
    if (GetMonitorInfoW(handle, &info) == 0) continue;
    UINT dpi = USER_DEFAULT_SCREEN_DPI;
    GetDpiForMonitor(handle, MDT_EFFECTIVE_DPI, &dpi, &dpi);
    const std::wstring device = info.szDevice;
    const auto [left, top, right, bottom] = info.rcMonitor;
    monitors.insert((info.dwFlags & MONITORINFOF_PRIMARY) != 0 ? monitors.begin() : monitors.end(),
                    {toUtf8(device.substr(device.rfind(L'\\') + 1)), left, top, right - left, bottom - top,
                     scaleOfDpi(dpi), rates[device]});
  }
  return monitors;
}

}  // namespace vkp
