// The legend of a curvature, and the values under the pointer.

const css = (colour) => `rgb(${colour})`;
const flipped = new Set(faces.filter((face) => face.isFlipped).map((face) => face.patch)).size;

for (const [name, curvature] of Object.entries(curvatures)) {
  const known = curvature.shares.filter(Number.isFinite), end = +rounded(curvature.limit, 3);
  curvature.extremes = [Math.min, Math.max].map((pick) => curvature.limit * known.reduce((a, b) => pick(a, b), known[0]));
  // The two curvatures have different units, so a range is for the one that is shown first, if one is.
  curvature.range = (name === data.shading || !curvatures[data.shading]) && data.range || [-end, end];
}

// What the samples span, and how much of that the colours leave out.
function clipping({ shares, limit, extremes, range: [low, high] }) {
  // The ends are shown to three digits, so a value that is past one by less is not clipped.
  const slack = 0.003 * (high - low);
  let below = 0, above = 0, missing = 0;
  for (const share of shares) below += limit * share < low - slack, above += limit * share > high + slack, missing += Number.isNaN(share);
  if (missing === shares.length) return "The surface has no normal, and so no curvature.";
  const percent = (count) => (count < shares.length / 1000 ? "under 0.1%" : `${rounded(100 * count / shares.length, 2)}%`);
  const parts = [[below, "below"], [above, "above"]].filter(([count]) => count).map(([count, side]) => `${percent(count)} are ${side}`);
  const span = `The samples run from ${extremes.map((value) => rounded(Math.abs(value) < 1e-7 * limit ? 0 : value, 3)).join(" to ")}.`;
  return span + (parts.length ? ` The colours are clipped: ${parts.join(" and ")} this range.` : "") + (missing ? " Grey has no curvature." : "");
}

function showLegend() {
  const shading = element("shading").value, curvature = curvatures[shading];
  element("stripes").disabled = shading !== "isophotes";
  element("legend").hidden = !curvature;
  if (!curvature) return;
  const [low, high] = curvature.range;
  [element("low").value, element("high").value] = [low, high];
  element("zero").hidden = low > 0 || high <= 0;
  element("zero").style.left = `${100 * low / (low - high)}%`;
  element("clipping").textContent = clipping(curvature);
  element("sign").textContent = shading === "mean" && flipped
    ? `The sign is for one normal across all seams, which on a closed surface points outwards. On ${flipped} of the patches du × dv points the other way, so there eval gives the opposite sign.`
    : "";
}

// Ends that are no range give way to the old ones.
function setRange(range) {
  if (range.every(Number.isFinite) && range[0] < range[1]) curvatures[element("shading").value].range = range;
  showLegend();
}

function showPoint(point) {
  if (!point) return void (element("readout").textContent = "");
  const { face, place, position, mean, gaussian } = point;
  const curvature = (value, { limit }) => rounded(Math.abs(value) < 1e-6 * limit ? 0 : value, 3);
  element("readout").textContent = [
    `${faces.at(-1).patch ? `patch ${face.patch}, ` : ""}${face.piece ? `piece ${face.piece - 1} of its corner split, at (s, t)` : "at (u, v)"} ≈ (${place.map((x) => rounded(x, 3, 1)).join(", ")})`,
    `(x, y, z) ≈ (${position.map((x) => rounded(x, 3, data.radius)).join(", ")})`,
    `mean curvature ≈ ${curvature(mean, curvatures.mean)}${face.isFlipped ? ", for the normal opposite to du × dv" : ""}`,
    `Gaussian curvature ≈ ${curvature(gaussian, curvatures.gaussian)}`,
  ].join("\n");
}

element("bar").style.background = `linear-gradient(to right, ${data.colours.map(css)})`;
for (const [kind, { name, colour }] of Object.entries(KINDS)) {
  const [key, swatch] = ["span", "i"].map((tag) => document.createElement(tag));
  swatch.style.background = css(colour);
  key.append(swatch, name);
  if (linesOf(kind).length) element("keys").append(key);
}
