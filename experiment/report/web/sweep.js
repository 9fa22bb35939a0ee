// Shows one view at a time. Without this script the page shows them all.

const views = [...document.querySelectorAll(".view")];
const [key, held] = [document.getElementById("key"), document.getElementById("held")];

function offer(select, texts) {
  select.replaceChildren(...[...new Set(texts)].map((text) => new Option(text, text)));
}

function show() {
  for (const view of views) view.hidden = view.dataset.key !== key.value || view.dataset.held !== held.value;
}

function chooseKey() {
  offer(held, views.filter((view) => view.dataset.key === key.value).map((view) => view.dataset.held));
  document.getElementById("held-label").hidden = held.value === "";
  show();
}

offer(key, views.map((view) => view.dataset.key));
key.addEventListener("change", chooseKey);
held.addEventListener("change", show);
document.querySelector("nav").hidden = views.length < 2;
chooseKey();
