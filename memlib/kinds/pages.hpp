#pragma once

#include "memlib/heap_kind.hpp"

namespace memlib {

/// Pages that the allocator maps and unmaps, and is charged for while they are mapped. Each call costs system
/// calls and page faults, as it does under the course's driver. The lowest free pages are handed out first.
class Pages final : public HeapKind {
public:
    static constexpr std::size_t page_size = 4096;

    /// The pages hold zeros.
    void* map(std::size_t size);
    void unmap(std::uintptr_t address, std::size_t size);

    bool open(const HeapOptions& options) override;
    void reset(bool refresh) override;
    void touch(std::size_t /*bytes*/) override {}
    void finish_replay() override;
    void forget_payload(std::uintptr_t address, std::size_t size) override {
        count_payload(address, size, -1);
    }
    void add_payload(std::uintptr_t address, std::size_t size) override { count_payload(address, size, 1); }
    [[nodiscard]] bool holds(std::uintptr_t address, std::size_t size) const override;
    [[nodiscard]] std::size_t held() const override { return mapped_count_ * page_size; }

private:
    [[nodiscard]] std::size_t first_free(std::size_t count) const;
    void count_payload(std::uintptr_t address, std::size_t size, int change);

    // By page.
    char* is_mapped_ = nullptr;
    std::int16_t* payloads_ = nullptr;
    std::size_t mapped_count_ = 0;
};

extern Pages pages;

} // namespace memlib
