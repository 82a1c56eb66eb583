// A file is written under another name and renamed when it is whole, so a failed run never damages an earlier one.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <filesystem>
#include <vector>

#include "teuksep/core/error.hpp"

namespace teuksep {

namespace io {

/// A file cannot be read or written, or breaks the layout. The message names the file and the dataset.
struct FileError : InvalidInput {
  using InvalidInput::InvalidInput;
};

}  // namespace io

namespace detail {

/// What the last system call failed of.
inline std::string system_message() { return std::generic_category().message(errno); }

/// An open file of the operating system, or -1.
class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags) : number_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  operator int() const { return number_; }  // NOLINT(google-explicit-constructor)

 private:
  int number_;
};

inline void flush_to_disk(const std::filesystem::path& path) {
  const Descriptor file(path, O_RDONLY);
  if (file < 0 || ::fsync(file) != 0)
    fail<io::FileError>(path.string(), " cannot be flushed to disk: ", system_message());
}

/// Appends zeros until the file has this size, so that writes within it cannot find the disk full.
inline void reserve_space(const std::filesystem::path& path, std::uintmax_t size) {
  const Descriptor file(path, O_WRONLY | O_CREAT | O_APPEND);
  const auto refuse = [&] {
    fail<io::FileError>(path.string(), " cannot be written: ", system_message(), " (it needs ", size, " bytes)");
  };
  if (file < 0) refuse();
  std::uintmax_t end = std::filesystem::file_size(path);
  const std::vector<char> zeros(std::min<std::uintmax_t>(size - std::min(size, end), 1U << 20U));
  while (end < size) {
    const ssize_t written = ::write(file, zeros.data(), std::min<std::uintmax_t>(zeros.size(), size - end));
    if (written < 0 && errno != EINTR) refuse();
    end += std::max<ssize_t>(written, 0);
  }
}

inline std::filesystem::path folder_of(const std::filesystem::path& path) {
  return std::filesystem::absolute(path).parent_path();
}

/// The new name survives a crash only once its folder is on disk. Some file systems cannot flush a folder.
inline void move_into_place(const std::filesystem::path& from, const std::filesystem::path& to) {
  flush_to_disk(from);
  std::error_code error;
  std::filesystem::rename(from, to, error);
  require<io::FileError>(!error, from.string(), " cannot be renamed to ", to.string(), ": ", error.message());
  const Descriptor folder(folder_of(to), O_RDONLY);
  if (folder >= 0 && ::fsync(folder) != 0 && errno == EIO)
    fail<io::FileError>("the folder of ", to.string(), " cannot be flushed to disk: ", system_message());
}

/// The file that a write to this path must replace: not a symbolic link, but what it points to.
inline std::filesystem::path replaceable_file(std::filesystem::path path) {
  for (int links = 0; std::filesystem::is_symlink(path); ++links) {
    require<io::FileError>(links < 40, path.string(), " must not be a loop of symbolic links");
    path = path.parent_path() / std::filesystem::read_symlink(path);
  }
  require<io::FileError>(!std::filesystem::exists(path) || std::filesystem::is_regular_file(path), path.string(),
                         " must be a plain file, or not exist yet");
  require<io::FileError>(std::filesystem::is_directory(folder_of(path)), "the folder of ", path.string(),
                         " must exist");
  require<io::FileError>(::access(folder_of(path).c_str(), W_OK) == 0, "the folder of ", path.string(),
                         " must be writable");
  return path;
}

class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& target) : target_(replaceable_file(target)) {
    static std::atomic<unsigned> count = 0;
    path_ = concatenate(target_.string(), '.', ::getpid(), '-', count++, ".tmp");
  }
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  void commit() const { move_into_place(path_, target_); }

 private:
  std::filesystem::path target_, path_;
};

}  // namespace detail
}  // namespace teuksep
