// Files, with errors that name the file and the cause. Nothing here is collective.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace crkfr {

using Path = std::filesystem::path;

/// A whole input file. Throws bad input, which calls the file `what`.
std::string read_file(const Path &path, const std::string &what, std::size_t max_bytes);

/// A file being written. Its functions throw a Failure with the exit code `cannot_write`.
class OutputFile {
 public:
  enum Mode { replace, keep };

  OutputFile(Path file_path, Mode mode);
  ~OutputFile();
  OutputFile(const OutputFile &) = delete;
  OutputFile &operator=(const OutputFile &) = delete;

  void write_at(std::size_t offset, std::string_view bytes);
  /// For a file that other machines write too. NFS keeps their bytes beside these only if the range is locked.
  void write_locked_at(std::size_t offset, std::string_view bytes);
  /// Adds all of the bytes or none.
  void append(std::string_view bytes);
  void truncate(std::size_t length);
  void flush_to_disk();
  /// After `flush_to_disk`, so that reading gives what is on the disk.
  void drop_from_cache() const;
  /// Network file systems may report a full disk only here.
  void close();
  /// Takes a lock that ends with the process. Returns false if another process holds it.
  bool try_lock() const;

 private:
  Path path;
  int descriptor;
};

/// A folder that only this user can enter, and that goes with the object.
struct TemporaryFolder {
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder &) = delete;
  TemporaryFolder &operator=(const TemporaryFolder &) = delete;

  Path path;
};

/// Writes beside the file and then renames, so that it is never seen half written.
void replace_file(const Path &path, std::string_view bytes);
void rename_file(const Path &from, const Path &to);
/// A file that is not there is no error.
void remove_file(const Path &path);
bool file_exists(const Path &path);
void flush_folder(const Path &folder);

}  // namespace crkfr
