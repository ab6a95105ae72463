"use strict";
// The report's decoder. It follows fsep.decoding, and the browser tests hold the two together.
const design = JSON.parse(document.getElementById("design").textContent);
const boxes = [...document.querySelectorAll("#pools input")];
const none = document.getElementById("none");
const everyone = design.people.map((_, i) => i);
const poolsOf = everyone.map(() => []);
design.pools.forEach((pool, t) => pool.forEach((i) => poolsOf[i].push(t)));

function wrongPools(members, positive) {
  const lit = new Set(members.flatMap((i) => poolsOf[i]));
  return boxes.map((_, t) => t).filter((t) => lit.has(t) !== positive.has(t));
}

function possible(nodes) {
  if (!nodes.length) return !design.assumeInfected;
  const left = new Set(nodes);
  let clusters = 0;
  for (const start of nodes) {
    if (!left.delete(start)) continue;
    const cluster = [start];
    for (const a of cluster) for (const b of design.links[a]) if (left.delete(b)) cluster.push(b);
    if (!cluster.some((a) => design.seeds[a])) return false;
    clusters += 1;
  }
  return clusters <= design.introductions;
}

function candidates(positive) {
  if (design.sets) return design.sets;
  const block = design.blocks[design.naming.filter((t) => positive.has(t)).join()] || [];
  const nodes = block.filter(([, t]) => positive.has(t)).map(([a]) => a);
  return possible(nodes) ? [nodes.flatMap((a) => design.nodes[a]).sort((a, b) => a - b)] : [];
}

function suspects(positive) {
  const pools = design.pools.map((pool) => [...new Set(pool.map((i) => design.representatives[i]))]);
  const negatives = everyone.map(() => 0);
  pools.forEach((pool, t) => positive.has(t) || pool.forEach((i) => (negatives[i] += 1)));
  const cleared = (i) => negatives[i] > design.errors;
  const accused = new Set(pools.filter((pool, t) => positive.has(t) && pool.every(cleared)).flat());
  const found = everyone.filter((i) => !cleared(design.representatives[i]) || accused.has(design.representatives[i]));
  return found.length ? found : everyone;
}

function line(id, text, people = []) {
  const paragraph = Object.assign(document.createElement("p"), { id, textContent: text });
  for (const i of people) paragraph.appendChild(document.createElement("span")).textContent = design.people[i];
  return paragraph;
}

function diagnosis(positive) {
  const fitting = candidates(positive).filter((members) => wrongPools(members, positive).length <= design.errors);
  if (fitting.length !== 1) {
    return [line("note", design.unexplained), line("retest", "Retest alone: ", suspects(positive))];
  }
  const [infected] = fitting;
  const wrong = wrongPools(infected, positive).map((t) => t + 1);
  const lines = [line("infected", `Infected, if the model holds: ${infected.length ? "" : "nobody."}`, infected)];
  if (wrong.length) lines.push(line("note", `Taken as wrong: pool ${wrong.join(", ")}.`));
  return lines;
}

function notCleared(positive) {
  const left = everyone.filter((i) => poolsOf[i].filter((t) => !positive.has(t)).length <= design.errors);
  const lines = [line("not-cleared", `Not cleared: ${left.length ? "" : "nobody."}`, left)];
  const possible = new Set(left);
  const strays = [...positive].filter((t) => !design.pools[t].some((i) => possible.has(i)));
  if (strays.length > design.errors) {
    const held = new Set(strays.flatMap((t) => design.pools[t]));
    const pools = strays.map((t) => t + 1).join(", ");
    const text = `Some result is wrong: no case explains the positive pool ${pools}. Test everyone in it alone too: `;
    return [...lines, line("stray", text, everyone.filter((i) => held.has(i)))];
  }
  const wrong = design.errors ? `more than ${design.errors} pool${design.errors > 1 ? "s" : ""}` : "a negative pool";
  const advice = left.length
    ? `every case is on this list, unless ${wrong} is wrong. To be sure of each, test them alone.`
    : `everyone is clear, unless ${wrong} is wrong.`;
  return [...lines, line("advice", `Whatever the infection was, ${advice}`)];
}

function show() {
  const positive = new Set(boxes.flatMap((box, t) => (box.checked ? [t] : [])));
  const answer = document.getElementById("answer");
  if (positive.size) none.checked = false;
  // An untouched or printed page must not read as a negative diagnosis.
  if (!positive.size && !none.checked) {
    answer.className = "";
    answer.replaceChildren(line("note", "No results are entered."));
    return;
  }
  const lines = [...(design.namesCases ? diagnosis(positive) : []), ...notCleared(positive)];
  answer.className = lines.some(({ id }) => id === "retest" || id === "stray") ? "unexplained" : "";
  answer.replaceChildren(...lines);
}

boxes.forEach((box) => box.addEventListener("change", show));
none.addEventListener("change", () => {
  boxes.forEach((box) => (box.checked = false));
  show();
});
show();
