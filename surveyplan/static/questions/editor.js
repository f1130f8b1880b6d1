// Shows only the boxes that matter now. The pages work without it, with all of them on show.

function showChoices() {
  const rows = [...document.querySelectorAll("[data-choice]")];
  const used = rows.map((row) => [...row.querySelectorAll("input")].some((box) => box.value));
  rows.forEach((row, at) => (row.hidden = at > Math.max(used.lastIndexOf(true) + 1, 1)));
}

function showConditions() {
  for (const condition of document.querySelectorAll(".condition")) {
    const chosen = condition.querySelector("select").value;
    for (const detail of condition.querySelectorAll("[data-source]")) {
      detail.hidden = detail.dataset.source !== chosen;
    }
  }
}

for (const show of [showChoices, showConditions]) {
  document.addEventListener("input", show);
  show();
}

for (const button of document.querySelectorAll("[data-confirm]")) {
  button.addEventListener("click", (event) => {
    if (!window.confirm(button.dataset.confirm)) event.preventDefault();
  });
}
