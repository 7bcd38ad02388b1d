#include "crkfr/support/files.h"

#include "crkfr/support/failure.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <memory>
#include <utility>

namespace crkfr {
namespace {

Failure cannot(const std::string &action, const Path &path, int error = errno) {
  return {ExitCode::cannot_write, fmt::format("Cannot {} '{}': {}.", action, path.string(), std::strerror(error))};
}

}  // namespace

std::string read_file(const Path &path, const std::string &what, std::size_t max_bytes) {
  const auto refuse = [&](const std::string &cause) {
    return bad_input(fmt::format("Cannot read the {} '{}': {}.", what, path.string(), cause));
  };
  const std::string too_large = fmt::format("it is larger than the limit of {} MiB", max_bytes >> 20);
  std::error_code no_size;
  if (const auto size = std::filesystem::file_size(path, no_size); !no_size && size > max_bytes)
    throw refuse(too_large);
  const std::unique_ptr<FILE, int (*)(FILE *)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw refuse(std::strerror(errno));
  std::string bytes;
  std::array<char, 1 << 16> block;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > max_bytes) throw refuse(too_large);
  }
  if (std::ferror(file.get())) throw refuse(std::strerror(errno));
  return bytes;
}

OutputFile::OutputFile(Path file_path, Mode mode)
    : path(std::move(file_path)),
      descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | (mode == replace ? O_TRUNC : 0), 0666)) {
  if (descriptor < 0) throw cannot("write", path);
}

OutputFile::~OutputFile() {
  if (descriptor >= 0) ::close(descriptor);
}

void OutputFile::write_at(std::size_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw cannot("write", path);
    bytes.remove_prefix(count);
    offset += count;
  }
}

void OutputFile::write_locked_at(std::size_t offset, std::string_view bytes) {
  const auto set_lock = [&](short type) {
    struct flock range = {};
    range.l_type = type;
    range.l_whence = SEEK_SET;
    range.l_start = static_cast<off_t>(offset);
    range.l_len = static_cast<off_t>(bytes.size());
    // Some parallel file systems have no locks, and need none. So a refusal is no error.
    while (fcntl(descriptor, F_SETLKW, &range) != 0 && errno == EINTR) continue;
  };
  set_lock(F_WRLCK);
  write_at(offset, bytes);
  set_lock(F_UNLCK);
}

void OutputFile::append(std::string_view bytes) {
  const off_t end = lseek(descriptor, 0, SEEK_END);
  try {
    write_at(end, bytes);
  } catch (const Failure &) {
    [[maybe_unused]] const int ignored = ftruncate(descriptor, end);
    throw;
  }
}

void OutputFile::truncate(std::size_t length) {
  if (ftruncate(descriptor, static_cast<off_t>(length)) != 0) throw cannot("write", path);
}

void OutputFile::flush_to_disk() {
  if (fsync(descriptor) != 0 && errno != EINVAL) throw cannot("write", path);
}

void OutputFile::drop_from_cache() const { posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED); }

void OutputFile::close() {
  if (::close(std::exchange(descriptor, -1)) != 0) throw cannot("write", path);
}

// Some parallel file systems have no locks. The run then goes ahead without.
bool OutputFile::try_lock() const { return flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

TemporaryFolder::TemporaryFolder() {
  std::error_code unusable;
  const Path base = std::filesystem::temp_directory_path(unusable);
  std::string name = ((unusable ? "/tmp" : base) / "crkfr-XXXXXX").string();
  if (!mkdtemp(name.data()))
    throw Failure(ExitCode::cannot_write, "Cannot make the temporary folder '" + name + "'. Check TMPDIR.");
  path = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

void replace_file(const Path &path, std::string_view bytes) {
  const Path aside = path.string() + ".partial";
  try {
    OutputFile file(aside, OutputFile::replace);
    file.write_at(0, bytes);
    file.close();
    rename_file(aside, path);
  } catch (const Failure &) {
    unlink(aside.c_str());
    throw;
  }
}

void rename_file(const Path &from, const Path &to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) throw cannot("write", to);
}

void remove_file(const Path &path) {
  if (unlink(path.c_str()) != 0 && errno != ENOENT) throw cannot("replace", path);
}

bool file_exists(const Path &path) { return access(path.c_str(), F_OK) == 0; }

void flush_folder(const Path &folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace crkfr
