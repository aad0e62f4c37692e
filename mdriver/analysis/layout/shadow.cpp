#include "mdriver/analysis/layout/shadow.hpp"

namespace mdriver {
namespace {

constexpr std::uint64_t cell_of(std::uint64_t address) {
    return address & ~std::uint64_t{3};
}

} // namespace

void Shadow::apply(const Recording& recording, ActionIndex at) {
    constexpr std::uint32_t users_data = 0xA5A5'A5A5;
    const Action& action = recording.actions[at];
    if (action.of == Action::Of::copy_to)
        for (const std::uint64_t word : words(action.address, action.value))
            cells_[word] = {users_data, at};
    if (action.of != Action::Of::store && action.of != Action::Of::fill)
        return;
    for (unsigned done = 0; done < action.width;) {
        const std::uint64_t address = action.address + done;
        const unsigned skipped = address % 4;
        const unsigned count = std::min(action.width - done, 4 - skipped);
        const std::uint64_t mask = ((std::uint64_t{1} << 8 * count) - 1) << 8 * skipped;
        Cell& cell = cells_[cell_of(address)];
        cell = {static_cast<std::uint32_t>((cell.value & ~mask) |
                                           (action.value >> 8 * done << 8 * skipped & mask)),
                at};
        done += count;
    }
}

void Shadow::forget(std::uint64_t address, std::uint64_t size) {
    if (address + size > address)
        cells_.erase(cells_.lower_bound(cell_of(address)), cells_.lower_bound(address + size));
}

std::optional<std::uint64_t> Shadow::read(std::uint64_t address, unsigned width) const {
    auto cell = cells_.find(address);
    if (cell == cells_.end())
        return std::nullopt;
    const std::uint64_t low = cell->second.value;
    const bool has_high = width == 8 && ++cell != cells_.end() && cell->first == address + 4;
    return has_high ? low | std::uint64_t{cell->second.value} << 32 : low;
}

ActionIndex Shadow::writer(std::uint64_t address) const {
    const auto cell = cells_.find(cell_of(address));
    return cell == cells_.end() ? no_action : cell->second.writer;
}

std::vector<std::uint64_t> Shadow::words(std::uint64_t address, std::uint64_t size) const {
    std::vector<std::uint64_t> found;
    const std::uint64_t first = cell_of(address);
    for (auto cell = cells_.lower_bound(first);
         size != 0 && cell != cells_.end() && (cell->first <= address || cell->first - address < size);
         ++cell)
        found.push_back(cell->first);
    return found;
}

} // namespace mdriver
