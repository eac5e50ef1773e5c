// The flow diagrams, which flow_diagram.py has drawn, one for each plan.

class FlowDiagrams {
  constructor(select) {
    this.diagrams = [...document.querySelectorAll(".diagram")];
    for (const node of document.querySelectorAll("[data-places]")) {
      node.addEventListener("click", () => select(placesOf(node)));
      node.addEventListener("keydown", (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        select(placesOf(node));
      });
    }
  }

  // `selection` is a list of one place, of a group's places, or of none.
  show(plan, [selected]) {
    for (const diagram of this.diagrams) diagram.hidden = diagram.dataset.plan !== plan.key;
    const diagram = this.diagrams.find((each) => !each.hidden);
    const nodes = [...diagram.querySelectorAll("[data-places]")];
    const picked = nodes.find((node) => placesOf(node).includes(selected));
    for (const node of nodes) node.setAttribute("aria-pressed", node === picked);
    for (const band of diagram.querySelectorAll("[data-ends]")) {
      const isOther = picked && !band.dataset.ends.split(" ").includes(picked.dataset.node);
      band.classList.toggle("dimmed", Boolean(isOther));
    }
  }

  // A diagram shows all its places at once.
  reveal() {}
}

function placesOf(node) {
  return node.dataset.places.split(" ").map(Number);
}
