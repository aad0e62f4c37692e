// The reference allocator's heap checker, and its account of its blocks.

#include "allocators/reference/reference.hpp"

namespace allocators::reference {

using FreeSlots = std::bitset<Run::most_slots + 1>;

Flaw Reference::check() const {
    if (const Flaw flaw = heap_.check(alignment_))
        return flaw;
    const Flaw flaw = check_runs();
    return flaw ? flaw : check_quick_lists();
}

Flaw Reference::check_quick_lists() const {
    std::size_t steps = 0;
    for (std::size_t size = alignment_; runs_.block() && size <= largest_slot(); size += alignment_) {
        for (Block slot = runs_.size_class(size).quick.first(); slot; slot = QuickList::after(slot)) {
            const Run* run = runs_.owner_of(slot.payload());
            if (run == nullptr || run->slot_size() != size || (run->link() - slot.link()) % size != 0 ||
                (quick_sizes_ >> (size / alignment_ - 1) & 1) == 0 || (steps += size) > memlib::heap.size())
                return {"a quick list is damaged", slot.link()};
        }
    }
    return {};
}

Flaw Reference::check_runs() const {
    FreeBlocks with_room;
    std::size_t bytes = 0;
    for (Block block = TaggedHeap::first(); !is_heap_end(block); block = block.next()) {
        Run* run = runs_.owner_of(block.payload());
        if (run == nullptr)
            continue;
        if (block.is_free() || run->block() != block || run->bytes() + Run::overhead > block.size())
            return {"the map has a run where there is none", block.offset()};
        if (FreeSlots free; !run->find_free_slots(free))
            return {"a run's free slots do not agree with its record", block.offset()};
        for (std::size_t offset = 0; offset < run->bytes(); offset += run->slot_size())
            if (runs_.owner_of(block.payload() + offset) != run)
                return {"the map has lost a slot", block.offset()};
        if (!run->is_full())
            with_room.add(run->link());
        bytes += run->bytes();
    }
    for (std::size_t slot_size = alignment_; runs_.block() && slot_size <= largest_slot();
         slot_size += alignment_) {
        bytes -= runs_.size_class(slot_size).bytes;
        for (Word link = runs_.size_class(slot_size).first, previous = 0; link != 0;
             previous = link, link = Run::at(link)->next)
            if (link + sizeof(Run) > memlib::heap.size() || !with_room.remove(link) ||
                Run::at(link)->previous != previous || Run::at(link)->slot_size() != slot_size)
                return {"a list of runs is damaged", link};
    }
    return bytes != 0 || with_room.flaw() ? Flaw{"the directory does not hold exactly the runs"} : Flaw{};
}

void Reference::for_each_quick_slot(auto use) const {
    for (std::size_t size = alignment_; runs_.block() && size <= largest_slot(); size += alignment_)
        for (Block slot = runs_.size_class(size).quick.first(); slot; slot = QuickList::after(slot))
            use(*runs_.owner_of(slot.payload()), slot.payload());
}

/// The slots in quick lists are free too, so their runs have them for as long as the walk takes.
void Reference::walk(Visitor& visitor) const {
    for_each_quick_slot([](Run& run, void* slot) { run.put_back(slot); });
    walk_blocks(visitor);
    for_each_quick_slot([](Run& run, void* /*slot*/) { run.take(); });
}

void Reference::walk_blocks(Visitor& visitor) const {
    using Use = Extent::Use;
    Block block = TaggedHeap::first();
    visitor.visit({Use::bookkeeping, 0, block.offset()});
    for (; !is_heap_end(block); block = block.next()) {
        Run* run = runs_.owner_of(block.payload());
        if (run == nullptr) {
            visitor.visit(block == runs_.block() || block == heap_.table()
                              ? Extent{Use::bookkeeping, block.offset(), block.size()}
                              : block_extent(block, 0, word_size));
            continue;
        }
        FreeSlots free;
        run->find_free_slots(free);
        visitor.visit({Use::bookkeeping, block.offset(), word_size});
        for (std::size_t slot = 0; slot < run->bytes() / run->slot_size(); ++slot)
            visitor.visit({free[slot] ? Use::free : Use::used, block.link() + slot * run->slot_size(),
                           run->slot_size()});
        visitor.visit({Use::bookkeeping, run->link(), block.next().offset() - run->link()});
    }
    visitor.visit({Use::bookkeeping, block.offset(), word_size});
}

Extent Reference::extent_of(void* payload) const {
    const Run* run = runs_.owner_of(payload);
    return run != nullptr ? Extent{Extent::Use::used, Block(payload).link(), run->slot_size()}
                          : block_extent(Block(payload), 0, word_size);
}

} // namespace allocators::reference
