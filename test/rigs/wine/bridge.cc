// Preloaded into Wine's Linux side, so that tests in Windows Node can reach the test layer and this
// machine's programs. Wine calls Linux code through tables of functions; test/rigs/host.mjs knows where
// ours is.
#include <dlfcn.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <string_view>
#include <vector>

namespace {

constexpr uintptr_t kTableAddress = 0x500000000000;

struct Call {
  char* request;
  const char* answer;
  int64_t time;
};

// NOLINTBEGIN(concurrency-mt-unsafe): a test makes these calls one at a time, between devices.
int controlLayer(Call* call) {
  static void* const layer = dlopen(getenv("VKPRESENT_TEST_LAYER"), RTLD_NOW);
  call->answer =
      reinterpret_cast<const char* (*)(const char*)>(dlsym(layer, "vkpresentTestControl"))(call->request);
  return 0;
}

int stackLayers(Call* call) { return setenv("VK_INSTANCE_LAYERS", call->request, 1); }
// NOLINTEND(concurrency-mt-unsafe)

int readClock(Call* call) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  call->time = time.tv_sec * 1'000'000'000 + time.tv_nsec;
  return 0;
}

int runShell(Call* call) {
  std::vector<char*> variables;
  for (char** each = environ; *each != nullptr; each++) {
    if (!std::string_view(*each).starts_with("LD_")) variables.push_back(*each);
  }
  variables.push_back(nullptr);
  char shell[] = "/bin/sh";
  char flag[] = "-c";
  char* const words[] = {shell, flag, call->request, nullptr};
  pid_t child = 0;
  int status = -1;
  if (posix_spawn(&child, shell, nullptr, nullptr, words, variables.data()) == 0)
    TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
  return status;
}

__attribute__((constructor)) void publishTable() {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  void* page = mmap(reinterpret_cast<void*>(kTableAddress), 4096, PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
  if (page == MAP_FAILED) abort();
  auto* table = static_cast<int (**)(Call*)>(page);
  for (const auto function : {controlLayer, stackLayers, readClock, runShell}) *table++ = function;
}

}  // namespace
