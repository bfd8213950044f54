#include "tools/launch/binary.hpp"

#include <elf.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstring>

#include "core/base/text.hpp"
#include "tools/launch/files.hpp"

namespace hdrlift {
namespace {

std::string_view part_of(std::string_view content, uint64_t offset, uint64_t size = UINT64_MAX) {
  return offset > content.size() ? std::string_view() : content.substr(offset, size);
}

/// As many whole records as there are.
template <typename Record>
std::vector<Record> records_in(std::string_view content) {
  std::vector<Record> records(content.size() / sizeof(Record));
  std::ranges::copy(content.substr(0, records.size() * sizeof(Record)),
                    reinterpret_cast<char*>(records.data()));
  return records;
}

std::vector<Path> folders_in(const std::string& list, const Path& origin) {
  std::vector<Path> folders;
  for (std::string folder : split(list, ':')) {
    for (const std::string_view token : {"${ORIGIN}", "$ORIGIN"}) {
      if (folder.starts_with(token)) folder.replace(0, token.size(), origin.string());
    }
    folders.emplace_back(folder);
  }
  return folders;
}

/// Every format of ld.so.cache ends in a table of paths, the preferred ones first.
std::vector<Path> system_libraries(const std::string& name) {
  static const std::vector<std::string> cached = split(start_of("/etc/ld.so.cache", size_t{16} << 20), '\0');
  std::vector<Path> files;
  for (const std::string& entry : cached) {
    if (entry.starts_with('/') && entry.ends_with("/" + name)) files.emplace_back(entry);
  }
  for (const char* folder :
       {"/usr/lib/x86_64-linux-gnu", "/usr/lib/i386-linux-gnu", "/usr/lib64", "/usr/lib", "/usr/lib32"})
    files.push_back(Path(folder) / name);
  return files;
}

}  // namespace

template <typename Header, typename Segment, typename Dynamic>
void Binary::parse(std::string_view content) {
  const std::vector<Header> header = records_in<Header>(content.substr(0, sizeof(Header)));
  if (header.empty()) return;
  const std::vector<Segment> segments =
      records_in<Segment>(part_of(content, header[0].e_phoff, header[0].e_phnum * sizeof(Segment)));
  std::vector<Dynamic> entries;
  for (const Segment& segment : segments) {
    const std::string_view bytes = part_of(content, segment.p_offset, segment.p_filesz);
    if (segment.p_type == PT_LOAD) loaded_.push_back(bytes);
    if (segment.p_type == PT_DYNAMIC) entries = records_in<Dynamic>(bytes.substr(0, size_t{1} << 16));
  }
  entries.erase(std::ranges::find(entries, DT_NULL, &Dynamic::d_tag), entries.end());

  const auto table = std::ranges::find(entries, DT_STRTAB, &Dynamic::d_tag);
  if (table == entries.end()) return;
  std::string_view strings;
  for (const Segment& segment : segments) {
    const uint64_t within = table->d_un.d_ptr - segment.p_vaddr;
    if (segment.p_type == PT_LOAD && within < segment.p_filesz)
      strings = part_of(content, segment.p_offset + within);
  }
  const Path origin = real_path(file_).parent_path();
  for (const Dynamic& entry : entries) {
    const std::string_view rest = part_of(strings, entry.d_un.d_val, size_t{1} << 16);
    const std::string text(rest.substr(0, rest.find('\0')));
    if (entry.d_tag == DT_NEEDED) needed_.push_back(text);
    if (entry.d_tag == DT_RPATH) rpath_ = folders_in(text, origin);
    if (entry.d_tag == DT_RUNPATH) runpath_ = folders_in(text, origin);
  }
  if (!runpath_.empty()) rpath_.clear();
}

std::optional<Binary> Binary::open(const Path& file) {
  if (start_of(file, SELFMAG) != ELFMAG) return std::nullopt;
  const FileDescriptor descriptor(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (fstat(descriptor.get(), &status) != 0 || status.st_size < EI_NIDENT) return std::nullopt;
  const auto size = static_cast<size_t>(status.st_size);
  void* const start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor.get(), 0);
  if (start == MAP_FAILED) return std::nullopt;

  Binary binary;
  binary.file_ = file;
  binary.mapping_ = {start, [size](void* mapped) { munmap(mapped, size); }};
  const std::string_view content(static_cast<const char*>(start), size);
  binary.is_64_bit_ = content[EI_CLASS] == ELFCLASS64;
  if (binary.is_64_bit_) {
    binary.parse<Elf64_Ehdr, Elf64_Phdr, Elf64_Dyn>(content);
  } else {
    binary.parse<Elf32_Ehdr, Elf32_Phdr, Elf32_Dyn>(content);
  }
  return binary;
}

bool Binary::mentions(std::string_view text) const {
  return std::ranges::any_of(loaded_, [&](std::string_view part) {
    return !part.empty() && memmem(part.data(), part.size(), text.data(), text.size()) != nullptr;
  });
}

bool Binary::mentions_any(std::initializer_list<std::string_view> texts) const {
  return std::ranges::any_of(texts, [&](std::string_view text) { return mentions(text); });
}

std::optional<Binary> find_library(const std::string& name, const Binary& user,
                                   const std::vector<Path>& library_path) {
  if (name.find('/') != std::string::npos) return Binary::open(name);
  std::vector<Path> files;
  for (const std::vector<Path>* folders : {&user.rpath(), &library_path, &user.runpath()}) {
    for (const Path& folder : *folders) files.push_back(folder / name);
  }
  std::ranges::copy(system_libraries(name), std::back_inserter(files));
  for (const Path& file : files) {
    std::optional<Binary> library = Binary::open(file);
    if (library && library->is_64_bit() == user.is_64_bit()) return library;
  }
  return std::nullopt;
}

}  // namespace hdrlift
