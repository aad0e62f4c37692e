/* global colour, formatBytes */
/* exported HeapMap, axisWidth */

const mapRows = 20;
const mapLayers = ["free", "padding", "tag", "payload", "payload-2"];
const axisWidth = 64;
const captionHeight = 18;

/** The heap in rows, like lines of text. Each pixel mixes the colours of the bytes that it stands for. */
class HeapMap {
    constructor(run) {
        this.run = run;
    }

    draw(pen, step, range) {
        Object.assign(this, {pen, step, range, width: pen.width - axisWidth});
        this.cellSize = range.size / (mapRows * this.width);
        this.rowHeight = (pen.height - captionHeight) / mapRows;
        this.live = this.run.liveBlocks(step);
        this.free = this.run.freeBlocks(step);
        this.paint(this.coverage());
        this.drawAxis();
        this.drawMarks();
        this.drawLabels();
    }

    /** For each layer, the share of each pixel that it covers. */
    coverage() {
        const {run, cellSize, range} = this;
        const cells = mapRows * this.width;
        const layers = mapLayers.map(() => new Float32Array(cells));
        const cover = (layer, start, size) => {
            const from = Math.max(0, (start - range.start) / cellSize);
            const to = Math.min(cells, (start + size - range.start) / cellSize);
            for (let cell = Math.floor(from); cell < to; cell++)
                layers[layer][cell] += Math.min(to, cell + 1) - Math.max(from, cell);
        };
        cover(0, 0, run.heapAt(this.step));
        for (const block of this.live) {
            const [offset, size] = [run.offset[block], run.trace.size[block]];
            cover(3 + (run.trace.id[block] & 1), offset, size);
            if (run.knowsInside) {
                const whole = run.extentOf(block);
                const footer = whole.start + whole.size - whole.footer;
                cover(2, whole.start, whole.header);
                cover(2, footer, whole.footer);
                cover(1, offset + size, footer - offset - size);
            }
        }
        return layers;
    }

    paint(layers) {
        const colours = mapLayers.map(name => parseInt(colour(name).slice(1), 16));
        const pixels = new Uint8ClampedArray(4 * layers[0].length);
        for (let cell = 0; cell < layers[0].length; cell++) {
            const used = layers[1][cell] + layers[2][cell] + layers[3][cell] + layers[4][cell];
            const total = Math.max(used, layers[0][cell]);
            for (let channel = 0; channel < 3 && total > 0; channel++) {
                let sum = 0;
                for (let layer = 0; layer < layers.length; layer++)
                    sum += (layer ? layers[layer][cell] : total - used) *
                        (colours[layer] >> 16 - 8 * channel & 255);
                pixels[4 * cell + channel] = sum / total;
            }
            pixels[4 * cell + 3] = total > 0 ? 255 : 0;
        }
        for (let row = 0; row < mapRows; row++)
            this.pen.strip(pixels.subarray(4 * row * this.width, 4 * (row + 1) * this.width),
                           axisWidth, row * this.rowHeight, this.rowHeight - 2);
    }

    drawAxis() {
        const {pen, range} = this;
        const rowSize = range.size / mapRows;
        const faint = colour("faint");
        // Zoomed in, rounded offsets would all look alike.
        const name = offset => rowSize < range.start / 100 ? `${Math.round(offset)}` : formatBytes(offset);
        for (let row = 0; row < mapRows; row += 2)
            pen.write(faint, name(range.start + row * rowSize), axisWidth - 6,
                      (row + 1) * this.rowHeight - 5, "end");
        pen.write(faint, `offset in the heap; each row is ${formatBytes(rowSize)}`,
                  axisWidth, pen.height - 5);
    }

    /** Calls `use(x, y, width)` for each row's piece of some bytes. */
    forEachPiece(start, size, use) {
        const from = Math.max(0, (start - this.range.start) / this.cellSize);
        const to = Math.min(mapRows * this.width, (start + size - this.range.start) / this.cellSize);
        for (let row = Math.floor(from / this.width); row * this.width < to && from < to; row++) {
            const x = Math.max(0, from - row * this.width);
            use(axisWidth + x, row * this.rowHeight, Math.min(this.width, to - row * this.width) - x);
        }
    }

    /** Each block gets the longest of its labels that fits. */
    drawLabels() {
        const {trace, offset} = this.run;
        const label = (start, size, style, texts) => {
            let widest = {width: 0};
            this.forEachPiece(start, size,
                              (x, y, width) => widest = width > widest.width ? {x, y, width} : widest);
            const text = texts.find(each => widest.width > 6.5 * each.length + 6);
            if (text)
                this.pen.write(style, text, widest.x + 3, widest.y + this.rowHeight / 2 + 3);
        };
        const isWide = size => size > 12 * this.cellSize;
        for (const block of this.live.filter(each => isWide(trace.size[each]))) {
            const [id, size] = [trace.id[block], trace.size[block]];
            label(offset[block], size, id & 1 ? "#000000" : "#ffffff", [`block ${id}: ${size}`, `${size}`]);
        }
        const hasSeveralLists = this.free.some(block => block.list > 1);
        const ink = colour("ink");
        for (const {start, size, list, place} of this.free.filter(each => isWide(each.size))) {
            const where = hasSeveralLists ? `${list}:${place}` : `${place}`;
            label(start, size, ink,
                  list > 0 ? [`free ${size}, #${where}`, `#${where}`] : [`free ${size}`, `${size}`]);
        }
    }

    outline(start, size, name, lineWidth) {
        this.forEachPiece(start, size, (x, y, width) => {
            for (const [style, extra] of [["paper", 2], [name, 0]])
                this.pen.frame(colour(style), lineWidth + extra, x, y,
                               Math.max(width, 2), this.rowHeight - 2);
        });
    }

    /** The last request's block, and at a failure the blocks involved and the very byte. */
    drawMarks() {
        const {run, step} = this;
        const mark = (block, name, lineWidth) => {
            if (block >= 0 && block < run.steps && run.offset[block] >= 0)
                this.outline(run.offset[block], run.trace.size[block], name, lineWidth);
        };
        this.marked = [];
        if (run.failure && step === run.steps) {
            const {request, block, offset} = run.failure;
            this.marked = [request, run.trace.prior[request], block].filter(each => each >= 0);
            this.marked.forEach(each => mark(each, "fault", 3));
            if (offset >= 0)
                this.outline(offset, 1, "ink", 3);
        } else if (step > 0) {
            mark(run.trace.size[step - 1] > 0 ? step - 1 : run.trace.prior[step - 1], "ink", 1.5);
        }
    }

    offsetAt(x, y) {
        return this.range.start + (Math.floor(y / this.rowHeight) * this.width + Math.max(0, x - axisWidth))
            * this.cellSize;
    }

    describe(x, y) {
        const {run} = this;
        const from = this.offsetAt(x, y);
        const isHere = (start, size) => start < from + this.cellSize && from < start + size;
        const address = offset => `0x${(run.base + offset).toString(16)}`;
        const block = this.live.find(each => isHere(run.offset[each], run.trace.size[each])) + 1
            || this.live.find(each => run.knowsInside && isHere(run.extentOf(each).start,
                                                                run.extentOf(each).size)) + 1;
        if (block) {
            const [size, whole] = [run.trace.size[block - 1], run.knowsInside && run.extentOf(block - 1)];
            const tags = whole && whole.header + whole.footer;
            return `block ${run.trace.id[block - 1]}: ${size} bytes at ${address(run.offset[block - 1])}\n`
                + `from line ${run.trace.line[block - 1]}`
                + (whole ? `\n${tags} bytes of tags, ${whole.size - size - tags} of padding` : "");
        }
        const free = this.free.find(each => isHere(each.start, each.size));
        if (free)
            return `free block: ${free.size} bytes at ${address(free.start)}`
                + (free.list > 0 ? `\nnumber ${free.place} in list ${free.list}` : "")
                + (free.isUnlisted ? "\nin no list that could be found" : "");
        const what = from < run.heapAt(this.step) ? "no payload" : "past the break";
        return `${address(Math.floor(from))}: ${what}`;
    }
}
