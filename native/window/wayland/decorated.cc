// A window whose title bar libdecor draws. It speaks xdg-shell itself, through our connection's main queue.
#include "window/wayland/toplevel.h"

// After ours, which binds the protocol code that this includes.
#include <libdecor-0/libdecor.h>

#include <bit>

namespace vkp {
namespace {

struct Libdecor {
  Library library{"libdecor-0.so.0", "ERR_VK_UNSUPPORTED",
                  onDebian("libdecor-0-0 libdecor-0-plugin-1-cairo")};
  VKP_IMPORT(libdecor_configuration_get_content_size);
  VKP_IMPORT(libdecor_configuration_get_window_state);
  VKP_IMPORT(libdecor_decorate);
  VKP_IMPORT(libdecor_frame_commit);
  VKP_IMPORT(libdecor_frame_map);
  VKP_IMPORT(libdecor_frame_set_app_id);
  VKP_IMPORT(libdecor_frame_set_fullscreen);
  VKP_IMPORT(libdecor_frame_set_max_content_size);
  VKP_IMPORT(libdecor_frame_set_min_content_size);
  VKP_IMPORT(libdecor_frame_set_title);
  VKP_IMPORT(libdecor_frame_unref);
  VKP_IMPORT(libdecor_frame_unset_capabilities);
  VKP_IMPORT(libdecor_frame_unset_fullscreen);
  VKP_IMPORT(libdecor_new);
  VKP_IMPORT(libdecor_state_free);
  VKP_IMPORT(libdecor_state_new);
  VKP_IMPORT(libdecor_unref);
};

const Libdecor& decor() {
  static const Libdecor functions;
  return functions;
}

// Of libdecor 0.2.
constexpr unsigned kSuspendedState = 1 << 7;
constexpr unsigned kResizingState = 1 << 8;
constexpr unsigned kImposedStates =
    (LIBDECOR_WINDOW_STATE_TILED_BOTTOM << 1) - LIBDECOR_WINDOW_STATE_MAXIMIZED;

class DecoratedToplevel final : public WaylandToplevel {
 public:
  DecoratedToplevel(Owner& owner, wl_display* display, wl_surface* surface, const Window::Options& options)
      : owner_(owner), resizable_(options.resizable) {
    static constexpr auto kSelf = [](void* data) -> DecoratedToplevel& {
      return *static_cast<DecoratedToplevel*>(data);
    };
    static libdecor_interface context{.error = kIgnore};
    static libdecor_frame_interface frame{
        .configure = [](libdecor_frame*, libdecor_configuration* configuration,
                        void* data) { kSelf(data).onConfigure(configuration); },
        .close = [](libdecor_frame*, void* data) { kSelf(data).owner_.onCloseRequested(); },
        .commit = [](libdecor_frame*, void* data) { kSelf(data).owner_.onCommitWanted(); },
        .dismiss_popup = kIgnore};
    context_.reset(decor().libdecor_new(display, &context));
    // Its plugin is ready once it has the globals, and what they say of themselves.
    for (int trip = 0; trip < 3; trip++) wayland().wl_display_roundtrip(display);
    if (context_) frame_.reset(decor().libdecor_decorate(context_.get(), surface, &frame, this));
    if (!frame_) throw Error("ERR_VK_UNSUPPORTED", "libdecor could not make a frame");
    decor().libdecor_frame_set_app_id(frame_.get(), options.appId.c_str());
    if (!resizable_) decor().libdecor_frame_unset_capabilities(frame_.get(), LIBDECOR_ACTION_RESIZE);
  }

  void map() override { decor().libdecor_frame_map(frame_.get()); }
  void setTitle(const std::string& title) override {
    decor().libdecor_frame_set_title(frame_.get(), title.c_str());
  }

  void setFullscreen(bool on, wl_output* output) override {
    if (on) {
      decor().libdecor_frame_set_fullscreen(frame_.get(), output);
    } else {
      decor().libdecor_frame_unset_fullscreen(frame_.get());
    }
  }

  void setSize(Size content, Size floating) override {
    if (!resizable_) {
      decor().libdecor_frame_set_min_content_size(frame_.get(), floating.width, floating.height);
      decor().libdecor_frame_set_max_content_size(frame_.get(), floating.width, floating.height);
    }
    if (unanswered_ == nullptr && (content_ == Size{} || content == content_)) return;
    content_ = content;
    const Proxy<libdecor_state> state(decor().libdecor_state_new(content.width, content.height),
                                      decor().libdecor_state_free);
    decor().libdecor_frame_commit(frame_.get(), state.get(), std::exchange(unanswered_, nullptr));
    owner_.onCommitWanted();
  }

 private:
  // The owner answers with setSize(), before the configuration is freed.
  void onConfigure(libdecor_configuration* configuration) {
    Size size;
    if (!decor().libdecor_configuration_get_content_size(configuration, frame_.get(), &size.width,
                                                         &size.height))
      size = {};
    libdecor_window_state given = LIBDECOR_WINDOW_STATE_NONE;
    decor().libdecor_configuration_get_window_state(configuration, &given);
    const auto states = std::bit_cast<unsigned>(given);
    unanswered_ = configuration;
    owner_.onConfigure(
        {size, (states & LIBDECOR_WINDOW_STATE_FULLSCREEN) != 0, (states & kImposedStates) != 0,
         (states & kResizingState) != 0, (states & kSuspendedState) != 0},
        std::nullopt);
    unanswered_ = nullptr;
  }

  Owner& owner_;
  const bool resizable_;
  Proxy<libdecor> context_{nullptr, decor().libdecor_unref};
  Proxy<libdecor_frame> frame_{nullptr, decor().libdecor_frame_unref};
  libdecor_configuration* unanswered_ = nullptr;
  Size content_;  // empty until the first configuration
};

}  // namespace

std::unique_ptr<WaylandToplevel> WaylandToplevel::decorated(Owner& owner, wl_display* display,
                                                            wl_surface* surface,
                                                            const Window::Options& options) {
  return std::make_unique<DecoratedToplevel>(owner, display, surface, options);
}

}  // namespace vkp
