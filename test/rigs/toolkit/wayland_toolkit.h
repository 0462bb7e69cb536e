// Stands in for SDL or GLFW, in tests and benchmarks: opens one Wayland window, and gives out its pointers.
#pragma once

// Returns the wl_display. A null name means the environment's.
void* toolkitConnect(const char* name);
// Returns the wl_surface.
void* toolkitOpenWindow(void);
// Returns whether the connection was still in order.
int toolkitClose(void);
