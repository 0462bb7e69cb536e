#pragma once

#include "window/win32/pointer.h"
#include "window/win32/surface.h"

namespace vkp {

// A Win32 window of ours. The window's thread passes each request on to the messages' thread.
class Win32Window final : public Win32Surface {
 public:
  using Win32Surface::Win32Surface;

  // Once, before any other call.
  void create(ThreadGroup& threads, const Options& options);
  void afterPresent() override;
  void show() override;
  void setTitle(const std::string& title) override;
  void resize(int width, int height) override;
  void setFullscreen(bool on, const std::string& monitor) override;
  void arrange(Arrangement how) override;
  void setKeepAwake(bool on) override;
  void setCursor(const Cursor& cursor) override;
  void setPointerLock(bool on) override;
  std::string listenForInput(const std::string& locale) override;

 private:
  bool pump() override;
  void hide() override;

  // The messages' thread.
  std::optional<LRESULT> handle(const Win32Message& message);
  void paint();
  void place(std::optional<POINT> content, Size size);
  // At the window's own DPI, unless one is given.
  RECT withFrame(Size size, UINT dpi = 0) const;
  void resizeWithin(WINDOWPLACEMENT& placement, Size size) const;
  void keepSizeFromMinimized();
  void fill(const std::optional<RECT>& monitor);
  void followLock() { pointer_->setLocked(lockWanted_ && focused_ && !onFrame_); }
  void setAppId(const std::wstring& id);

  std::unique_ptr<Win32Messages> messages_;
  std::atomic<bool> presented_ = false;
  std::atomic<bool> fullscreen_ = false;
  // All the rest is the messages' thread's.
  std::unique_ptr<Win32Keyboard> keyboard_;
  std::unique_ptr<Win32Pointer> pointer_;
  DWORD style_ = 0;
  WINDOWPLACEMENT windowed_{sizeof(WINDOWPLACEMENT)};
  // A size that was set while it was minimized.
  struct Replacement {
    RECT before;
    Size wanted;
  };
  std::optional<Replacement> replaced_;
  bool awake_ = false;
  bool focused_ = false;
  bool lockWanted_ = false;
  // The user is at the title bar or the border, where a lock would take the pointer away.
  bool onFrame_ = false;
};

}  // namespace vkp
