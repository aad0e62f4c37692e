/* global element, scatterChart, loadTrace, formatBytes, describeRequest, HeapMap, drawTimeline */
/* exported main */

const byId = id => document.getElementById(id);
const shown = {trace: null, panels: [], step: 0, range: null, whole: null, playing: false};

function show(step) {
    const {trace} = shown;
    shown.step = Math.max(0, Math.min(trace.steps, Math.round(step)));
    byId("slider").value = shown.step;
    byId("request").textContent = shown.step === 0 ? "After mm_init"
        : `After request ${shown.step} of ${trace.steps}, ${describeRequest(trace, shown.step - 1)}`;
    for (const {run, map, timeline, status} of shown.panels) {
        const own = Math.min(shown.step, run.steps);
        const [live, heap] = [trace.live[own], run.heapAt(own)];
        map.draw(own, shown.range);
        drawTimeline(timeline, run, own, shown.whole.size);
        status.textContent = `${formatBytes(live)} live in a heap of ${formatBytes(heap)}`
            + (own < shown.step ? ", where it failed" : "");
        Object.assign(status.dataset, {live, heap});
    }
}

function zoom(centre, size) {
    const span = Math.min(shown.whole.size, Math.max(size, 512));
    shown.range = {start: Math.max(0, Math.min(centre - span / 2, shown.whole.size - span)), size: span};
    show(shown.step);
}

/** Where the utilization went, with a button for each of the largest avoidable growths. */
function explanation(run) {
    const {trace} = run;
    const heap = run.heapAt(run.steps);
    const share = bytes => `${(100 * bytes / heap).toFixed(1)}%`;
    const total = growths => share(growths.reduce((sum, [, bytes]) => sum + bytes, 0));
    const buttons = growths => [...growths].sort((a, b) => b[1] - a[1] || b[0] - a[0]).slice(0, 3)
        .map(([request, bytes]) => Object.assign(
            element("button", {}, `line ${trace.line[request]}: +${formatBytes(bytes)}`),
            {onclick: () => show(request + 1)}));
    const cause = (growths, words) => growths.length === 0 ? ""
        : element("p", {}, `${total(growths)} of the heap was added ${words}: `, ...buttons(growths));
    const verdict = `Utilization ${share(trace.live[trace.peak])}.`;
    return [run.failure ? "" : element("p", {class: "verdict"}, verdict),
            cause(run.needless, "while one gap had room for the request (long ticks)"),
            cause(run.scatteredGrowths(), "while enough was free, but in pieces")];
}

function addPanel(name, run, failure) {
    const section = element("section", {}, element("h2", {}, name));
    byId("runs").append(section);
    if (run) {
        const [canvas, timeline] = ["map", "timeline"].map(kind => element("canvas", {class: kind}));
        const status = element("p", {class: "status"});
        const map = new HeapMap(canvas, run);
        section.append(status, canvas, timeline, ...explanation(run));
        shown.panels.push({run, map, timeline, status});
        canvas.onclick = event => zoom(map.offsetAt(event.offsetX, event.offsetY), shown.range.size / 8);
        canvas.onmouseleave = () => byId("tip").hidden = true;
        canvas.onmousemove = event => {
            const tip = byId("tip");
            Object.assign(tip, {hidden: false, textContent: map.describe(event.offsetX, event.offsetY)});
            tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
            tip.style.top = `${event.clientY + 14}px`;
        };
        timeline.onclick = event => show(event.offsetX / timeline.clientWidth * run.trace.steps);
    } else if (!failure) {
        section.append(element("p", {class: "faint"}, "It has no simulated heap to draw."));
    }
    if (failure)
        section.append(element("pre", {class: "failure"}, failure.message));
}

async function openTrace(data, index) {
    const trace = await loadTrace(data.traces[index]);
    const size = Math.max(1, ...trace.runs.map(run => run ? run.heapAt(run.steps) : 0));
    Object.assign(shown, {trace, panels: [], whole: {start: 0, size}, range: {start: 0, size}});
    byId("runs").replaceChildren();
    data.allocators.forEach(({name}, at) => addPanel(name, trace.runs[at], trace.failures[at]));
    byId("trace").value = index;
    byId("slider").max = trace.steps;
    const failed = trace.runs.find(run => run && run.failure && run.failure.request >= 0);
    show(failed ? failed.failure.request + 1 : trace.peak);
    document.dispatchEvent(new Event("drawn"));
}

function play(on) {
    shown.playing = on;
    byId("play").textContent = on ? "Pause" : "Play";
    // A whole trace takes twenty seconds, or a quarter of a second a request.
    const rate = Math.max(4, shown.trace.steps / 20) / 1000;
    const [from, since] = [shown.step < shown.trace.steps ? shown.step : 0, performance.now()];
    const advance = () => {
        if (!shown.playing)
            return;
        show(from + (performance.now() - since) * rate);
        if (shown.step < shown.trace.steps)
            requestAnimationFrame(advance);
        else
            play(false);
    };
    advance();
}

function onKey(event) {
    const stride = event.shiftKey ? 100 : 1;
    const moves = {ArrowRight: stride, ArrowLeft: -stride, Home: -Infinity, End: Infinity};
    const isSpace = event.key === " " && event.target.tagName !== "BUTTON";
    if (event.target.tagName === "SELECT" || event.altKey || !(isSpace || event.key in moves))
        return;
    event.preventDefault();
    play(isSpace && !shown.playing);
    if (!isSpace)
        show(shown.step + moves[event.key]);
}

function main(data) {
    const fails = trace => trace.failures.some(failure => failure);
    byId("trace").append(...data.traces.map((trace, value) =>
        element("option", {value}, trace.name + (fails(trace) ? " (fails)" : ""))));
    byId("trace").onchange = event => openTrace(data, +event.target.value);
    byId("slider").oninput = event => {
        play(false);
        show(+event.target.value);
    };
    byId("play").onclick = () => play(!shown.playing);
    byId("peak").onclick = () => show(shown.trace.peak);
    byId("whole").onclick = () => zoom(0, Infinity);
    document.onkeydown = onKey;
    window.onresize = () => shown.trace && show(shown.step);
    matchMedia("(prefers-color-scheme: dark)").onchange = window.onresize;

    const points = data.allocators.map((each, at) => Object.assign({label: `${at + 1}`}, each))
        .filter(each => each.util > 0 && each.kops > 0);
    byId("trade").hidden = points.length < 2;
    byId("trade").append(scatterChart(points),
        element("p", {}, points.map(({label, name}) => `${label}: ${name}`).join("; ")));
    openTrace(data, Math.max(0, data.traces.findIndex(fails)));
}
