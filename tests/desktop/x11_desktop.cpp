// What a desktop does to a window, and xdotool cannot.
//
//   x11_desktop dpi NUMBER         Sets the scale of windows opened later: 192 is a scale of 2.
//   x11_desktop drop WINDOW URI    Drops a file as a file manager does, by the XDND protocol, version 5.
#include <X11/Xatom.h>
#include <X11/Xlib.h>

#include <algorithm>
#include <array>
#include <string>

namespace {

void set_text(Display* display, Window window, Atom property, Atom type, const std::string& text) {
  XChangeProperty(display, window, property, type, 8, PropModeReplace,
                  reinterpret_cast<const unsigned char*>(text.data()), static_cast<int>(text.size()));
}

// Returns whether the target took it.
bool drop(Display* display, Window target, const std::string& uri) {
  const auto atom = [&](const char* name) { return XInternAtom(display, name, False); };
  const Window source = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 1, 1, 0, 0, 0);
  const auto send = [&](const char* message, std::array<unsigned long, 5> words) {
    XEvent event{};
    event.xclient.type = ClientMessage;
    event.xclient.window = target;
    event.xclient.message_type = atom(message);
    event.xclient.format = 32;
    std::copy(words.begin(), words.end(), event.xclient.data.l);
    XSendEvent(display, target, False, NoEventMask, &event);
  };
  XSetSelectionOwner(display, atom("XdndSelection"), source, CurrentTime);
  send("XdndEnter", {source, 5 << 24, atom("text/uri-list")});
  send("XdndPosition", {source, 0, 600 << 16 | 300, CurrentTime, atom("XdndActionCopy")});
  while (true) {
    XEvent event;
    XNextEvent(display, &event);
    if (event.type == SelectionRequest) {
      const XSelectionRequestEvent asked = event.xselectionrequest;
      set_text(display, asked.requestor, asked.property, asked.target, uri + "\r\n");
      event.xselection = {
          SelectionNotify, 0,         True, display, asked.requestor, asked.selection, asked.target,
          asked.property,  asked.time};
      XSendEvent(display, asked.requestor, False, NoEventMask, &event);
    } else if (event.type == ClientMessage && event.xclient.message_type == atom("XdndStatus")) {
      if ((event.xclient.data.l[1] & 1) == 0) return false;
      send("XdndDrop", {source, 0, CurrentTime});
    } else if (event.type == ClientMessage && event.xclient.message_type == atom("XdndFinished")) {
      return true;
    }
  }
}

}  // namespace

int main(int count, char** arguments) {
  Display* const display = XOpenDisplay(nullptr);
  if (display == nullptr) return 1;
  const std::string command = count > 1 ? arguments[1] : "";
  bool done = false;
  if (command == "dpi" && count == 3) {
    set_text(display, DefaultRootWindow(display), XA_RESOURCE_MANAGER, XA_STRING,
             std::string("Xft.dpi: ") + arguments[2] + '\n');
    done = true;
  } else if (command == "drop" && count == 4) {
    done = drop(display, std::stoul(arguments[2]), arguments[3]);
  }
  XCloseDisplay(display);
  return done ? 0 : 1;
}
