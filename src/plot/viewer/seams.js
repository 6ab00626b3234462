// The list of seams. Choosing one marks it, and turns it towards the viewer.

const seamKinds = Object.keys(KINDS).reverse().filter((kind) => linesOf(kind).some((line) => data.lines[line][1] !== null));

function seamName(line) {
  const [patches, sides] = data.seams[data.lines[line][1]];
  return [0, 1].map((k) => `patch ${patches[k]}, side ${sides[k]}`).join(" – ");
}

function listSeams() {
  const options = document.createDocumentFragment();
  for (const line of linesOf(element("kind").value)) options.append(new Option(seamName(line), line));
  element("list").replaceChildren(options);
  element("reason").textContent = "Choose a seam to see it on the model.";
  chosen = null;
}

// The sum of the outward normals at the samples that are nearest to a point. At a crease it lies between the two patches'.
function normalNear(point) {
  const distance = (k) => Math.hypot(positions[3 * k] - point[0], positions[3 * k + 1] - point[1], positions[3 * k + 2] - point[2]);
  const distances = Float32Array.from({ length: normals.length / 3 }, (_, k) => distance(k));
  const least = distances.reduce((a, b) => Math.min(a, b)), sum = [0, 0, 0];
  faces.forEach(({ first, isFlipped }, face) => {
    for (let k = first; k < (faces[face + 1]?.first ?? distances.length); k++) {
      for (let c = 0; c < 3 && distances[k] <= least + 1e-6; c++) sum[c] += (isFlipped ? -1 : 1) * normals[3 * k + c];
    }
  });
  return sum;
}

function chooseSeam() {
  if (element("list").value === "") return false;
  chosen = +element("list").value;
  const [kind, seam] = data.lines[chosen], reason = data.seams[seam][2];
  element("reason").textContent = `${seamName(chosen)}: ${reason ? `G1 is ${reason}` : KINDS[kind].name}`;
  const sample = (k) => [0, 1, 2].map((c) => positions[3 * linePoints[chosen * (data.resolution + 1) + k] + c]);
  const middle = sample(data.resolution >> 1), [x, y, z] = toUpright(normalNear(middle));
  const reach = Math.max(...[0, data.resolution].map((k) => Math.hypot(...sample(k).map((own, c) => own - middle[c]))));
  Object.assign(camera, { target: middle, zoom: Math.max(1, Math.min(100, 0.25 / reach)) });
  lookFrom(...[Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))].map((angle) => angle * 180 / Math.PI));
}

function showList() {
  document.querySelector("aside").hidden = !element("listed").checked;
  listSeams();
}

element("kind").append(...seamKinds.map((kind) => new Option(`${KINDS[kind].name} (${linesOf(kind).length})`, kind)));
element("listed").parentElement.hidden = !seamKinds.length;
element("listed").checked = ["refuted", "undecided"].includes(seamKinds[0]);
on(element("listed"), "input", showList);
on(element("kind"), "input", listSeams);
on(element("list"), "input", chooseSeam);
showList();
