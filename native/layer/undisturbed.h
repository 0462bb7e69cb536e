#pragma once

#include <csignal>

#include "core/error.h"

namespace vkp::layer {

// As attempt(), with the program's signals put off until the work is done. A handler may call exit(), at
// which we take our locks. And a thread that is started here takes none of the program's signals.
template <class Work>
std::optional<Error> attemptUndisturbed(Work&& work) {
  sigset_t others{};
  sigset_t before{};
  sigfillset(&others);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS, SIGTRAP}) sigdelset(&others, fault);
  pthread_sigmask(SIG_BLOCK, &others, &before);
  auto error = attempt(std::forward<Work>(work));
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return error;
}

}  // namespace vkp::layer
