"use strict";
// Explorers and answer fields. Their data stands beside them as JSON, and no model is computed here.

const dataOf = (element) => JSON.parse(element.querySelector("script").textContent);

for (const explorer of document.querySelectorAll(".explorer:has(script)")) {
  const { states, pictures } = dataOf(explorer);
  const controls = [...explorer.querySelectorAll("input, select")];
  const show = () => {
    let state = 0; // The last control counts fastest.
    for (const control of controls) {
      const labels = control.options ?? JSON.parse(control.dataset.labels);
      const place = control.selectedIndex ?? control.valueAsNumber;
      state = state * labels.length + place;
      if (control.type === "range") control.nextElementSibling.value = control.ariaValueText = labels[place];
    }
    const [readout, picture] = states[state];
    explorer.querySelector(".readout").textContent = readout;
    explorer.querySelector("img").src = "data:image/webp;base64," + pictures[picture];
    const settings = controls.map((own) => `${own.previousSibling.textContent}: ${own.ariaValueText ?? own.value}`);
    explorer.querySelector(".still").textContent = `A still of the explorer, at ${settings.join(", ")}.`;
  };
  explorer.addEventListener("input", show);
  explorer.querySelector(".controls").hidden = false;
  explorer.classList.add("live");
  show();
}

// A comma may part the thousands or mark the decimals, so "1,750" has two readings.
function readings(text) {
  const plain = text.replace(/[\s%]/g, "").replace(/−/g, "-");
  const forms = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(plain) ? [plain.replaceAll(",", "")] : [];
  return [...forms, plain.replace(",", ".")].filter((form) => form !== "").map(Number).filter(Number.isFinite);
}

function verdict(text, { expected, tolerance, hint, slips }) {
  const isWord = typeof expected === "string";
  const given = isWord ? [text.trim().replace(/^["']|["']$/g, "").toLowerCase()] : readings(text);
  const matches = (value) =>
    given.some((own) => (isWord ? own === value.toLowerCase() : Math.abs(own - value) <= tolerance * Math.abs(value)));
  if (!text.trim()) return "<p>Not answered yet.</p>";
  if (!given.length) return "<p><b>Not yet.</b> The answer is one number, without its unit.</p>";
  if (matches(expected)) return '<p class="correct"><b>Correct.</b></p>';
  const slip = slips.find(([value]) => matches(value));
  const side = isWord || slip ? "" : ` That is too ${given[0] > expected ? "high" : "low"}.`;
  return `<p><b>Not yet.</b>${side}</p>${slip ? slip[1] : hint}`;
}

for (const answer of document.querySelectorAll(".answer")) {
  const field = answer.querySelector("input");
  const check = () => (answer.querySelector("[role=status]").innerHTML = verdict(field.value, dataOf(answer)));
  answer.querySelector("button").addEventListener("click", check);
  field.addEventListener("keydown", (event) => event.key === "Enter" && check());
  answer.hidden = false;
}
