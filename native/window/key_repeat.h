#pragma once

#include <algorithm>

#include "window/keymap.h"

namespace vkp {

// Repeats the key that is held, where the window system leaves that to us. The window's thread only.
class KeyRepeat {
 public:
  void onKey(const Keymap* keymap, int code, bool down) {
    if (down && keymap != nullptr && keymap->repeats(code)) {
      code_ = code;
      dueAt_ = now() + delay;
    } else if (!down && code == code_) {
      stop();
    }
  }
  void stop() { dueAt_ = kNoTime; }

  // Gives `send` a repeat if one is due, and returns when the next will be, or kNoTime.
  template <class Send>
  Nanos advance(Send send) {
    if (interval == 0) stop();
    if (dueAt_ == kNoTime || now() < dueAt_) return dueAt_;
    send(Input{.kind = Input::Kind::Key, .code = code_, .down = true, .repeat = true});
    return dueAt_ = std::max(dueAt_ + interval, now() + interval / 2);
  }

  Nanos delay = 500 * kMillisecond;
  Nanos interval = 40 * kMillisecond;  // 0 for no repeats

 private:
  int code_ = 0;
  Nanos dueAt_ = kNoTime;
};

}  // namespace vkp
