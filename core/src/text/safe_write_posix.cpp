#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <list>
#include <utility>

#include "support/basics.hpp"
#include "text/safe_write.hpp"
#include "text/text.hpp"
#include "triorder/error.hpp"

namespace triorder {
namespace {

namespace fs = std::filesystem;

// Holds back this thread's signals that would end the process, until the temporary files are dealt with.
class DeferredSignals {
 public:
  DeferredSignals() {
    sigset_t deferred;
    sigemptyset(&deferred);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGXFSZ}) sigaddset(&deferred, signal);
    pthread_sigmask(SIG_BLOCK, &deferred, &before_);
  }
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals() {
    // A write over the file size limit has already failed with an error, which says more than the signal.
    sigset_t pending;
    if (sigpending(&pending) == 0 && sigismember(&pending, SIGXFSZ) == 1) {
      sigemptyset(&pending);
      sigaddset(&pending, SIGXFSZ);
      int taken = 0;
      sigwait(&pending, &taken);
    }
    pthread_sigmask(SIG_SETMASK, &before_, nullptr);
  }

 private:
  sigset_t before_{};
};

// The open descriptor that a name such as /dev/stdout stands for. Replacing the file behind it, or opening
// that again, would lose what else is written there.
std::optional<int> named_descriptor(const fs::path& path) {
  if (path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  const bool numbered = path.parent_path() == "/dev/fd" || path.parent_path() == "/proc/self/fd";
  return numbered ? parse_number<int>(path.filename().native()) : std::nullopt;
}

// A file on its way to `path`. It leaves nothing behind unless it is committed.
class PendingFile {
 public:
  explicit PendingFile(fs::path path) : path_(std::move(path)) {}
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile() {
    if (descriptor_ >= 0) close(descriptor_);
    if (!temporary_.empty()) unlink(temporary_.c_str());
  }

  void write_directly(std::string_view bytes) {
    const std::optional<int> named = named_descriptor(path_);
    descriptor_ = named ? fcntl(*named, F_DUPFD_CLOEXEC, 0) : open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    check(descriptor_ >= 0);
    write_all(bytes);
  }

  void stage(std::string_view bytes) {
    follow_links();
    struct stat old{};
    const bool exists = stat(target_.c_str(), &old) == 0;
    // A rename would replace even a file that its owner has write-protected.
    check(exists ? access(target_.c_str(), W_OK) == 0 : errno == ENOENT);
    create_temporary(exists ? 0600 : 0666);
    if (exists) {
      // Only root may give a file away, and some file systems have no modes: neither is a reason to fail.
      [[maybe_unused]] const bool owned =
          fchown(descriptor_, old.st_uid, old.st_gid) == 0 || fchown(descriptor_, getuid(), old.st_gid) == 0;
      fchmod(descriptor_, old.st_mode & 0777);
    }
    write_all(bytes);
    check(fsync(descriptor_) == 0 || errno == EINVAL);
    check(close(std::exchange(descriptor_, -1)) == 0);
  }

  void commit() {
    check(std::rename(temporary_.c_str(), target_.c_str()) == 0);
    temporary_.clear();
  }

 private:
  void check(bool succeeded) const {
    if (succeeded) return;
    const std::string cause = std::generic_category().message(errno);
    throw Error(fmt::format("{}: cannot write: {}", display_path(path_), cause));
  }

  // Unlike fs::canonical, this also follows a link to a file that does not exist yet.
  void follow_links() {
    target_ = path_;
    std::error_code error;
    for (int hops = 0; hops < 40 && fs::is_symlink(target_, error); ++hops) {
      target_ = target_.parent_path() / fs::read_symlink(target_, error);
    }
  }

  void create_temporary(mode_t mode) {
    for (int attempt = 0; descriptor_ < 0; ++attempt) {
      const fs::path name = target_.parent_path() / fmt::format(".triorder-{}-{}.tmp", getpid(), attempt);
      descriptor_ = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
      check(descriptor_ >= 0 || errno == EEXIST);
      if (descriptor_ >= 0) temporary_ = name;
    }
  }

  void write_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = write(descriptor_, bytes.data(), std::min<std::size_t>(bytes.size(), 1 << 30));
      check(written >= 0 || errno == EINTR);
      if (written > 0) bytes.remove_prefix(written);
    }
  }

  fs::path path_;
  fs::path target_;
  fs::path temporary_;
  int descriptor_ = -1;
};

bool is_replaceable(const fs::path& path) {
  struct stat status{};
  return !named_descriptor(path) && (stat(path.c_str(), &status) != 0 || S_ISREG(status.st_mode));
}

}  // namespace

void write_file_safely(const fs::path& path, std::string_view bytes) {
  if (!is_replaceable(path)) return PendingFile(path).write_directly(bytes);
  const DeferredSignals deferred;
  PendingFile file(path);
  file.stage(bytes);
  file.commit();
}

void write_files_safely(std::span<const OutputFile> files, const std::function<void()>& last_check) {
  for (const OutputFile& file : files) {
    if (!is_replaceable(file.path)) PendingFile(file.path).write_directly(file.bytes);
  }
  const DeferredSignals deferred;
  std::list<PendingFile> pending;
  for (const OutputFile& file : files) {
    if (is_replaceable(file.path)) pending.emplace_back(file.path).stage(file.bytes);
  }
  if (last_check) last_check();
  for (PendingFile& file : pending) file.commit();
}

}  // namespace triorder
