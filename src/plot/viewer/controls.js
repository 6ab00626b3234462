// The camera, and what the pointer and the keys do to it.

const canvas = document.querySelector("canvas");
const isEmbedded = window.self !== window.top;
const pointers = new Map();
// The pictures of the surface at rest and in motion, and the one that is on the screen.
const pictures = { still: null, moving: null, shown: null };
// While the surface moves, a frame gets fewer pixels until it takes less than so many milliseconds.
const FRAME_TIME = 22;
// `chosen` is the line of the seam that is chosen in the list, and `hover` the pointer's place on the canvas.
let camera, frame, rest, coarseness = 1, chosen = null, hover = null;

// Coordinates that end with the upward axis's, in the order x, y, z; and the way back.
const fromUpright = (vector) => [0, 1, 2].map((c) => vector[(c + 2 - element("up").value) % 3]);
const toUpright = (vector) => [1, 2, 3].map((c) => vector[(c + +element("up").value) % 3]);

function lookFrom(azimuth, elevation) {
  const [[sinA, cosA], [sinE, cosE]] = [azimuth, elevation].map((degrees) => [Math.sin, Math.cos].map((f) => f(degrees * Math.PI / 180)));
  const axes = [[-sinA, cosA, 0], [-sinE * cosA, -sinE * sinA, cosE], [cosE * cosA, cosE * sinA, sinE]].map(fromUpright);
  Object.assign(camera, { azimuth, elevation, axes });
}

function reset() {
  const up = +element("up").value;
  camera = { zoom: 1, target: [0, 0, 0] };
  lookFrom(...(up === data.up && data.view || data.views[up]));
}

// Turns the surface about the upward axis and tilts it, as if its front were dragged by so many pixels.
function turn(dx, dy) {
  const isUpsideDown = Math.cos(camera.elevation * Math.PI / 180) < 0;
  lookFrom(camera.azimuth - 0.4 * (isUpsideDown ? -dx : dx), camera.elevation + 0.4 * dy);
}

// Moves the surface by so many pixels.
function move(dx, dy) {
  const scale = 0.47 * camera.zoom * Math.min(canvas.clientWidth, canvas.clientHeight), [right, up] = camera.axes;
  camera.target = camera.target.map((x, c) => x - (dx * right[c] - dy * up[c]) / scale);
}

// The point at this offset from the picture's middle stays where it is.
function zoom(factor, [dx, dy] = [0, 0]) {
  move(-dx, -dy);
  camera.zoom = Math.max(0.02, Math.min(500, camera.zoom * factor));
  move(dx, dy);
}

function paint(state) {
  const start = performance.now(), isMoving = state === "moving", fineness = isMoving ? 1 / coarseness : 2;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.max(1, Math.round(size * fineness)));
  if (pictures[state]?.width !== width || pictures[state].height !== height) pictures[state] = new Picture(width, height);
  const [net, seams] = ["net", "seams"].map((id) => element(id).checked);
  const settings = { shading: element("shading").value, stripes: +element("stripes").value, net, seams, chosen };
  if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
  pictures.shown = pictures[state];
  canvas.getContext("2d").putImageData(pictures.shown.draw(camera, settings, fineness, isMoving), 0, 0);
  canvas.dataset.state = state;
  showPoint(hover && pictures.shown.pointAt(...hover));
  const time = performance.now() - start;
  if (isMoving && time > FRAME_TIME) coarseness = Math.min(3, coarseness + 0.25);
  if (isMoving && time < FRAME_TIME / 2) coarseness = Math.max(1, coarseness - 0.25);
}

// A quick picture at once, and a fine one when nothing has changed for a moment and no button is held.
function redraw() {
  canvas.dataset.state = "moving";
  cancelAnimationFrame(frame);
  clearTimeout(rest);
  frame = requestAnimationFrame(() => {
    paint("moving");
    if (!pointers.size) rest = setTimeout(() => paint("still"), 200);
  });
}

// A change that returns false needs no new picture.
function on(target, name, change) {
  target.addEventListener(name, (event) => change(event) !== false && redraw(), { passive: false });
}

on(canvas, "pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, [event.clientX, event.clientY]);
  hover = [event.offsetX / canvas.clientWidth, event.offsetY / canvas.clientHeight];
});
on(canvas, "pointermove", (event) => {
  const [before, now] = [pointers.get(event.pointerId), [event.clientX, event.clientY]];
  hover = before ? null : [event.offsetX / canvas.clientWidth, event.offsetY / canvas.clientHeight];
  if (!before) {
    showPoint(pictures.shown?.pointAt(...hover));
    return false;
  }
  const step = now.map((x, c) => x - before[c]);
  const other = [...pointers.values()].find((own) => own !== before);
  const distance = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
  pointers.set(event.pointerId, now);
  if (other) zoom(distance(now) / distance(before));
  if (other || event.shiftKey || event.buttons > 1) move(...step.map((x) => x / pointers.size));
  else turn(...step);
});
for (const name of ["pointerup", "pointercancel"]) on(canvas, name, (event) => pointers.delete(event.pointerId));
on(canvas, "pointerleave", (event) => {
  // A finger leaves whenever it is lifted, and what it tapped should stay readable.
  if (event.pointerType !== "touch") showPoint(hover = null);
  return false;
});
on(canvas, "contextmenu", (event) => event.preventDefault());
on(canvas, "wheel", (event) => {
  // Within another page, the plain wheel scrolls that page.
  if (isEmbedded && !event.ctrlKey && !event.metaKey) return false;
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
on(document.querySelector("header"), "input", showLegend);
on(element("up"), "input", reset);
on(element("reset"), "click", reset);
for (const end of ["low", "high"]) on(element(end), "change", () => setRange(["low", "high"].map((id) => element(id).valueAsNumber)));
on(element("whole"), "click", () => {
  const size = +rounded(Math.max(...curvatures[element("shading").value].extremes.map(Math.abs)), 3);
  setRange([-size, size]);
});

if (isEmbedded) canvas.style.touchAction = "pan-y";
element("hint").textContent = `drag to turn, ${isEmbedded ? "Ctrl and " : ""}scroll to zoom, Shift and drag to move`;
[element("shading").value, element("up").value] = [data.shading, data.up];
showLegend();
reset();
new ResizeObserver(redraw).observe(canvas);
