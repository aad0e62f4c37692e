/* global element, colour */
/* exported saveButtons */

/** A file has no style sheet, so each shape takes its colours along. */
function standAlone(picture) {
    const copy = picture.cloneNode(true);
    const shapes = [...copy.querySelectorAll("*")];
    (picture.isConnected ? picture.querySelectorAll("*") : []).forEach((shape, at) => {
        const style = getComputedStyle(shape);
        shapes[at].removeAttribute("style");
        for (const name of ["fill", "fill-opacity", "stroke", "font-size", "font-family"])
            shapes[at].setAttribute(name, style.getPropertyValue(name));
    });
    const {width, height} = picture.viewBox.baseVal;
    const margin = 10;
    const size = {width: width + 2 * margin, height: height + 2 * margin};
    const file = element("svg",
        Object.assign({viewBox: `${-margin} ${-margin} ${size.width} ${size.height}`}, size),
        element("rect", Object.assign({x: -margin, y: -margin, fill: colour("paper")}, size)),
        ...copy.childNodes);
    const text = new XMLSerializer().serializeToString(file);
    return `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
}

/** Three times as large, so that it stays sharp on a slide. */
async function asPng(address) {
    const image = Object.assign(new Image(), {src: address});
    await image.decode();
    const canvas = element("canvas", {width: 3 * image.width, height: 3 * image.height});
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.toDataURL();
}

/** `picture` returns an SVG element, and `name` the file's name without its ending. */
function saveButtons(picture, name) {
    const save = async (ending, convert) => element("a", {
        href: await convert(standAlone(picture())),
        download: `${name().replace(/[^\w.-]+/g, "-")}.${ending}`,
    }).click();
    const button = (ending, convert) => Object.assign(
        element("button", {}, `Save as ${ending.toUpperCase()}`), {onclick: () => save(ending, convert)});
    return element("p", {class: "save"}, button("svg", address => address), button("png", asPng));
}
