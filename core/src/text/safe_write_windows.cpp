// Ctrl+C cannot be held back for one thread as a signal can. It leaves the old files whole, but it may leave
// a temporary one too, unless the program has a console handler that waits.
#include <fmt/format.h>

#include <algorithm>
#include <list>
#include <system_error>
#include <utility>
#include <vector>

#include "text/handle_windows.hpp"
#include "text/paths.hpp"
#include "text/safe_write.hpp"
#include "text/text.hpp"
#include "triorder/error.hpp"

namespace triorder {
namespace {

namespace fs = std::filesystem;

// Virus scanners and indexers open each new file for a moment, so a step that finds one busy is tried again,
// for about a second. It returns an error code of Windows.
template <class Step>
DWORD patiently(const Step& step) {
  for (DWORD milliseconds = 1;; milliseconds *= 2) {
    const DWORD error = step();
    const bool busy = error == ERROR_SHARING_VIOLATION || error == ERROR_ACCESS_DENIED;
    if (!busy || milliseconds > 512) return error;
    Sleep(milliseconds);
  }
}

DWORD error_unless(bool succeeded) {
  return succeeded ? ERROR_SUCCESS : GetLastError();
}

// The words of the other systems where there are any, so that messages and the manual agree.
std::string cause_of(DWORD error) {
  if (error == ERROR_SHARING_VIOLATION || error == ERROR_LOCK_VIOLATION) return "another program has it open";
  if (error == ERROR_INVALID_NAME) return "Windows allows no such name";
  return std::system_category().default_error_condition(static_cast<int>(error)).message();
}

// Who may read and write the file. Empty where the file system keeps no such list.
std::vector<char> access_list_of(const fs::path& path) {
  DWORD size = 0;
  GetFileSecurityW(path.c_str(), DACL_SECURITY_INFORMATION, nullptr, 0, &size);
  std::vector<char> list(size);
  if (GetFileSecurityW(path.c_str(), DACL_SECURITY_INFORMATION, list.data(), size, &size) == 0) list.clear();
  return list;
}

// A file on its way to `path`. It leaves nothing behind unless it is committed.
class PendingFile {
 public:
  explicit PendingFile(fs::path path) : path_(std::move(path)) {}
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile() {
    if (!temporary_.empty()) patiently([&] { return error_unless(DeleteFileW(temporary_.c_str()) != 0); });
  }

  void write_directly(std::string_view bytes) const {
    const FileHandle device(path_, GENERIC_WRITE);
    check(error_unless(device.is_open()));
    write_all(device, bytes);
  }

  void stage(std::string_view bytes) {
    target_ = real_path(path_);
    const DWORD attributes = GetFileAttributesW(target_.c_str());
    if (attributes == INVALID_FILE_ATTRIBUTES) return write_temporary(bytes, nullptr);
    check_replaceable(attributes);
    std::vector<char> access_list = access_list_of(target_);
    SECURITY_ATTRIBUTES security{sizeof security, access_list.empty() ? nullptr : access_list.data(), FALSE};
    write_temporary(bytes, &security);
    // Some file systems have no attributes, which is no reason to fail.
    constexpr DWORD kept = FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
    SetFileAttributesW(temporary_.c_str(), (attributes & kept) | FILE_ATTRIBUTE_ARCHIVE);
  }

  // ReplaceFileW would keep more of the old file, but it takes two steps, between which there is no file.
  void commit() {
    constexpr DWORD flags = MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH;
    check(patiently(
        [&] { return error_unless(MoveFileExW(temporary_.c_str(), target_.c_str(), flags) != 0); }));
    temporary_.clear();
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("{}: cannot write: {}", display_path(path_), cause));
  }

  void check(DWORD error) const {
    if (error != ERROR_SUCCESS) fail(cause_of(error));
  }

  // Windows does not replace a file that is open. That must show now, before any file of a set is replaced.
  void check_replaceable(DWORD attributes) const {
    if ((attributes & FILE_ATTRIBUTE_DIRECTORY) != 0) fail(std::generic_category().message(EISDIR));
    if ((attributes & FILE_ATTRIBUTE_READONLY) != 0) check(ERROR_ACCESS_DENIED);
    check(patiently([&]() -> DWORD {
      const HANDLE alone =
          CreateFileW(target_.c_str(), GENERIC_WRITE | DELETE, 0, nullptr, OPEN_EXISTING, 0, nullptr);
      if (alone == INVALID_HANDLE_VALUE) return GetLastError();
      CloseHandle(alone);
      return ERROR_SUCCESS;
    }));
  }

  void write_temporary(std::string_view bytes, SECURITY_ATTRIBUTES* security) {
    for (int attempt = 0; temporary_.empty(); ++attempt) {
      const fs::path name =
          target_.parent_path() / fmt::format(".triorder-{}-{}.tmp", GetCurrentProcessId(), attempt);
      const FileHandle file(name, GENERIC_WRITE, CREATE_NEW, security);
      const DWORD error = error_unless(file.is_open());
      if (error == ERROR_FILE_EXISTS) continue;
      check(error);
      temporary_ = name;
      write_all(file, bytes);
      check(error_unless(FlushFileBuffers(file.get()) != 0));
    }
  }

  void write_all(const FileHandle& file, std::string_view bytes) const {
    while (!bytes.empty()) {
      // Network shares refuse very large writes.
      const auto size = static_cast<DWORD>(std::min<std::size_t>(bytes.size(), 1 << 24));
      DWORD written = 0;
      check(error_unless(WriteFile(file.get(), bytes.data(), size, &written, nullptr) != 0));
      bytes.remove_prefix(written);
    }
  }

  fs::path path_;
  fs::path target_;
  fs::path temporary_;
};

// Windows spells out devices such as NUL and CON, and pipes, as \\.\NAME. To open a pipe would use it up.
bool is_replaceable(const fs::path& path) {
  const std::wstring whole = absolute_path(path).native();
  const bool on_a_drive = whole.size() > 6 && whole[5] == L':';
  return !whole.starts_with(LR"(\\.\)") || on_a_drive;
}

}  // namespace

void write_file_safely(const fs::path& path, std::string_view bytes) {
  if (!is_replaceable(path)) return PendingFile(path).write_directly(bytes);
  PendingFile file(path);
  file.stage(bytes);
  file.commit();
}

void write_files_safely(std::span<const OutputFile> files, const std::function<void()>& last_check) {
  for (const OutputFile& file : files) {
    if (!is_replaceable(file.path)) PendingFile(file.path).write_directly(file.bytes);
  }
  std::list<PendingFile> pending;
  for (const OutputFile& file : files) {
    if (is_replaceable(file.path)) pending.emplace_back(file.path).stage(file.bytes);
  }
  if (last_check) last_check();
  for (PendingFile& file : pending) file.commit();
}

}  // namespace triorder
