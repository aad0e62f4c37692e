/* global colour, formatBytes, axisWidth */
/* exported drawTimeline */

/** Live bytes under the heap's size. Below, a tick for each growth, and a longer one if it was avoidable. */
function drawTimeline(pen, run, step, largestHeap) {
    const {trace} = run;
    const [width, top, floor] = [pen.width - axisWidth, 20, pen.height - 30];
    const xOf = at => at / trace.steps * (width - 1);
    const yOf = bytes => floor - bytes / largestHeap * (floor - top);
    const live = new Float64Array(width).fill(-1);
    const heap = new Float64Array(width);
    const grew = new Uint8Array(width);
    for (let at = 0; at <= run.steps; at++) {
        const x = Math.round(xOf(at));
        live[x] = Math.max(live[x], trace.live[at]);
        heap[x] = run.heapAt(at);
        grew[x] |= at > 0 && run.heapAt(at) > run.heapAt(at - 1);
    }
    const [free, payload, faint, ink, fault] = ["free", "payload", "faint", "ink", "fault"].map(colour);
    const bar = (style, x, from, to, thickness = 1) =>
        pen.fill(style, axisWidth + x, from, thickness, to - from);
    for (let x = 0, known = 0; x <= Math.round(xOf(run.steps)); x++) {
        known = live[x] < 0 ? known : x;
        bar(free, x, yOf(heap[known]), floor);
        bar(faint, x, yOf(heap[known]) - 1, yOf(heap[known]));
        bar(payload, x, yOf(live[known]), floor);
        if (grew[x])
            bar(faint, x, floor + 2, floor + 6);
    }
    for (const x of new Set(run.needless.map(([request]) => Math.round(xOf(request + 1)))))
        bar(fault, x - 1, floor + 2, floor + 14, 2);
    bar(ink, xOf(step) - 0.5, top - 4, floor, 1.5);
    if (trace.peak <= run.steps)
        pen.write(ink, "\u25BC", axisWidth + xOf(trace.peak), yOf(trace.live[trace.peak]) - 1, "center");

    pen.write(ink, `payload under the heap's size; \u25BC its peak, ${formatBytes(trace.live[trace.peak])}`,
              axisWidth, 10);
    for (const bytes of [0, largestHeap / 2, largestHeap])
        pen.write(faint, formatBytes(bytes), axisWidth - 6, yOf(bytes) + 4, "end");
    pen.write(faint, "0", axisWidth, pen.height - 4);
    pen.write(faint, `requests; ticks are growths${run.needless.length > 0 ? ", long if avoidable" : ""}`,
              axisWidth + width / 2, pen.height - 4, "center");
    pen.write(faint, `${trace.steps}`, pen.width, pen.height - 4, "end");
}
