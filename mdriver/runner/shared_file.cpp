#include "mdriver/runner/shared_file.hpp"

#include "mdriver/support/errors.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

namespace mdriver {
namespace {

constexpr int fixed_size = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL;

void require(bool succeeded) {
    if (!succeeded)
        throw MachineError(with_reason("cannot share memory with the allocator's process"));
}

Descriptor memory_file() {
    Descriptor file(memfd_create("mdriver", MFD_CLOEXEC | MFD_ALLOW_SEALING));
    require(static_cast<bool>(file));
    return file;
}

} // namespace

Descriptor sealed_file(std::string_view head, std::size_t body_offset, std::string_view body) {
    Descriptor file = memory_file();
    require(write_all(file.get(), head) &&
            lseek(file.get(), static_cast<off_t>(body_offset), SEEK_SET) >= 0 &&
            write_all(file.get(), body) && fcntl(file.get(), F_ADD_SEALS, fixed_size | F_SEAL_WRITE) == 0);
    return file;
}

SharedFile::SharedFile(std::size_t size) : file_(memory_file()), size_(size) {
    require(ftruncate(file_.get(), static_cast<off_t>(size)) == 0 &&
            fcntl(file_.get(), F_ADD_SEALS, fixed_size) == 0);
    mapping_ = mmap(nullptr, size, PROT_READ, MAP_SHARED, file_.get(), 0);
    require(mapping_ != MAP_FAILED);
}

void SharedFile::clear(std::size_t bytes) {
    require(pwrite(file_.get(), std::string(bytes, 0).data(), bytes, 0) == static_cast<ssize_t>(bytes));
}

SharedFile::~SharedFile() {
    munmap(mapping_, size_);
}

} // namespace mdriver
