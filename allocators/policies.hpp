#pragma once

// Every header in fit/, order/, coalesce/, tags/ and realloc/. The build writes this list.
#include "policy_headers.hpp"

namespace allocators {

template <class... Policies>
struct Choices {};

// The policies that a spec can name. The first of each list is the default.
using Fits = Choices<FirstFit, NextFit, BestFit>;
using Orders = Choices<Lifo, Fifo, AddressOrder>;
using Coalescings = Choices<CoalesceAtOnce, CoalesceLater, NeverCoalesce>;
using Footers = Choices<FootersOnAll, FootersOnFree>;
using Reallocs = Choices<ReallocByCopy, ReallocIntoNext, ReallocInPlace>;

} // namespace allocators
