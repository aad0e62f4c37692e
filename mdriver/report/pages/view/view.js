/* global element, scatterChart, loadTrace, formatBytes, describeRequest, HeapMap, drawTimeline, axisWidth */
/* global colour, canvasPen, SvgPen, causeChart, lossOn, saveButtons */
/* exported main */

const byId = id => document.getElementById(id);
const shown = {trace: null, panels: [], step: 0, range: null, whole: null, playing: false};

function show(step) {
    const {trace} = shown;
    shown.step = Math.max(0, Math.min(trace.steps, Math.round(step)));
    byId("slider").value = shown.step;
    byId("request").textContent = shown.step === 0 ? "After mm_init"
        : `After request ${shown.step} of ${trace.steps}, ${describeRequest(trace, shown.step - 1)}`;
    for (const {run, map, canvas, timeline, status} of shown.panels) {
        const own = Math.min(shown.step, run.steps);
        const [live, heap] = [trace.live[own], run.heapAt(own)];
        map.draw(canvasPen(canvas), own, shown.range);
        canvas.dataset.marked = map.marked.map(block => trace.id[block]).join(" ");
        drawTimeline(canvasPen(timeline), run, own, shown.whole.size);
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

/** Where the utilization went, with a button for the request at which each cause shows. */
function explanation(run, account) {
    const {trace} = run;
    const verdict = `Utilization ${(100 * trace.live[trace.peak] / run.heapAt(run.steps)).toFixed(1)}%.`
        + (account && account.estimated ? " Its tags could not be read, so the causes are estimates." : "");
    const told = ({cause, points, request, message}) => element("p", {class: "advice"},
        element("strong", {}, `${cause}, ${points.toFixed(1)} points. `), `${message} `,
        Object.assign(element("button", {}, `Go to line ${trace.line[request]}`),
                      {onclick: () => show(request + 1)}));
    return [run.failure ? "" : element("p", {class: "verdict"}, verdict),
            ...(account ? account.advice : [])
                .filter((each, at) => at === 0 || each.points >= 0.05).map(told)];
}

/** The map and the timeline as they are now, with a title and a key. */
function heapPicture(name, run, width) {
    const step = Math.min(shown.step, run.steps);
    const pens = [[44, 0], [360, 44], [150, 410]].map(([height, top]) => new SvgPen(width, height, top));
    pens[0].write(colour("ink"), `${name} on ${run.trace.name}. ${byId("request").textContent}`, 0, 12);
    const key = run.knowsInside ? {payload: "payload", tag: "tags", padding: "padding", free: "free"}
        : {payload: "payload", free: "all else"};
    Object.entries(key).forEach(([style, words], at) => {
        pens[0].fill(colour(style), axisWidth + 90 * at, 23, 11, 11);
        pens[0].write(colour("faint"), words, axisWidth + 90 * at + 16, 33);
    });
    new HeapMap(run).draw(pens[1], step, shown.range);
    drawTimeline(pens[2], run, step, shown.whole.size);
    return element("svg", {viewBox: `0 0 ${width} 560`}, ...pens.map(pen => pen.group));
}

function addPanel(name, run, failure, account) {
    const section = element("section", {}, element("h2", {}, name));
    byId("runs").append(section);
    if (run) {
        const [canvas, timeline] = ["map", "timeline"].map(kind => element("canvas", {class: kind}));
        const status = element("p", {class: "status"});
        const map = new HeapMap(run);
        section.append(status, canvas, timeline,
            saveButtons(() => heapPicture(name, run, 900), () => `heap-${name}-${run.trace.name}`),
            ...explanation(run, account));
        shown.panels.push({run, map, canvas, timeline, status});
        canvas.onclick = event => zoom(map.offsetAt(event.offsetX, event.offsetY), shown.range.size / 8);
        canvas.onmouseleave = () => byId("tip").hidden = true;
        canvas.onmousemove = event => {
            const tip = byId("tip");
            Object.assign(tip, {hidden: false, textContent: map.describe(event.offsetX, event.offsetY)});
            tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
            tip.style.top = `${event.clientY + 14}px`;
        };
        timeline.onclick = event =>
            show((event.offsetX - axisWidth) / (timeline.clientWidth - axisWidth) * run.trace.steps);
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
    data.allocators.forEach(({name}, at) =>
        addPanel(name, trace.runs[at], trace.failures[at], data.traces[index].accounts[at]));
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

function showCauses(data) {
    data.allocators.forEach(({name}, at) => {
        const rows = data.traces.map((trace, index) => ({name: trace.name, account: trace.accounts[at],
            open: () => openTrace(data, index).then(() => scrollTo(0, 0))})).filter(row => row.account);
        if (rows.length === 0)
            return;
        const chart = causeChart(name, rows);
        byId("causes").hidden = false;
        byId("bars").append(element("div", {}, chart, saveButtons(() => chart, () => `causes-${name}`)));
    });
}

function showTradeOff(data) {
    const points = data.allocators.filter(each => each.util > 0 && each.kops > 0)
        .map((each, at) => Object.assign({label: `${at + 1}`}, each));
    const chart = scatterChart(points);
    byId("trade").hidden = points.length < 2;
    byId("trade").append(chart, saveButtons(() => chart, () => "util-and-throughput"));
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

    showCauses(data);
    showTradeOff(data);
    const losses = data.traces.map(trace =>
        fails(trace) ? Infinity : trace.accounts.reduce((sum, account) => sum + lossOn(account), 0));
    openTrace(data, losses.indexOf(Math.max(...losses)));
}
