#include <string>

#include "text/handle_windows.hpp"
#include "text/paths.hpp"

namespace triorder {
namespace {

// Calls a function of Windows that fills a buffer, or else returns the size that it needs. Empty if it fails.
template <class Fill>
std::wstring filled_name(const Fill& fill) {
  std::wstring name(MAX_PATH, L'\0');
  for (;;) {
    const DWORD size = fill(name.data(), static_cast<DWORD>(name.size()));
    const bool fitted = size < name.size();
    name.resize(size);
    if (fitted) return name;
  }
}

// The name of what `path` leads to, with its true case. Empty if there is nothing.
std::wstring final_name(const std::filesystem::path& path) {
  const FileHandle file(path);
  if (!file.is_open()) return {};
  std::wstring name = filled_name(
      [&](wchar_t* text, DWORD size) { return GetFinalPathNameByHandleW(file.get(), text, size, 0); });
  if (name.starts_with(LR"(\\?\UNC\)")) return name.erase(2, 6);
  if (name.starts_with(LR"(\\?\)")) return name.erase(0, 4);
  return name;
}

BY_HANDLE_FILE_INFORMATION information_on(const std::filesystem::path& path) {
  const FileHandle file(path);
  BY_HANDLE_FILE_INFORMATION information{};
  if (!file.is_open() || GetFileInformationByHandle(file.get(), &information) == 0) return {};
  return information;
}

}  // namespace

std::filesystem::path absolute_path(const std::filesystem::path& path) {
  const wchar_t* const given = path.empty() ? L"." : path.c_str();
  const std::wstring whole =
      filled_name([&](wchar_t* text, DWORD size) { return GetFullPathNameW(given, size, text, nullptr); });
  return whole.empty() ? path : std::filesystem::path(whole);
}

std::filesystem::path real_path(const std::filesystem::path& path) {
  const std::filesystem::path whole = absolute_path(path);
  std::filesystem::path missing;
  for (std::filesystem::path start = whole;; start = start.parent_path()) {
    const std::filesystem::path real = final_name(start);
    if (!real.empty()) return missing.empty() ? real : real / missing;
    if (!start.has_relative_path()) return whole;
    missing = missing.empty() ? start.filename() : start.filename() / missing;
  }
}

std::filesystem::path normal_path(const std::filesystem::path& path) {
  const bool on_share = path.native().find_first_not_of(L"\\/") == 2;
  return on_share ? absolute_path(path) : path.lexically_normal();
}

// A folder that is kept in the cloud is a reparse point too, but it stands for no other name.
bool is_link(const std::filesystem::path& path) {
  WIN32_FIND_DATAW entry;
  const HANDLE search = FindFirstFileW(path.c_str(), &entry);
  if (search == INVALID_HANDLE_VALUE) return false;
  FindClose(search);
  return (entry.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
         IsReparseTagNameSurrogate(entry.dwReserved0) != 0;
}

std::uintmax_t name_count(const std::filesystem::path& path) {
  return information_on(path).nNumberOfLinks;
}

std::int64_t write_time(const std::filesystem::path& path) {
  const FILETIME time = information_on(path).ftLastWriteTime;
  return static_cast<std::int64_t>(std::uint64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime);
}

}  // namespace triorder
