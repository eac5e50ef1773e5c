// Starts the page. Until this has run, it shows only what needs no script.

function startExplorer(places) {
  const plans = new Map();
  const planOf = (key) => plans.get(key) ?? plans.set(key, new Plan(places, key)).get(key);
  const todaysKey = Object.keys(places.plans).find((key) => places.plans[key].isToday);
  let plan = planOf(String(places.firstPlan));
  let selection = [];

  function select(chosen) {
    selection = chosen;
    drawing.show(plan, selection);
    panel.show(plan, selection);
  }

  const drawing = places.map ? new PlanMap(places, select) : new FlowDiagrams(select);
  const panel = new Panel(places, todaysKey && planOf(todaysKey), (chosen) => {
    select(chosen);
    chosen.forEach((place) => drawing.reveal(place));
  });
  for (const choice of document.querySelectorAll("[name=plan]")) {
    // A browser may have kept the reader's choice from before a reload.
    if (choice.type === "radio") choice.checked = choice.value === plan.key;
    else choice.value = plan.key;
    choice.addEventListener("change", () => {
      plan = planOf(choice.value);
      document.querySelector("#shown b").textContent = plan.name;
      document.querySelector("#shown span").textContent = plan.summary;
      // Each plan groups the small places in its own way.
      select(selection.length > 1 ? [] : selection);
    });
  }
  document.getElementById("places").addEventListener("keydown", (event) => {
    if (event.key === "Escape") select([]);
  });
  select([]);
}

function startSections() {
  const sections = [...document.querySelectorAll("details.page")];
  const button = document.getElementById("open-all");
  button?.addEventListener("click", () => {
    const opens = button.textContent === "Open all";
    sections.forEach((section) => (section.open = opens));
    button.textContent = opens ? "Close all" : "Open all";
  });
  // Nothing can be opened on paper.
  let closed = [];
  addEventListener("beforeprint", () => {
    closed = [...document.querySelectorAll("details:not([open])")];
    closed.forEach((each) => (each.open = true));
  });
  addEventListener("afterprint", () => closed.forEach((each) => (each.open = false)));
}

const data = JSON.parse(document.getElementById("data").textContent);
// The places' names are stored once, and are the first of each table's texts too.
const placeNames = [...new Set(data.places?.names)];
document.body.classList.add("scripted");
for (const frame of document.querySelectorAll("[data-table]")) {
  const { columns, texts } = data.tables[frame.dataset.table];
  new ResultTable(frame, columns, placeNames.concat(texts));
}
startSections();
if (data.places) startExplorer(data.places);
