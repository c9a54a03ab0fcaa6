// The files of a checkpoint, from which matrices that have left the memory are read.
#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <vector>

#include "support/packing.hpp"

namespace pcanon {

class Disk {
 public:
  // The number of a file. This is for between lengths, when no step runs.
  int add(const std::string& path);

  // These throw MatricesLost.
  void read(int file, std::uint64_t offset, std::size_t size, Byte* to);
  [[noreturn]] void lose(int file, const std::string& cause) const;

  // A file that is open would keep its room on the disk after it was deleted.
  void close_files() { open_.clear(); }
  std::int64_t bytes_read() const { return bytes_read_; }

 private:
  struct OpenFile;
  std::shared_ptr<OpenFile> open(int file);

  std::vector<std::string> paths_;
  std::mutex mutex_;
  std::vector<std::shared_ptr<OpenFile>> open_;  // the last to be used comes last
  std::atomic<std::int64_t> bytes_read_{0};
};

}  // namespace pcanon
