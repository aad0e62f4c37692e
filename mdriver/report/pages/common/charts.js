/* exported element, barChart, scatterChart */
"use strict";

/** Children that are strings become text, never markup. */
function element(tag, attributes = {}, ...children) {
    const isShape = ["svg", "g", "rect", "circle", "line", "text", "title"].includes(tag);
    const made = isShape ? document.createElementNS("http://www.w3.org/2000/svg", tag)
        : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes))
        made.setAttribute(name, value);
    made.append(...children);
    return made;
}

const plot = {width: 440, height: 230, left: 48, right: 412, top: 12, bottom: 190};

function chartFrame(xTitle, yTitle) {
    const middle = (plot.top + plot.bottom) / 2;
    return element("svg", {viewBox: `0 0 ${plot.width} ${plot.height}`, role: "img",
                           "aria-label": `${yTitle} by ${xTitle}`},
        element("text", {x: (plot.left + plot.right) / 2, y: 224, "text-anchor": "middle"}, xTitle),
        element("text", {transform: `translate(11 ${middle}) rotate(-90)`, "text-anchor": "middle"}, yTitle));
}

function gridLine(y, label) {
    return [element("line", {class: "grid", x1: plot.left, x2: plot.right, y1: y, y2: y}),
            element("text", {x: plot.left - 6, y: y + 4, "text-anchor": "end"}, label)];
}

function tick(x, label) {
    return element("text", {x, y: plot.bottom + 16, "text-anchor": "middle"}, label);
}

/** Counts in equal bins from 0 to `most`. */
function barChart(counts, most, xTitle, yTitle) {
    const chart = chartFrame(xTitle, yTitle);
    const step = Math.ceil(Math.max(1, ...counts) / 4);
    const yOf = count => plot.bottom - count / (4 * step) * (plot.bottom - plot.top);
    const width = (plot.right - plot.left) / counts.length;
    for (let line = 0; line <= 4; line++)
        chart.append(...gridLine(yOf(line * step), `${line * step}`));
    counts.forEach((count, bin) => chart.append(element("rect",
        {class: "value", x: plot.left + bin * width + 1, width: width - 2, y: yOf(count),
         height: plot.bottom - yOf(count)}, element("title", {}, `${count}`))));
    for (let bin = 0; bin <= counts.length; bin += 2)
        chart.append(tick(plot.left + bin * width, `${+(most * bin / counts.length).toFixed(1)}`));
    return chart;
}

/** Points with a name, util, kops and perhaps a label, which a key below the chart explains. */
function scatterChart(points) {
    const chart = chartFrame("throughput in Kops (logarithmic)", "utilization");
    if (points.length === 0)
        return chart;
    const powers = points.map(point => Math.log10(point.kops));
    const low = Math.floor(Math.min(...powers));
    const high = Math.floor(Math.max(...powers)) + 1;
    const least = Math.min(80, Math.floor(5 * Math.min(...points.map(point => point.util))) * 20);
    const xOf = power => plot.left + (power - low) / (high - low) * (plot.right - plot.left);
    const yOf = percent => plot.bottom - (percent - least) / (100 - least) * (plot.bottom - plot.top);
    for (let percent = least; percent <= 100; percent += (100 - least) / 4)
        chart.append(...gridLine(yOf(percent), `${percent}%`));
    for (let power = low; power <= high; power++)
        chart.append(tick(xOf(power), `${10 ** power}`));
    const labels = [];
    points.forEach(({name, util, kops, label}, at) => {
        const [cx, cy] = [xOf(powers[at]), yOf(100 * util)];
        chart.append(element("circle", {class: "value", cx, cy, r: 4},
            element("title", {}, `${name}: ${(100 * util).toFixed(1)}%, ${Math.round(kops)} Kops`)));
        if (!label)
            return;
        // A label moves on until it is clear of the others.
        let x = cx + 6;
        while (labels.some(other => Math.abs(other.x - x) < 10 && Math.abs(other.y - cy) < 9))
            x += 4;
        labels.push({x, y: cy});
        chart.append(element("text", {class: "label", x, y: cy + 4}, label),
            element("text", {x: plot.left, y: plot.height + 14 * labels.length},
                `${label}: ${name}, ${(100 * util).toFixed(1)}%, ${Math.round(kops)} Kops`));
    });
    chart.setAttribute("viewBox", `0 0 ${plot.width} ${plot.height + 14 * labels.length + 4}`);
    return chart;
}
