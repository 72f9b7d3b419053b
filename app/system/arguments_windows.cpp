#include <windows.h>
// It needs windows.h first.
#include <shellapi.h>

#include <algorithm>
#include <new>
#include <string_view>

#include "system/arguments.hpp"
#include "system/wide_windows.hpp"

namespace triorder::app {
namespace {

constexpr const wchar_t* wildcards = L"*?";
constexpr const wchar_t* separators = L"\\/:";

std::wstring lowered(std::wstring text) {
  CharLowerBuffW(text.data(), static_cast<DWORD>(text.size()));
  return text;
}

// Windows' own matching also looks at a file's short name, by which *.glt would take in a.gltf.
bool matches(std::wstring_view pattern, std::wstring_view name) {
  std::size_t p = 0;
  std::size_t star = std::wstring_view::npos;  // The latest `*`, which has taken the name up to `resume`.
  std::size_t resume = 0;
  for (std::size_t n = 0; n < name.size();) {
    if (p < pattern.size() && pattern[p] == L'*') {
      star = p++;
      resume = n;
    } else if (p < pattern.size() && (pattern[p] == L'?' || pattern[p] == name[n])) {
      ++p;
      ++n;
    } else if (star != std::wstring_view::npos) {
      p = star + 1;
      n = ++resume;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of(L'*', p) == std::wstring_view::npos;
}

// `folder` is empty or ends in a separator. As in a shell, a wildcard matches no dot at the start of a name.
std::vector<std::wstring> matching_names(const std::wstring& folder, const std::wstring& pattern) {
  std::vector<std::wstring> names;
  WIN32_FIND_DATAW entry;
  const HANDLE search = FindFirstFileW((folder + L'*').c_str(), &entry);
  if (search == INVALID_HANDLE_VALUE) return names;
  do {
    const std::wstring name = entry.cFileName;
    const bool hidden =
        name == L"." || name == L".." || (name.starts_with(L'.') && !pattern.starts_with(L'.'));
    if (!hidden && matches(lowered(pattern), lowered(name))) names.push_back(name);
  } while (FindNextFileW(search, &entry) != 0);
  FindClose(search);
  std::sort(names.begin(), names.end());
  return names;
}

// Appends the existing paths that `path` matches. Before `from`, it has no wildcards.
void expand(const std::wstring& path, std::size_t from, std::vector<std::wstring>& found) {
  const std::size_t wildcard = path.find_first_of(wildcards, from);
  if (wildcard == std::wstring::npos) {
    if (GetFileAttributesW(path.c_str()) != INVALID_FILE_ATTRIBUTES) found.push_back(path);
    return;
  }
  const std::size_t start = path.find_last_of(separators, wildcard) + 1;  // 0 if there is none.
  const std::size_t end = std::min(path.find_first_of(separators, wildcard), path.size());
  const std::wstring folder = path.substr(0, start);
  for (const std::wstring& name : matching_names(folder, path.substr(start, end - start))) {
    // A file's name must not be taken for a flag.
    const std::wstring known = (folder.empty() && name.starts_with(L'-') ? L".\\" : folder) + name;
    expand(known + path.substr(end), known.size(), found);
  }
}

}  // namespace

// The `argv` of main is in a code page, which may lack a name's characters.
std::vector<std::string> program_arguments(int /*argc*/, char** /*argv*/) {
  int count = 0;
  wchar_t** const words = CommandLineToArgvW(GetCommandLineW(), &count);
  if (words == nullptr) throw std::bad_alloc();
  std::vector<std::string> arguments;
  for (int w = 1; w < count; ++w) {
    const std::wstring word = words[w];
    constexpr std::wstring_view verbatim = LR"(\\?\)";
    const std::size_t from = word.starts_with(verbatim) ? verbatim.size() : 0;
    std::vector<std::wstring> found;
    if (!word.starts_with(L'-') && word.find_first_of(wildcards, from) != std::wstring::npos) {
      expand(word, from, found);
    }
    if (found.empty()) found.push_back(word);
    for (const std::wstring& name : found) arguments.push_back(from_wide(name));
  }
  LocalFree(words);
  return arguments;
}

}  // namespace triorder::app
