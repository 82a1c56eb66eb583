// A file is written under another name and renamed when it is whole, so a failed run never damages an earlier one.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>

#include "teuksep/core/error.hpp"

namespace teuksep {

namespace io {

/// A file cannot be read or written, or breaks the layout. The message names the file and the dataset.
struct FileError : InvalidInput {
  using InvalidInput::InvalidInput;
};

}  // namespace io

namespace detail {

inline void flush_to_disk(const std::filesystem::path& path) {
  const int file = ::open(path.c_str(), O_RDONLY);  // NOLINT(cppcoreguidelines-pro-type-vararg)
  const bool flushed = file >= 0 && ::fsync(file) == 0;
  if (file >= 0) ::close(file);
  require<io::FileError>(flushed, path.string(), " cannot be flushed to disk");
}

inline void move_into_place(const std::filesystem::path& from, const std::filesystem::path& to) {
  flush_to_disk(from);
  std::error_code error;
  std::filesystem::rename(from, to, error);
  require<io::FileError>(!error, from.string(), " cannot be renamed to ", to.string(), ": ", error.message());
}

inline void require_replaceable(const std::filesystem::path& path) {
  require<io::FileError>(!std::filesystem::exists(path) || std::filesystem::is_regular_file(path), path.string(),
                         " must be a plain file, or not exist yet");
  require<io::FileError>(std::filesystem::is_directory(std::filesystem::absolute(path).parent_path()), "the folder of ",
                         path.string(), " must exist");
}

class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path target) : target_(std::move(target)) {
    static std::atomic<unsigned> count = 0;
    require_replaceable(target_);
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
