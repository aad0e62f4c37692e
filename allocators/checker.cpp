#include "allocators/checker.hpp"

namespace allocators {
namespace {

std::uint64_t fingerprint(std::uint64_t offset) {
    offset *= 0x9E3779B97F4A7C15;
    return (offset ^ (offset >> 29)) * 0xBF58476D1CE4E5B9;
}

Flaw at(Block block, const char* what) {
    return {what, block.offset()};
}

bool is_in_heap(Block block) {
    return block.link() % 8 == 0 && block.link() + 2 * word_size <= memlib::heap.size();
}

} // namespace

void FreeBlocks::add(std::size_t offset) {
    ++count_;
    checksum_ += fingerprint(offset);
}

bool FreeBlocks::remove(std::size_t offset) {
    checksum_ -= fingerprint(offset);
    return count_-- != 0;
}

Flaw FreeBlocks::flaw() const {
    if (count_ != 0)
        return {"a free block is in no list"};
    return {checksum_ != 0 ? "a list holds something that is not a block" : nullptr};
}

bool is_heap_end(Block block) {
    return block.link() == memlib::heap.size();
}

Flaw check_size(Block block, const Sizes& sizes) {
    if (block.size() < sizes.least)
        return at(block, "a block is smaller than the least size");
    if (block.size() % sizes.alignment != 0)
        return at(block, "a block's size breaks the alignment");
    if (block.size() > memlib::heap.size() - block.link())
        return at(block, "a block runs past the end of the heap");
    return {};
}

Flaw check_tags(Block first, const TagRules& rules, FreeBlocks& free_blocks) {
    if (first.previous_footer() != (2 * word_size | Block::used_flag))
        return at(first, "the prologue is damaged");
    bool previous_is_free = false;
    for (Block block = first;; block = block.next()) {
        const bool flagged = (block.header() & Block::follows_free_flag) != 0;
        if (!rules.used_blocks_have_footers && flagged != previous_is_free)
            return at(block, "a header is wrong about whether the block before it is free");
        if (is_heap_end(block))
            return block.size() == 0 && block.is_used() ? Flaw{} : at(block, "the epilogue is damaged");
        if (const Flaw flaw = check_size(block, rules.sizes))
            return flaw;
        const bool has_footer = block.is_free() || rules.used_blocks_have_footers;
        if (has_footer && block.next().previous_footer() != (block.header() & ~Block::follows_free_flag))
            return at(block, "a block's header and footer disagree");
        if (block.is_free() && previous_is_free && !rules.free_blocks_may_touch)
            return at(block, "two free blocks side by side were not merged");
        previous_is_free = block.is_free();
        if (block.is_free())
            free_blocks.add(block.offset());
    }
}

Flaw check_list(const LinkedList& list, const ListRules& rules, FreeBlocks& unlisted) {
    Block previous;
    for (Block block = list.first(); block; previous = block, block = LinkedList::after(block)) {
        if (!is_in_heap(block))
            return {"a link points at no block of the heap", previous ? previous.offset() : 0};
        if (block.is_used())
            return at(block, "a used block is in a free list");
        if (block.backward_link() != previous.link())
            return at(block, "a backward link does not match the forward one");
        if (block.size() < rules.least || block.size() >= rules.bound)
            return at(block, "a block is in the wrong size class");
        if (rules.sorted && block < previous)
            return at(block, "the list is out of address order");
        if (!unlisted.remove(block.offset()))
            return at(block, "the lists hold more blocks than are free");
    }
    return list.last() == previous ? Flaw{} : Flaw{"a list's last block is not the one that it ends with"};
}

Extent block_extent(Block block, std::size_t used_footer, std::size_t free_footer) {
    if (block.is_used())
        return {Extent::Use::used, block.offset(), block.size(), word_size, used_footer};
    return {Extent::Use::free, block.offset(), block.size(), word_size, free_footer};
}

void walk_blocks(Block first, std::size_t used_footer, std::size_t free_footer, Visitor& visitor) {
    visitor.visit({Extent::Use::bookkeeping, 0, first.offset()});
    Block block = first;
    for (; !is_heap_end(block) && !check_size(block, {.least = 8}); block = block.next())
        visitor.visit(block_extent(block, used_footer, free_footer));
    visitor.visit({Extent::Use::bookkeeping, block.offset(), memlib::heap.size() - block.offset()});
}

} // namespace allocators
