#include "mdriver/support/random.hpp"
#include "mdriver/trace/builder.hpp"
#include "mdriver/trace/workloads.hpp"

#include <array>
#include <deque>

namespace mdriver {
namespace {

using Ids = std::vector<std::uint32_t>;

void free_each(TraceBuilder& trace, Ids& ids) {
    for (const std::uint32_t id : ids)
        trace.free(id);
    ids.clear();
}

void free_any(TraceBuilder& trace, Ids& ids, Random& random) {
    std::swap(ids[random.below(ids.size())], ids.back());
    trace.free(ids.back());
    ids.pop_back();
}

/// An array that doubles when it is full.
class GrowingArray {
public:
    GrowingArray(TraceBuilder& trace, std::uint64_t capacity)
        : id_(trace.malloc(capacity)), capacity_(capacity) {}

    void append(TraceBuilder& trace, std::uint64_t bytes) {
        for (used_ += bytes; used_ > capacity_;)
            trace.realloc(id_, capacity_ *= 2);
    }

    [[nodiscard]] std::uint32_t id() const { return id_; }

private:
    std::uint32_t id_;
    std::uint64_t capacity_;
    std::uint64_t used_ = 0;
};

} // namespace

/// Symbols last to the end. Each function's tree is built, turned into code, and dropped.
Trace compiler_workload(std::uint64_t seed) {
    TraceBuilder trace("compiler");
    Random random(seed);
    constexpr std::array<std::uint64_t, 6> node_sizes{24, 24, 40, 40, 56, 88};
    GrowingArray symbol_table(trace, 256);
    for (int function = 0; function < 40; ++function) {
        Ids tree;
        GrowingArray code(trace, 128);
        for (std::uint64_t nodes = random.skewed(16, 200); nodes > 0; --nodes) {
            tree.push_back(trace.malloc(node_sizes[random.below(node_sizes.size())]));
            if (random.percent(20)) {
                trace.malloc(72);
                trace.malloc(random.skewed(3, 40));
                symbol_table.append(trace, 8);
            }
            if (random.percent(6))
                trace.malloc(4072); // a chunk of an arena that outlives the function
            code.append(trace, random.between(4, 40));
        }
        free_each(trace, tree);
        trace.free(code.id());
    }
    trace.free_all();
    return trace.finish();
}

/// Most values die young. Some survive a collection, and the survivors die at random.
Trace interpreter_workload(std::uint64_t seed) {
    TraceBuilder trace("interpreter");
    Random random(seed);
    Ids young;
    Ids old;
    for (int step = 0; step < 4500; ++step) {
        if (random.percent(4)) {
            GrowingArray list(trace, 32);
            list.append(trace, random.skewed(16, 4096));
            young.push_back(list.id());
        } else {
            young.push_back(trace.malloc(random.percent(55) ? 48 : 16 + random.skewed(2, 512)));
        }
        if (young.size() < 150)
            continue;
        for (const std::uint32_t id : young) {
            if (random.percent(35))
                old.push_back(id);
            else
                trace.free(id);
        }
        young.clear();
        for (std::size_t deaths = old.size() / 40; deaths > 0; --deaths)
            free_any(trace, old, random);
    }
    trace.free_all();
    return trace.finish();
}

/// A cache of pages fills and then evicts, while each query builds rows and sometimes sorts them.
Trace database_workload(std::uint64_t seed) {
    TraceBuilder trace("database");
    Random random(seed);
    Ids cache;
    for (int query = 0; query < 220; ++query) {
        Ids rows{trace.malloc(random.between(300, 1500))};
        for (std::uint64_t count = random.skewed(2, 48); count > 0; --count) {
            rows.push_back(trace.malloc(random.skewed(20, 400)));
            if (random.percent(25))
                cache.push_back(trace.malloc(4096 + 136));
            if (cache.size() > 400)
                free_any(trace, cache, random);
        }
        if (random.percent(15))
            rows.push_back(trace.malloc(rows.size() * random.between(200, 900)));
        free_each(trace, rows);
    }
    trace.free_all();
    return trace.finish();
}

/// Connections overlap and end roughly in the order they came. Their number swells and falls back.
Trace server_workload(std::uint64_t seed) {
    TraceBuilder trace("server");
    Random random(seed);
    constexpr std::uint64_t total = 500;
    std::deque<Ids> connections;
    for (std::uint64_t served = 0; served < total; ++served) {
        Ids blocks{trace.malloc(360)};
        for (std::uint64_t headers = random.between(2, 8); headers > 0; --headers)
            blocks.push_back(trace.malloc(random.skewed(10, 200)));
        GrowingArray body(trace, 1024);
        body.append(trace, random.skewed(200, 20000));
        blocks.push_back(body.id());
        connections.push_back(std::move(blocks));
        if (random.percent(10))
            trace.malloc(random.between(90, 260)); // a session, kept to the end

        const std::uint64_t load = 20 + std::min(served, total - served) / 2;
        while (connections.size() > load) {
            std::swap(connections.front(), connections[random.below(16)]);
            free_each(trace, connections.front());
            connections.pop_front();
        }
    }
    trace.free_all();
    return trace.finish();
}

} // namespace mdriver
