#include "mdriver/analysis/blame/gdb_commands.hpp"

#include "mdriver/source/statements.hpp"
#include "mdriver/support/format.hpp"

namespace mdriver {

std::string gdb_blocks_command(const std::optional<BlockFormat>& format, std::uint64_t heap_base) {
    const std::string help = "end\ndocument blocks\nPrints each block of the heap: its offset, its size, and "
                             "its payload's address.\nend\n";
    if (!format || format->used.mask == 0)
        return "define blocks\necho The layout of this allocator's blocks could not be learned.\\n\n" + help;
    // `long` may have 4 bytes here. Addresses are plain numbers, which the allocator's macros cannot change.
    return filled_in(R"(define blocks
printf "%10s %10s\n", "offset", "size"
set $block = {first}ULL
set $span = 1ULL
while $span != 0
  set $span = (unsigned long long)(*({word} *)($block - {size_before}) >> {shift}) * {unit}
  if $span > {largest}
    printf "%10llu  a header that holds no size\n", $block - {origin}ULL
    set $span = 0ULL
  end
  if $span != 0
    set $span = $span + {uncounted}
    if ((*(unsigned int *)($block - {used_before}) & {mask}) != 0) == {means_used}
      printf "%10llu %10llu  used  %#llx\n", $block - {origin}ULL, $span, $block
    else
      printf "%10llu %10llu  free  %#llx\n", $block - {origin}ULL, $span, $block
    end
    set $block = $block + $span
  end
end
)",
                     {{"first", std::size_t{format->first_block}},
                      {"word", std::string(format->width == 8 ? "unsigned long long" : "unsigned int")},
                      {"size_before", std::size_t{format->size_before}},
                      {"shift", std::size_t{format->code.shift}},
                      {"unit", std::size_t{format->code.unit}},
                      {"largest", std::size_t{GiB}},
                      {"origin", std::size_t{heap_base + format->header_size()}},
                      {"uncounted", std::size_t{format->uncounted}},
                      {"used_before", std::size_t{format->used_before}},
                      {"mask", std::size_t{format->used.mask}},
                      {"means_used", std::size_t{format->used.means_used ? 1U : 0U}}}) +
           help;
}

std::string gdb_narrow_macros(const Sources& sources) {
    SourceText text(sources);
    Statements statements(text);
    std::string script;
    for (const fs::path& file : sources.files) {
        for (const auto& [name, macro] : statements.macros(file)) {
            const std::string body = join(macro.body, " ");
            if (!macro.parameters.empty() && contains(body, "* ) (") && body == printable(body))
                script += formatted("macro define {}({}) {}\n", name, join(macro.parameters, ","),
                                    replace_all(body, "* ) (", "* ) (unsigned long long) ("));
        }
    }
    return script;
}

} // namespace mdriver
