#pragma once

#include <windows.h>

#include <filesystem>

namespace triorder {

/// An open file or folder, which others may go on reading, writing and deleting.
class FileHandle {
 public:
  /// With an `access` of 0, it only answers questions. If it fails, GetLastError says why.
  explicit FileHandle(const std::filesystem::path& path, DWORD access = 0, DWORD creation = OPEN_EXISTING,
                      SECURITY_ATTRIBUTES* security = nullptr)
      : handle_(CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                            security, creation, access == 0 ? FILE_FLAG_BACKUP_SEMANTICS : 0, nullptr)) {}
  FileHandle(const FileHandle&) = delete;
  FileHandle& operator=(const FileHandle&) = delete;
  ~FileHandle() {
    if (is_open()) CloseHandle(handle_);
  }

  bool is_open() const { return handle_ != INVALID_HANDLE_VALUE; }
  HANDLE get() const { return handle_; }

 private:
  HANDLE handle_;
};

}  // namespace triorder
