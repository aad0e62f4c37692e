/* global element */
/* exported colour, canvasPen, SvgPen */

const labelFont = "11px system-ui, sans-serif";

function colour(name) {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** Clears the canvas. The pen's sizes are in CSS pixels. */
function canvasPen(canvas) {
    const [width, height] = [Math.max(200, canvas.clientWidth), canvas.clientHeight];
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = labelFont;
    return {
        width, height,
        fill: (fillStyle, ...box) => Object.assign(context, {fillStyle}).fillRect(...box),
        frame: (strokeStyle, lineWidth, ...box) =>
            Object.assign(context, {strokeStyle, lineWidth}).strokeRect(...box),
        write: (fillStyle, text, x, y, textAlign = "start") =>
            Object.assign(context, {fillStyle, textAlign}).fillText(text, x, y),
    };
}

/** The same pen, for a picture that is saved. It draws into `group`. */
class SvgPen {
    constructor(width, height, top) {
        Object.assign(this, {width, height});
        this.group = element("g", {transform: `translate(0 ${top})`, style: `font: ${labelFont}`,
                                   "shape-rendering": "crispEdges"});
    }

    fill(fill, x, y, width, height) {
        this.group.append(element("rect", {fill, x, y, width, height}));
    }

    frame(stroke, lineWidth, x, y, width, height) {
        this.group.append(element("rect", {fill: "none", stroke, "stroke-width": lineWidth, x, y, width, height}));
    }

    write(fill, text, x, y, align = "start") {
        this.group.append(element("text", {fill, x, y, "text-anchor": align === "center" ? "middle" : align}, text));
    }
}
