// Takes Node-API from the program that loads us, whatever its name. An import library would tie the addon
// to a file called node.exe, which Electron is not. The compiler calls each import through such a pointer.
#include <windows.h>

namespace {

FARPROC findNodeApi(const char* name) noexcept {
  const FARPROC own = GetProcAddress(GetModuleHandleW(nullptr), name);
  const HMODULE embedded = GetModuleHandleW(L"libnode.dll");
  return own == nullptr && embedded != nullptr ? GetProcAddress(embedded, name) : own;
}

}  // namespace

// scripts/cross-build.sh writes the list.
extern "C" {
#define VKP_NODE_API(name) FARPROC __imp_##name = findNodeApi(#name);
#include "node-api-names.h"
}
