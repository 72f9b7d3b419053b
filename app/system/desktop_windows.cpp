#include <windows.h>

#include <cstdlib>

#include "system/desktop.hpp"

namespace triorder::app {
namespace {

// The file of the font that Windows chooses for this description. Empty unless it is TrueType or OpenType.
std::string font_file(const LOGFONTW& description) {
  const HDC context = CreateCompatibleDC(nullptr);
  const HFONT font = CreateFontIndirectW(&description);
  SelectObject(context, font);
  // The offsets in a font of a collection count from the start of the collection, so that is read whole.
  constexpr DWORD collection = 0x66637474;  // "ttcf"
  const DWORD table = GetFontData(context, collection, 0, nullptr, 0) != GDI_ERROR ? collection : 0;
  const DWORD size = GetFontData(context, table, 0, nullptr, 0);
  std::string bytes(size != GDI_ERROR ? size : 0, '\0');
  if (!bytes.empty() && GetFontData(context, table, 0, bytes.data(), size) != size) bytes.clear();
  DeleteDC(context);
  DeleteObject(font);
  return bytes;
}

}  // namespace

// That of dialogs, which suits the user's language.
std::string system_font() {
  NONCLIENTMETRICSW metrics{};
  metrics.cbSize = sizeof metrics;
  if (SystemParametersInfoW(SPI_GETNONCLIENTMETRICS, sizeof metrics, &metrics, 0) == 0) return {};
  metrics.lfMessageFont.lfOutPrecision = OUT_TT_ONLY_PRECIS;
  return font_file(metrics.lfMessageFont);
}

std::filesystem::path settings_folder() {
  const wchar_t* const folder = _wgetenv(L"APPDATA");
  return folder != nullptr ? folder : L"";
}

std::filesystem::path home_folder() {
  const wchar_t* const folder = _wgetenv(L"USERPROFILE");
  return folder != nullptr ? folder : L"";
}

std::vector<std::filesystem::path> drives() {
  std::vector<std::filesystem::path> roots;
  const DWORD present = GetLogicalDrives();
  for (wchar_t letter = L'A'; letter <= L'Z'; ++letter) {
    if ((present >> (letter - L'A') & 1) != 0) roots.emplace_back(std::wstring{letter, L':', L'\\'});
  }
  return roots;
}

}  // namespace triorder::app
