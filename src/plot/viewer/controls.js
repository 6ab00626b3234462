
// The camera, and what the pointer and the keys do to it.

const element = (id) => document.getElementById(id);
const canvas = document.querySelector("canvas");
const pointers = new Map();
const pictures = {};
let camera, frame, rest;

function reset() {
  const [[sinA, cosA], [sinE, cosE]] = data.view.map((degrees) => [Math.sin, Math.cos].map((f) => f(degrees * Math.PI / 180)));
  const axes = [[-sinA, cosA, 0], [-sinE * cosA, -sinE * sinA, cosE], [cosE * cosA, cosE * sinA, sinE]];
  camera = { axes, zoom: 1, shift: [0, 0] };
}

// Turns the surface as if its front were dragged by so many pixels.
function turn(dx, dy) {
  for (const [axis, angle] of [[0, dx / 150], [1, -dy / 150]]) {
    const [own, towards] = [camera.axes[axis], camera.axes[2]], [sin, cos] = [Math.sin(angle), Math.cos(angle)];
    camera.axes[axis] = own.map((x, c) => cos * x + sin * towards[c]);
    camera.axes[2] = towards.map((x, c) => cos * x - sin * own[c]);
  }
}

// The point at this offset from the picture's middle stays where it is.
function zoom(factor, offset = [0, 0]) {
  const allowed = Math.max(0.02, Math.min(500, camera.zoom * factor)) / camera.zoom;
  camera.zoom *= allowed;
  camera.shift = camera.shift.map((x, c) => offset[c] + (x - offset[c]) * allowed);
}

function paint(fineness) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.max(1, size * fineness));
  const old = pictures[fineness];
  if (old?.image.width !== width || old.image.height !== height) pictures[fineness] = new Picture(width, height);
  const shading = element("shading").value;
  const settings = { shading, stripes: +element("stripes").value, net: element("net").checked, seams: element("seams").checked };
  [canvas.width, canvas.height] = [width, height];
  canvas.getContext("2d").putImageData(pictures[fineness].draw(camera, settings, fineness), 0, 0);
  canvas.dataset.state = fineness > 1 ? "still" : "moving";
  element("stripes").disabled = shading !== "isophotes";
  element("legend").hidden = !curvatures[shading];
  if (curvatures[shading]) [element("low").textContent, element("high").textContent] = ["−", "+"].map((sign) => sign + data[shading].limit);
}

// A quick picture at once, and a fine one when nothing has changed for a moment.
function redraw() {
  canvas.dataset.state = "moving";
  cancelAnimationFrame(frame);
  clearTimeout(rest);
  frame = requestAnimationFrame(() => {
    paint(1);
    rest = setTimeout(() => paint(2), 150);
  });
}

function on(target, name, change) {
  target.addEventListener(name, (event) => change(event) !== false && redraw(), { passive: false });
}

on(canvas, "pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, [event.clientX, event.clientY]);
});
on(canvas, "pointermove", (event) => {
  const [before, now] = [pointers.get(event.pointerId), [event.clientX, event.clientY]];
  if (!before) return false;
  const step = now.map((x, c) => x - before[c]);
  const other = [...pointers.values()].find((own) => own !== before);
  const distance = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
  pointers.set(event.pointerId, now);
  if (other) zoom(distance(now) / distance(before));
  if (other || event.shiftKey || event.buttons > 1) camera.shift = camera.shift.map((x, c) => x + step[c] / pointers.size);
  else turn(...step);
});
for (const name of ["pointerup", "pointercancel"]) on(canvas, name, (event) => pointers.delete(event.pointerId));
on(canvas, "contextmenu", (event) => event.preventDefault());
on(canvas, "wheel", (event) => {
  event.preventDefault();
  const offset = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
  zoom(Math.exp(-event.deltaY / (event.deltaMode ? 15 : 500)), offset);
});
on(canvas, "keydown", (event) => {
  const step = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
  const factor = { "+": 1.2, "=": 1.2, "-": 1 / 1.2 }[event.key];
  if ((!step && !factor) || event.ctrlKey || event.metaKey) return false;
  event.preventDefault();
  if (step) turn(...step);
  else zoom(factor);
});
on(document.querySelector("header"), "input", () => {});
on(element("reset"), "click", reset);

const css = (colour) => `rgb(${colour})`;
element("bar").style.background = `linear-gradient(to right, ${data.colours.map(css)})`;
for (const kind of [...new Set(segments.filter((_, k) => k % 3 === 2))].sort()) {
  const [key, swatch] = ["span", "i"].map((name) => document.createElement(name));
  swatch.style.background = css(SIDES[kind].colour);
  key.append(swatch, SIDES[kind].name);
  element("hint").before(key);
}
element("shading").value = data.shading;
reset();
new ResizeObserver(redraw).observe(canvas);
