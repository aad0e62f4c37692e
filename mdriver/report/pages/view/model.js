/* exported loadTrace, formatBytes, describeRequest */

// A step is the number of requests done. A block is named by the request that returned it.

function formatBytes(bytes) {
    const power = bytes < 10240 ? 0 : Math.min(4, Math.floor(Math.log2(bytes) / 10));
    const unit = ["bytes", "KiB", "MiB", "GiB", "TiB"][power];
    return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${unit}`;
}

function describeRequest(trace, request) {
    const block = trace.prior[request] < 0 ? "NULL" : `block ${trace.id[request]}`;
    const size = trace.size[request];
    const call = [`malloc(${size}) for block ${trace.id[request]}`, `realloc(${block}, ${size})`,
                  `free(${block})`][trace.verb[request]];
    return `line ${trace.line[request]}: ${call}`;
}

function sumUp(columns) {
    const sums = {};
    for (const [name, differences] of Object.entries(columns)) {
        let sum = 0;
        sums[name] = Float64Array.from(differences, difference => sum += difference);
    }
    return sums;
}

/** One allocator on one trace. */
class Run {
    constructor(trace, data, failure) {
        Object.assign(this, data, sumUp(data.columns), {trace, failure, columns: null});
        this.steps = this.heap.length;
        this.knowsInside = this.changeList.length > 0;
        if (this.knowsInside)
            this.linkChanges();
    }

    heapAt(step) {
        return step === 0 ? this.initial : this.heap[step - 1];
    }

    /** Turns the offsets in the list changes into the numbers of the changes that inserted those blocks. */
    linkChanges() {
        const inserted = new Map();
        this.stepEnds = [];
        this.subject = new Int32Array(this.changeList.length);
        this.changeList.forEach((list, change) => {
            if (list === -1) {
                this.stepEnds.push(change);
                return;
            }
            const isInsertion = this.changeSize[change] > 0;
            const other = inserted.get(isInsertion ? this.changeAfter[change] : this.changeOffset[change]);
            this.subject[change] = other === undefined ? -1 : other;
            if (isInsertion)
                inserted.set(this.changeOffset[change], change);
        });
    }

    /** The whole block around a payload. */
    extentOf(block) {
        const change = this.stepEnds[block + 1];
        return {start: this.changeOffset[change], size: this.changeSize[change],
                header: this.changeAfter[change] >> 16, footer: this.changeAfter[change] & 0xFFFF};
    }

    liveBlocks(step) {
        const blocks = [];
        for (let block = 0; block < step; block++)
            if (this.trace.end[block] >= step && this.trace.size[block] > 0 && this.offset[block] >= 0)
                blocks.push(block);
        return blocks;
    }

    /** The free blocks, list by list in their order. */
    freeBlocks(step) {
        return !this.knowsInside ? [] : this.surveyed ? this.linkedBlocks(step) : this.listedBlocks(step);
    }

    /** A student's changes give each free block's link. Lists are numbered by their first block's size. */
    linkedBlocks(step) {
        const [noList, someList] = [253, 254];
        const blocks = new Map();
        for (let change = 0; change < this.stepEnds[step]; change++) {
            const [start, size, kind] =
                [this.changeOffset[change], this.changeSize[change], this.changeList[change]];
            if (kind >= 0 && size === 0)
                blocks.delete(start);
            else if (kind >= 0)
                blocks.set(start, {start, size, kind, list: 0, isUnlisted: kind === noList,
                                   next: this.changeAfter[change]});
        }
        const linked =
            [...blocks.values()].filter(block => block.kind === someList).sort((a, b) => a.size - b.size);
        const followers = new Set(linked.map(block => block.next));
        let list = 0;
        // A circle has no first block, so any of its own will do.
        for (const first of [...linked.filter(block => !followers.has(block.start)), ...linked]) {
            list += first.list === 0;
            for (let block = first, place = 1; block && block.list === 0;
                 block = blocks.get(block.next), place++)
                Object.assign(block, {list, place});
        }
        return [...blocks.values()];
    }

    /** A built-in's changes say where each block enters its list. */
    listedBlocks(step) {
        const count = this.stepEnds[step];
        const lists = 256;
        // The nodes from `count` on are the lists' heads.
        const next = new Int32Array(count + lists).fill(-1);
        const previous = new Int32Array(count + lists);
        const join = (left, right) => {
            next[left] = right;
            if (right >= 0)
                previous[right] = left;
        };
        for (let change = 0; change < count; change++) {
            const [list, subject] = [this.changeList[change], this.subject[change]];
            if (list >= 0 && this.changeSize[change] > 0) {
                const before = subject >= 0 ? subject : count + list;
                join(change, next[before]);
                join(before, change);
            } else if (list >= 0 && subject >= 0) {
                join(previous[subject], next[subject]);
            }
        }
        const blocks = [];
        for (let list = 0; list < lists; list++)
            for (let node = next[count + list], place = 1; node >= 0; node = next[node], place++)
                blocks.push({start: this.changeOffset[node], size: this.changeSize[node], list, place});
        return blocks;
    }
}

async function loadTrace({name, packed, failures}) {
    const bytes = Uint8Array.from(atob(packed), letter => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new window.DecompressionStream("deflate"));
    const data = await new Response(stream).json();
    const trace = sumUp(data.columns);
    trace.steps = trace.verb.length;
    trace.end = new Int32Array(trace.steps).fill(trace.steps);
    trace.live = new Float64Array(trace.steps + 1);
    trace.peak = 0;
    trace.prior.forEach((prior, request) => {
        if (prior >= 0)
            trace.end[prior] = request;
        trace.live[request + 1] = trace.live[request] + trace.size[request]
            - (prior < 0 ? 0 : trace.size[prior]);
        if (trace.live[request + 1] > trace.live[trace.peak])
            trace.peak = request + 1;
    });
    Object.assign(trace, {name, failures});
    trace.runs = data.runs.map((run, at) => run && new Run(trace, run, failures[at]));
    return trace;
}
