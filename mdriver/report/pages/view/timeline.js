/* global colour, prepareCanvas, formatBytes */
/* exported drawTimeline */

/** Live bytes under the heap's size. Below, a tick for each growth, and a longer one if a gap had room. */
function drawTimeline(canvas, run, step, largestHeap) {
    const {pen, width, height} = prepareCanvas(canvas);
    const {trace} = run;
    const floor = height - 14;
    const xOf = at => at / trace.steps * (width - 1);
    const yOf = bytes => floor - bytes / largestHeap * (floor - 16);
    const live = new Float64Array(width).fill(-1);
    const heap = new Float64Array(width);
    const grew = new Uint8Array(width);
    for (let at = 0; at <= run.steps; at++) {
        const x = Math.round(xOf(at));
        live[x] = Math.max(live[x], trace.live[at]);
        heap[x] = run.heapAt(at);
        grew[x] |= at > 0 && run.heapAt(at) > run.heapAt(at - 1);
    }
    const [free, payload, faint] = ["free", "payload", "faint"].map(colour);
    const bar = (style, x, top, bottom) => {
        pen.fillStyle = style;
        pen.fillRect(x, top, 1, bottom - top);
    };
    for (let x = 0, known = 0; x <= Math.round(xOf(run.steps)); x++) {
        known = live[x] < 0 ? known : x;
        bar(free, x, yOf(heap[known]), floor);
        bar(faint, x, yOf(heap[known]) - 1, yOf(heap[known]));
        bar(payload, x, yOf(live[known]), floor);
        if (grew[x])
            bar(faint, x, floor + 2, floor + 6);
    }
    pen.fillStyle = colour("fault");
    for (const x of new Set(run.needless.map(([request]) => Math.round(xOf(request + 1)))))
        pen.fillRect(x - 1, floor + 2, 2, 12);

    pen.fillStyle = colour("ink");
    pen.fillRect(xOf(step) - 0.5, 14, 1.5, floor - 14);
    if (trace.peak <= run.steps) {
        const [x, y] = [xOf(trace.peak), yOf(trace.live[trace.peak])];
        pen.fill(new Path2D(`M${x} ${y} l-5 -8 h10 z`));
    }
    pen.fillText(`live bytes under the heap's size; \u25BC the peak, ${formatBytes(trace.live[trace.peak])};`
        + " ticks: growths", 0, 10);
}
