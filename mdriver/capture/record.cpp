#include "mdriver/capture/record.hpp"

#include "mdriver/capture/tape.hpp"
#include "mdriver/sandbox/process.hpp"
#include "mdriver/support/embedded.hpp"
#include "mdriver/support/errors.hpp"

#include <elf.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

namespace mdriver {

namespace embedded {
EmbeddedFiles recorder();
}

namespace {

void require_recordable(const std::string& name) {
    const fs::path program = find_program(name);
    struct stat status {};
    if (stat(program.c_str(), &status) != 0)
        throw InputError(formatted("there is no program {}", quote(name)));
    const auto refuse = [&](std::string_view because) {
        throw InputError(formatted("{} cannot be recorded: it is {}, so no library can be preloaded into it",
                                   name, because));
    };
    if ((status.st_mode & (S_ISUID | S_ISGID)) != 0)
        refuse("setuid or setgid");
    const Descriptor file(open(program.c_str(), O_RDONLY | O_CLOEXEC));
    Elf64_Ehdr header{};
    if (pread(file.get(), &header, sizeof header, 0) != sizeof header ||
        std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
        return;
    if (header.e_ident[EI_CLASS] != ELFCLASS64)
        refuse("a 32-bit program");
    for (unsigned at = 0; at < header.e_phnum; ++at)
        if (Elf64_Phdr segment{}; pread(file.get(), &segment, sizeof segment,
                                        static_cast<off_t>(header.e_phoff + at * sizeof segment)) > 0 &&
                                  segment.p_type == PT_INTERP)
            return;
    refuse("linked statically");
}

/// A file in memory. Children open it by its name in /proc, so they need not inherit a descriptor.
class MemoryFile {
public:
    explicit MemoryFile(std::size_t size) : file_(memfd_create("mdriver", MFD_CLOEXEC)), size_(size) {
        if (!file_ || ftruncate(file_.get(), static_cast<off_t>(size)) != 0 ||
            (bytes_ = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_NORESERVE, file_.get(),
                           0)) == MAP_FAILED)
            throw MachineError(with_reason("cannot share memory with the program"));
    }
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile() { munmap(bytes_, size_); }

    [[nodiscard]] void* bytes() const { return bytes_; }
    [[nodiscard]] std::string path() const { return formatted("/proc/{}/fd/{}", getpid(), file_.get()); }

private:
    Descriptor file_;
    std::size_t size_;
    void* bytes_ = nullptr;
};

Capture play_back(tape::Head* head, std::uint64_t capacity, HeapLog log) {
    const std::uint64_t count = std::min(head->marks.load(), capacity);
    std::unordered_map<std::uint64_t, std::optional<std::uint32_t>> resizing;
    for (std::uint64_t position = 0; position < count; ++position) {
        const tape::Mark later = tape::marks_after(head)[std::min(position + 16, count - 1)];
        log.expect({later.address, later.process});
        const tape::Mark mark = tape::marks_after(head)[position];
        const HeapLog::Place place{mark.address, mark.process};
        if (mark.kind == tape::Kind::allocated) {
            log.allocate(place, mark.size);
        } else if (mark.kind == tape::Kind::released) {
            log.release(place);
        } else if (mark.kind == tape::Kind::resizing && mark.size != 0) {
            resizing[mark.size] = log.detach(place);
        } else if (mark.kind == tape::Kind::resized) {
            const auto begun = resizing.extract(position);
            log.attach(begun ? begun.mapped() : std::nullopt, place, mark.size);
        }
    }
    Capture capture = log.finish();
    capture.cut_short |= head->marks > capacity;
    return capture;
}

} // namespace

RecordedProgram record(const Strings& command, const std::string& only, const CaptureOptions& options) {
    require_recordable(command[0]);
    const std::string_view library = embedded::recorder()[0].contents;
    const MemoryFile preloaded(library.size());
    std::memcpy(preloaded.bytes(), library.data(), library.size());
    // A realloc takes two marks. A child that frees an inherited block takes one, and adds no request.
    const std::uint64_t capacity = 2 * options.most_requests + 100'000;
    const MemoryFile tape_file(sizeof(tape::Head) + capacity * sizeof(tape::Mark));
    auto* head = static_cast<tape::Head*>(tape_file.bytes());
    head->capacity = capacity;

    const char* others = std::getenv("LD_PRELOAD");
    setenv("LD_PRELOAD", (preloaded.path() + (others != nullptr ? std::string(" ") + others : "")).c_str(),
           1);
    setenv(tape::path_variable, tape_file.path().c_str(), 1);
    if (!only.empty())
        setenv(tape::only_variable, only.c_str(), 1);
    const int status = run_in_foreground(command, current_environment());
    if (head->loads == 0)
        throw InputError(
            formatted("{} never loaded the recorder: is it run by a static or setuid program?", command[0]));
    if (head->processes == 0)
        throw InputError(formatted("no program named {} was run", quote(only)));
    return {play_back(head, capacity, HeapLog(command[0], options)), head->processes, status};
}

} // namespace mdriver
