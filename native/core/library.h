#pragma once

#include <dlfcn.h>

#include <string>

#include "core/error.h"

namespace vkp {

// A system library loaded at run time, so that importing the package never needs it. It stays
// loaded: drivers keep pointers into these libraries.
class Library {
 public:
  Library(const char* file, const char* errorCode, const char* debianPackage)
      : handle_(dlopen(file, RTLD_NOW | RTLD_LOCAL)), errorCode_(errorCode) {
    if (handle_ == nullptr) {
      // NOLINTNEXTLINE(concurrency-mt-unsafe): glibc keeps this message per thread.
      throw Error(errorCode, std::string("Could not load ") + file + " (" + dlerror() +
                                 "). Install it; on Debian: apt-get install " + debianPackage);
    }
  }

  template <class Function>
  Function find(const char* name) const {
    void* symbol = dlsym(handle_, name);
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
