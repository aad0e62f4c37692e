/* exported colour, prepareCanvas */

function colour(name) {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** Clears the canvas, and returns its pen and its size in CSS pixels. */
function prepareCanvas(canvas) {
    const [width, height] = [Math.max(1, canvas.clientWidth), canvas.clientHeight];
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "11px system-ui, sans-serif";
    return {pen, width, height};
}
