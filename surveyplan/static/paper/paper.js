document.querySelector("[data-print]")?.addEventListener("click", () => window.print());

document.querySelector("#sheet")?.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.currentTarget.requestSubmit();
});
