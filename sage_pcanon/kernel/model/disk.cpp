// Files are read and not mapped: a mapped file that is cut short would end the process.
#include "model/disk.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "support/errors.hpp"

namespace pcanon {
namespace {

// A checkpoint has thousands of files, and a process may open as few as 256.
constexpr std::size_t kMostOpenFiles = 64;

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

struct Disk::OpenFile {
  int number, descriptor = -1;

  explicit OpenFile(int file) : number(file) {}
  OpenFile(const OpenFile&) = delete;
  ~OpenFile() {
    if (descriptor >= 0) close(descriptor);
  }
};

int Disk::add(const std::string& path) {
  if (paths_.empty() || paths_.back() != path) paths_.push_back(path);
  return static_cast<int>(paths_.size()) - 1;
}

void Disk::lose(int file, const std::string& cause) const {
  throw MatricesLost(paths_[file] + ": " + cause);
}

std::shared_ptr<Disk::OpenFile> Disk::open(int file) {
  std::lock_guard lock(mutex_);
  const auto found =
      std::find_if(open_.rbegin(), open_.rend(), [&](auto& open) { return open->number == file; });
  if (found != open_.rend()) {
    std::rotate(open_.rbegin(), found, found + 1);
    return open_.back();
  }
  if (open_.size() == kMostOpenFiles) open_.erase(open_.begin());
  auto opened = std::make_shared<OpenFile>(file);
  opened->descriptor = ::open(paths_[file].c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (opened->descriptor < 0) lose(file, last_error());
  return open_.emplace_back(std::move(opened));
}

void Disk::read(int file, std::uint64_t offset, std::size_t size, Byte* to) {
  const std::shared_ptr<OpenFile> opened = open(file);
  for (std::size_t done = 0; done < size;) {
    const ssize_t count =
        pread(opened->descriptor, to + done, size - done, static_cast<off_t>(offset + done));
    if (count == 0) lose(file, "it is cut short");
    if (count < 0 && errno != EINTR) lose(file, last_error());
    done += std::max<ssize_t>(count, 0);
  }
  bytes_read_ += static_cast<std::int64_t>(size);
}

}  // namespace pcanon
