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
    context.imageSmoothingEnabled = false;
    return {
        width, height,
        fill: (fillStyle, ...box) => Object.assign(context, {fillStyle}).fillRect(...box),
        strip: (pixels, x, y, stripHeight) => {
            const line =
                Object.assign(document.createElement("canvas"), {width: pixels.length / 4, height: 1});
            line.getContext("2d").putImageData(new ImageData(pixels, line.width), 0, 0);
            context.drawImage(line, x, y, line.width, stripHeight);
        },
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

    /** A row of RGBA pixels, as a rectangle for each stretch of one colour. */
    strip(pixels, x, y, height) {
        const styleAt = at => pixels[4 * at + 3] ? `rgb(${pixels.subarray(4 * at, 4 * at + 3).join()})` : "";
        for (let at = 1, start = 0; at <= pixels.length / 4; at++) {
            if (styleAt(at) === styleAt(start))
                continue;
            if (styleAt(start))
                this.fill(styleAt(start), x + start, y, at - start, height);
            start = at;
        }
    }

    frame(stroke, lineWidth, x, y, width, height) {
        this.group.append(
            element("rect", {fill: "none", stroke, "stroke-width": lineWidth, x, y, width, height}));
    }

    write(fill, text, x, y, align = "start") {
        this.group.append(
            element("text", {fill, x, y, "text-anchor": align === "center" ? "middle" : align}, text));
    }
}
