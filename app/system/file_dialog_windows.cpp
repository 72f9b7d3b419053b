// The Common Item Dialog. It keeps its thread until it closes, so it gets one of its own.
#include <windows.h>
// These need windows.h before them.
#include <shobjidl.h>

#include <array>
#include <atomic>
#include <thread>

#include "system/file_dialog.hpp"
#include "system/wide_windows.hpp"

namespace triorder::app {
namespace {

struct ComReleaser {
  void operator()(IUnknown* object) const { object->Release(); }
};

template <class Interface>
using ComObject = std::unique_ptr<Interface, ComReleaser>;

void describe(IFileDialog& dialog, const FileQuestion& question) {
  dialog.SetTitle(to_wide(question.title).c_str());
  DWORD options = 0;
  dialog.GetOptions(&options);
  dialog.SetOptions(options | FOS_FORCEFILESYSTEM | FOS_NOCHANGEDIR |
                    (question.writes ? FOS_OVERWRITEPROMPT : FOS_FILEMUSTEXIST));

  std::wstring patterns;
  for (const std::string& extension : question.extensions)
    patterns += (patterns.empty() ? L"*" : L";*") + to_wide(extension);
  const std::array<COMDLG_FILTERSPEC, 2> types{
      {{L"Supported files", patterns.c_str()}, {L"All files", L"*.*"}}};
  dialog.SetFileTypes(static_cast<UINT>(types.size()), types.data());

  std::filesystem::path start = question.start;
  start.make_preferred();
  IShellItem* folder = nullptr;
  if (SUCCEEDED(SHCreateItemFromParsingName(start.parent_path().c_str(), nullptr, IID_PPV_ARGS(&folder))))
    dialog.SetFolder(ComObject<IShellItem>(folder).get());
  dialog.SetFileName(start.filename().c_str());
}

FileAnswer ask(const FileQuestion& question, HWND owner) {
  IFileDialog* made = nullptr;
  if (FAILED(CoCreateInstance(question.writes ? CLSID_FileSaveDialog : CLSID_FileOpenDialog, nullptr,
                              CLSCTX_INPROC_SERVER, IID_PPV_ARGS(&made)))) {
    return {FileAnswer::failed};
  }
  const ComObject<IFileDialog> dialog(made);
  describe(*dialog, question);
  const HRESULT shown = dialog->Show(owner);
  if (shown == HRESULT_FROM_WIN32(ERROR_CANCELLED)) return {FileAnswer::cancelled};
  IShellItem* result = nullptr;
  if (FAILED(shown) || FAILED(dialog->GetResult(&result))) return {FileAnswer::failed};
  wchar_t* name = nullptr;
  if (FAILED(ComObject<IShellItem>(result)->GetDisplayName(SIGDN_FILESYSPATH, &name)))
    return {FileAnswer::failed};
  FileAnswer answer{FileAnswer::chosen, name};
  CoTaskMemFree(name);
  return answer;
}

BOOL CALLBACK close_if_shown(HWND window, LPARAM /*unused*/) {
  if (IsWindowVisible(window) != 0) PostMessageW(window, WM_CLOSE, 0, 0);
  return TRUE;
}

class ItemDialog : public SystemFileDialog {
 public:
  explicit ItemDialog(const FileQuestion& question)
      : thread_([this, question, owner = GetActiveWindow()] {
          thread_id_ = GetCurrentThreadId();
          if (SUCCEEDED(CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED | COINIT_DISABLE_OLE1DDE))) {
            answer_ = ask(question, owner);
            CoUninitialize();
          }
          ended_ = true;
        }) {}

  ~ItemDialog() override {
    while (!ended_) {
      if (const DWORD id = thread_id_; id != 0) EnumThreadWindows(id, close_if_shown, 0);
      // As it closes, the dialog sends its owner messages and waits for this thread to take them.
      MSG message;
      PeekMessageW(&message, nullptr, 0, 0, PM_NOREMOVE | PM_QS_SENDMESSAGE);
      Sleep(10);
    }
    thread_.join();
  }

  ItemDialog(const ItemDialog&) = delete;
  ItemDialog& operator=(const ItemDialog&) = delete;

  std::optional<FileAnswer> answer() override { return ended_ ? std::optional(answer_) : std::nullopt; }

 private:
  FileAnswer answer_;  // The dialog's thread owns it until `ended_`.
  std::atomic<DWORD> thread_id_ = 0;
  std::atomic<bool> ended_ = false;
  std::thread thread_;
};

}  // namespace

std::unique_ptr<SystemFileDialog> open_system_file_dialog(const FileQuestion& question) {
  return std::make_unique<ItemDialog>(question);
}

}  // namespace triorder::app
