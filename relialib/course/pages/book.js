"use strict";
// A late lesson's sections would lie below the side bar's lower edge.

const side = document.querySelector(".side");
const entry = side.querySelector("[aria-current]").parentElement;
side.scrollTop = Math.min(entry.offsetTop, entry.offsetTop + entry.offsetHeight - side.clientHeight + 20);
