/* global element, formatBytes */
/* exported causeChart, lossOn */

const causeColours = {
    "payload": "var(--payload)", "tags": "var(--tag)", "padding": "var(--padding)",
    "unused-growth": "#a9b2bc",
    "interleaving": "#009e73", "realloc-copy": "#cc79a7", "not-merged": "#f0e442", "not-reused": "#d55e00",
    "leak": "#7b3294", "placement": "#56b4e9",
};

/** What a trace loses, in points, and then in utilization where the score is flat. */
function lossOn(account) {
    return (account ? account.advice : []).reduce((sum, {points, util}) => sum + points + util / 1000, 0);
}

/** A bar for each trace's heap, cut by cause. `rows` have a name, an account and an `open` function. */
function causeChart(title, rows) {
    const [width, left, right, rowHeight, top] = [640, 150, 570, 20, 24];
    const bottom = top + rows.length * rowHeight;
    const causes = Object.keys(causeColours)
        .filter(cause => rows.some(({account}) => account.bytes[cause] > account.heap / 1000));
    const height = bottom + 44 + 18 * Math.ceil(causes.length / 5);
    const text = (x, y, words, anchor = "start") => element("text", {x, y, "text-anchor": anchor}, words);
    const box = (cause, x, y, boxWidth, boxHeight, ...children) =>
        element("rect", {x, y, width: boxWidth, height: boxHeight, style: `fill: ${causeColours[cause]}`},
                ...children);
    const chart = element("svg", {viewBox: `0 0 ${width} ${height}`, class: "causes", role: "img",
                                  "aria-label": `The heaps of ${title}, by cause`},
        element("text", {x: 0, y: 14, class: "label"}, title), text(width, 14, "points to gain", "end"));
    rows.forEach(({name, account, open}, row) => {
        const y = top + row * rowHeight;
        const bar = element("g", {class: "bar"},
            text(left - 6, y + 12, name.length > 24 ? `${name.slice(0, 23)}\u2026` : name, "end"),
            text(width, y + 12, account.counts ? lossOn(account).toFixed(1) : "unscored", "end"));
        let x = left;
        for (const [cause, bytes] of Object.entries(account.bytes).filter(each => each[1] > 0)) {
            const share = bytes / account.heap;
            bar.append(box(cause, x, y, share * (right - left), rowHeight - 4,
                element("title", {}, `${cause}: ${formatBytes(bytes)}, ${(100 * share).toFixed(1)}%`)));
            x += share * (right - left);
        }
        chart.append(Object.assign(bar, {onclick: open}));
    });
    for (let percent = 0; percent <= 100; percent += 25)
        chart.append(text(left + percent / 100 * (right - left), bottom + 12, `${percent}%`, "middle"));
    chart.append(text((left + right) / 2, bottom + 27, "share of the final heap", "middle"));
    causes.forEach((cause, at) => {
        const [x, y] = [40 + at % 5 * 120, bottom + 38 + Math.floor(at / 5) * 18];
        chart.append(box(cause, x, y, 11, 11), text(x + 16, y + 10, cause));
    });
    return chart;
}
