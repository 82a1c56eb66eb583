// The sole right to write a file, held through FILE.lock. The system takes it back from a process that is killed.
#pragma once

#include <sys/file.h>
#include <sys/stat.h>

#include <optional>

#include "teuksep/core/warning.hpp"
#include "teuksep/io/pending_file.hpp"

namespace teuksep::detail {

class WriteLock {
 public:
  WriteLock(const std::filesystem::path& target, const WarningHandler& handler) : path_(target.string() + ".lock") {
    do {
      if (file_.emplace(path_, O_RDWR | O_CREAT) < 0)
        fail<io::FileError>(path_.string(), " cannot be created: ", system_message());
      if (::flock(*file_, LOCK_EX | LOCK_NB) == 0) continue;
      require<io::FileError>(errno != EWOULDBLOCK, target.string(),
                             " is being written by another run: wait for it, or choose another name");
      warn(handler, path_.string(), " cannot be locked (", system_message(),
           "), so make sure that no other run writes ", target.string());
      return;
    } while (!is_still_there());
  }
  WriteLock(const WriteLock&) = delete;
  WriteLock& operator=(const WriteLock&) = delete;
  ~WriteLock() { ::unlink(path_.c_str()); }

 private:
  /// The last holder may have removed the file between our opening and locking it.
  [[nodiscard]] bool is_still_there() const {
    struct stat held {};
    struct stat named {};
    return ::fstat(*file_, &held) == 0 && ::stat(path_.c_str(), &named) == 0 && held.st_ino == named.st_ino;
  }

  std::filesystem::path path_;
  std::optional<Descriptor> file_;
};

}  // namespace teuksep::detail
