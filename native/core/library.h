#pragma once

#include <string>

#include "core/error.h"
#include "core/platform.h"

namespace vkp {

inline std::string onDebian(const char* packages) {
  return std::string("Install it; on Debian: apt-get install ") + packages;
}

// A system library loaded at run time, so that importing the package never needs it. It stays
// loaded: drivers keep pointers into these libraries.
class Library {
 public:
  Library(const char* file, const char* errorCode, const std::string& advice) : errorCode_(errorCode) {
    std::string problem;
    handle_ = platform::openLibrary(file, problem);
    if (handle_ == nullptr) {
      throw Error(errorCode, std::string("Could not load ") + file + " (" + problem + "). " + advice);
    }
  }

  template <class Function>
  Function find(const char* name) const {
    void* symbol = platform::findSymbol(handle_, name);
    if (symbol == nullptr) {
      throw Error(errorCode_, std::string("A system library is too old: it lacks ") + name);
    }
    return reinterpret_cast<Function>(symbol);
  }

 private:
  void* handle_;
  const char* errorCode_;
};

// Declares a member that points at the C function `name`, in a struct with a member `library`.
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define VKP_IMPORT(name) decltype(&::name) name = library.find<decltype(&::name)>(#name)

}  // namespace vkp
