"use strict";
// Keys for the slides, and type that shrinks where a slide would overflow. Without this they still scroll.

const slides = [...document.querySelectorAll(".slide")];
const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const SMALLEST = 0.55; // of the usual type

const current = () => slides.findLastIndex((slide) => slide.getBoundingClientRect().top < innerHeight / 2);

function turnTo(index) {
  const slide = slides[Math.max(0, Math.min(index, slides.length - 1))];
  document.activeElement.blur();
  slide.scrollIntoView();
  history.replaceState(null, "", "#" + slide.id);
}

function fit() {
  for (const content of document.querySelectorAll(".content")) {
    const overflows = () =>
      content.scrollHeight > content.clientHeight + 1 ||
      [content, ...content.querySelectorAll(".formula, pre")].some((own) => own.scrollWidth > own.clientWidth + 1);
    content.style.fontSize = "";
    for (let size = 0.95; size >= SMALLEST && overflows(); size -= 0.05) content.style.fontSize = size + "em";
  }
}

addEventListener("keydown", (event) => {
  // A control keeps the arrow keys. Page Up and Page Down, which presenters' clickers send, always turn.
  const inControl = event.target.matches("input, select") && !event.key.startsWith("Page");
  if (event.altKey || event.ctrlKey || event.metaKey || inControl) return;
  if (event.key in STEPS) turnTo(current() + STEPS[event.key]);
  else if (event.key === "Home" || event.key === "End") turnTo(event.key === "Home" ? 0 : slides.length);
  else if (event.key.toLowerCase() === "n") document.body.classList.toggle("with-notes");
  else return;
  event.preventDefault();
});
addEventListener("resize", fit);
addEventListener("load", () => document.fonts.ready.then(fit));
